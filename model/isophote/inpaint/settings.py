"""What a decoder must know: the codec's part of the stream header (format/inpaint.md, clause 1)."""

from dataclasses import dataclass, replace
from typing import Self

from isophote.colour.stage import ColourStage
from isophote.config import Config, flag
from isophote.errors import ConfigError, StreamError
from isophote.inpaint.multigrid import MAX_WORD_BITS
from isophote.picture.picture import PictureFormat

MASK_NAMES = ("dither", "edge", "threshold", "file")  # the index is the code in the header
MAX_PIXELS = 1 << 25  # holds 8K, and keeps the projection's sums within 62 bits
MAX_CYCLES = 8
MAX_SUBSAMPLE = 16
MAX_TONAL = 100

DEFAULT_DENSITY = 0.2
DEFAULT_CYCLES = 2
DEFAULT_FRACTION_BITS = 6
DEFAULT_TONAL = 4
# Subsampling pays for a sparse edge mask, and costs quality for any other.
SPARSE_SUBSAMPLE, SPARSE_DENSITY, SPARSE_BPP = 3, 0.15, 0.75


@dataclass(frozen=True)
class Settings:
    """The header's fields, and the word lengths that follow from them."""

    mask: int  # how the encoder chose it; decoding does not depend on this
    subsample: int
    cycles: int
    fraction_bits: int
    colour: ColourStage

    @property
    def integer_bits(self) -> int:
        """Of a signed difference between two values of any plane."""
        return max(plane.high - plane.low for plane in self.colour.ranges).bit_length() + 1

    @property
    def word_bits(self) -> int:
        return self.integer_bits + self.fraction_bits

    @property
    def groups(self) -> list[range]:
        """The planes that share a mask, which are those of one size."""
        form = self.colour.format
        return [range(form.channels)] if form.chroma == "444" else [range(1), range(1, 3)]

    @classmethod
    def from_config(cls, config: Config, form: PictureFormat) -> tuple[Self, Config]:
        """The settings, and the configuration with its defaults filled in."""
        colour = ColourStage.from_config(config.colour, form, default="ycocg-r")
        config = replace(_with_defaults(config), colour=colour.name)
        assert config.subsample is not None
        assert config.cycles is not None and config.fraction_bits is not None
        mask = MASK_NAMES.index(config.mask if config.mask in MASK_NAMES else "file")
        settings = cls(mask, config.subsample, config.cycles, config.fraction_bits, colour)
        limits = settings._limits() | {"step": (1, form.peak + 1), "tonal": (0, MAX_TONAL)}
        for name, (low, high) in limits.items():
            if (value := getattr(config, name)) is not None and not low <= value <= high:
                raise ConfigError(f"{flag(name)} {value} is out of range; use {low} to {high}")
        if form.width * form.height > MAX_PIXELS:
            raise ConfigError(f"{_too_large(form)}; cut the picture, or use another codec")
        return settings, config

    @classmethod
    def from_bytes(cls, data: bytes, form: PictureFormat) -> Self:
        """Raises StreamError, so no header can ask for unbounded work."""
        colour, rest = ColourStage.from_parameters(data, form)
        if len(rest) != 4:
            raise StreamError(f"the header has {len(rest)} bytes of inpainting parameters, not 4")
        settings = cls(rest[0], rest[1], rest[2], rest[3], colour)
        for name, (low, high) in (settings._limits() | {"mask": (0, len(MASK_NAMES) - 1)}).items():
            if not low <= (value := getattr(settings, name)) <= high:
                raise StreamError(f"the header's {name} is {value}, and must be {low} to {high}")
        if form.width * form.height > MAX_PIXELS:
            raise StreamError(_too_large(form))
        return settings

    def to_bytes(self) -> bytes:
        fields = (self.mask, self.subsample, self.cycles, self.fraction_bits)
        return self.colour.parameters() + bytes(fields)

    def to_config(self) -> Config:
        """As much of the encoder's configuration as a stream keeps."""
        return Config(
            codec="inpaint",
            colour=self.colour.name,
            mask=MASK_NAMES[self.mask],
            subsample=self.subsample,
            cycles=self.cycles,
            fraction_bits=self.fraction_bits,
        )

    def _limits(self) -> dict[str, tuple[int, int]]:
        return {
            "subsample": (1, MAX_SUBSAMPLE),
            "cycles": (0, MAX_CYCLES),
            "fraction_bits": (0, MAX_WORD_BITS - self.integer_bits),
        }


def _too_large(form: PictureFormat) -> str:
    return f"inpainting takes at most {MAX_PIXELS:,} pixels, and {form.width}x{form.height} is more"


def _with_defaults(config: Config) -> Config:
    from_file = config.mask is not None and config.mask not in MASK_NAMES[:-1]
    if from_file and config.density is not None:
        raise ConfigError(f"the mask file {config.mask} fixes the density; leave out --density")
    fixed_mask = from_file or config.density is not None
    if fixed_mask and config.bpp is not None and config.step is not None:
        raise ConfigError("with the mask fixed, --bpp chooses the step; leave out --step or --bpp")
    defaults: dict[str, str | float] = {
        "mask": "dither",
        "subsample": 1,
        "cycles": DEFAULT_CYCLES,
        "fraction_bits": DEFAULT_FRACTION_BITS,
        "tonal": DEFAULT_TONAL,
    }
    if config.density is not None:
        sparse = config.density <= SPARSE_DENSITY
    else:
        sparse = config.bpp is not None and config.bpp <= SPARSE_BPP
    if config.mask == "edge" and sparse:
        defaults["subsample"] = SPARSE_SUBSAMPLE
    if not fixed_mask and config.bpp is None:
        defaults["density"] = DEFAULT_DENSITY
    return Config(**defaults | config.to_dict())  # type: ignore[arg-type]
