"""A coder in its place in a stream: chosen by name, with the chroma conversion around it."""

import contextlib
import importlib
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from isophote.bitstream.grid import Grid
from isophote.bitstream.header import Header, check_limits
from isophote.bitstream.run import Run
from isophote.coder import Coder, SliceFault
from isophote.config import OPTIONS, Config, flag, suggestion
from isophote.errors import ConfigError, StreamError
from isophote.picture.chroma import coded_format, convert
from isophote.picture.picture import Picture, PictureFormat

_CODERS = {
    "display": ("isophote.structure.display.coder", "DisplayCoder"),
    "classic": ("isophote.structure.classic.coder", "ClassicCoder"),
    "inpaint": ("isophote.inpaint.coder", "InpaintCoder"),
    "spectral": ("isophote.spectral.coder", "SpectralCoder"),
}
_DEFAULT_RATIO = 3
_RATE_STEPS = 16  # in one bit per pixel


def _coder_class(name: str) -> type[Coder]:
    module, attribute = _CODERS[name]
    found: type[Coder] = getattr(importlib.import_module(module), attribute)
    return found


def missing_file_hint(option: str, word: str) -> str:
    """The end of a message about an option whose value is none of its choices, and no file."""
    from isophote.colour.presets import preset_named

    if option == "colour" and (preset := preset_named(word)):
        return (
            f"; a matrix must first become lifting steps, so run `isophote lift {preset} "
            f"--out {preset}.hex` and give --colour {preset}.hex"
        )
    return f"; {suggestion(word, choices)}" if (choices := OPTIONS[option].choices) else ""


def _check_files(config: Config) -> None:
    for name, value in config.to_dict().items():
        option = OPTIONS[name]
        if option.names_file(value) and not (path := Path(str(value))).exists():
            hint = missing_file_hint(name, path.name)
            raise ConfigError(f"{flag(name)} {value}: there is no such file{hint}")


def _for_conversion(
    kind: type[Coder], config: Config, source: PictureFormat, coded: PictureFormat
) -> Coder:
    """Options keep their meaning in the source's terms, though the coder sees another format."""
    for name in ("max_error", "exact"):
        if getattr(config, name) is not None and coded.bits_per_pixel < source.bits_per_pixel:
            raise ConfigError(
                f"{flag(name)} bounds errors in the source's own channels, and --chroma "
                f"{coded.chroma} discards colour detail beyond any bound; leave one of them out"
            )
    rate_options = (config.bpp, config.max_error, config.ttp)
    if config.codec == "structure" and all(option is None for option in rate_options):
        steps = math.floor(source.bits_per_pixel * _RATE_STEPS / _DEFAULT_RATIO)
        with contextlib.suppress(ConfigError):  # too few bits for finer chroma: the coder's default
            return kind.from_config(replace(config, bpp=steps / _RATE_STEPS), coded)
    return kind.from_config(config, coded)


@dataclass(frozen=True)
class Pipeline:
    header: Header
    coder: Coder

    @classmethod
    def for_source(cls, config: Config, form: PictureFormat) -> Self:
        """What an encoder of pictures in `form` needs."""
        if not isinstance(config, Config):
            raise ConfigError(f"give the options as an isophote.Config, not {config!r}")
        check_limits(form)
        _check_files(config)
        if form.space == "grey":  # there is no chroma, so every --chroma is met
            config = replace(config, chroma=None)
        coded = coded_format(form, config.chroma)
        name = (config.profile or "display") if config.codec == "structure" else config.codec
        kind = _coder_class(name)
        if coded == form:
            coder = kind.from_config(config, coded)
        else:
            coder = _for_conversion(kind, config, form, coded)
        return cls(Header(name, form, coded, coder.layout, coder.parameters()), coder)

    @classmethod
    def for_header(cls, header: Header) -> Self:
        """What a decoder of that stream needs."""
        kind = _coder_class(header.coder)
        try:
            return cls(header, kind.from_parameters(header.parameters, header.coded, header.layout))
        except (ConfigError, StreamError) as error:
            raise StreamError(f"the header is invalid: {error}", offset=0) from None

    @property
    def grid(self) -> Grid:
        return self.header.grid

    @property
    def config(self) -> Config:
        """The options in force, with their defaults filled in."""
        return replace(self.coder.config, chroma=self.header.coded.chroma)

    def to_coded(self, picture: Picture) -> Picture:
        return convert(picture, self.header.coded)

    def to_source(self, picture: Picture) -> Picture:
        return convert(picture, self.header.source)

    def frame_parameters(self, coded: Picture) -> bytes:
        return self.coder.frame_parameters(coded if self.coder.needs_frame else None)

    def decode_run(self, run: Run, out: Picture) -> None:
        """Decode verified slices, of one row or of whole rows, into `out` in the source's form."""
        band = self.grid.band(run.first, len(run))
        direct = self.header.coded == self.header.source
        coded = out if direct else Picture.zeros(self.header.coded.resized(out.width, out.height))
        try:
            self.coder.decode_band(run.bodies, band, run.frame.parameters, coded)
        except SliceFault as fault:
            raise run.fault(fault.index, fault.reason, fault.offset) from None
        except StreamError as error:
            raise StreamError(str(error), run.frame.number, offset=run.offset) from None
        if not direct:
            out.paste(self.to_source(coded), 0, 0)
