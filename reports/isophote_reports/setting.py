"""One configuration of a sweep, which becomes a `Config` once the picture is known."""

import math
from dataclasses import dataclass
from typing import Any

from isophote.config import OPTIONS, Config
from isophote.picture.picture import PictureFormat
from isophote_reports.names import printable

RATE_KEYS = ("ratio", "bpp", "ttp", "max_error", "density", "rank", "step")
_RATE_STEPS = 16  # in one bit per pixel


def spell(options: dict[str, Any]) -> str:
    """Options as "scan=helix bpp=8": in one order, whatever order they came in."""
    order = [*(key for key in OPTIONS if key not in RATE_KEYS), *RATE_KEYS]
    values = {key: options[key] for key in order if key in options}
    words = (f"{k}={v:.12g}" if isinstance(v, float) else f"{k}={v}" for k, v in values.items())
    return printable(" ".join(words))


@dataclass(frozen=True)
class Setting:
    """`Config` fields, with perhaps a `ratio` in place of `bpp`; or a live peer's one option."""

    name: str
    options: dict[str, Any]
    peer: str | None = None

    def config(self, form: PictureFormat) -> Config:
        options = dict(self.options)
        if ratio := options.pop("ratio", None):
            steps = math.floor(round(form.bits_per_pixel * _RATE_STEPS / ratio, 6))
            options["bpp"] = max(steps, 1) / _RATE_STEPS
        return Config(**options)

    @property
    def coder(self) -> str:
        return str(self.peer or self.options.get("profile") or self.options.get("codec", "display"))

    @property
    def files(self) -> list[str]:
        return [] if self.peer else self.config(PictureFormat(1, 1)).files()
