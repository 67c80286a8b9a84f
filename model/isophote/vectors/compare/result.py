"""What a comparison finds. The fields are the keys of ``isophote compare --json``."""

from dataclasses import dataclass, field
from typing import Any

Place = dict[str, Any]  # coordinates, then what each side holds there as "a" and "b"


@dataclass(frozen=True)
class Part:
    """The totals of one channel of a picture, or of one signal of a trace."""

    name: str
    differing_samples: int
    max_error: int
    psnr_db: float | None = None


@dataclass
class Comparison:
    kind: str  # "pictures", "streams", "beats", "payloads", "slice lengths" or "traces"
    compared: str  # in words: "2 frames of 768x512 8-bit RGB"
    samples: int = 0
    differing_samples: int = 0
    max_error: int = 0
    psnr_db: float | None = None  # None if no sample differs, and for traces
    channels: list[Part] = field(default_factory=list)
    signals: list[Part] = field(default_factory=list)
    first_difference: Place | None = None
    first_stream_difference: Place | None = None
    mismatches: list[str] = field(default_factory=list)  # differences other than in a sample
    unit: str = "samples"  # what `samples` and `differing_samples` count
    subset: dict[str, int] | None = None  # with --subset: the samples and the signals that A has
    notes: list[str] = field(default_factory=list)  # what was assumed or left out, and hints

    @property
    def identical(self) -> bool:
        return not (self.differing_samples or self.first_stream_difference or self.mismatches)


def describe_place(place: Place) -> str:
    where = (f"{k} {v}" for k, v in place.items() if k not in ("a", "b") and v is not None)
    return ", ".join(where) + (f": A has {place['a']}, B has {place['b']}" if "a" in place else "")
