"""The coding options. A field left at None takes the default for the codec and the picture.

Each option is declared once here; the command line and the TOML keys follow from the declaration.
A `Config` refuses what is wrong for every picture. The coders refuse what is wrong for theirs.
"""

import difflib
import functools
import math
import numbers
import os
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from typing import Any, TypeVar

from isophote.errors import ConfigError

CODECS = ("structure", "inpaint", "spectral")
_STRUCTURE, _INPAINT, _SPECTRAL = ((codec,) for codec in CODECS)
_MAX_SLICE_SIDE = 65536

_Instance = TypeVar("_Instance")


def flag(name: str) -> str:
    """The command line's spelling of a field."""
    return "--" + name.replace("_", "-")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about a misspelt word: the nearest known one, or all of them."""
    words = list(known)
    near = difflib.get_close_matches(word.lower(), words, n=1)
    return f"did you mean {near[0]}?" if near else f"use one of {', '.join(words)}"


@dataclass(frozen=True)
class Option:
    """What one field accepts, and which codecs read it."""

    kind: type
    help: str
    codecs: tuple[str, ...] = CODECS
    choices: tuple[str, ...] = ()
    file: bool = False  # whether any other text names a file
    metavar: str | None = None
    positive: bool = False
    most: int = 65535

    def names_file(self, value: object) -> bool:
        return self.file and isinstance(value, str) and value not in self.choices

    def accept(self, name: str, value: object) -> str | int | float:
        """The value in its plain form, or a refusal."""
        return self._text(name, value) if self.kind is str else self._number(name, value)

    def _text(self, name: str, value: object) -> str:
        if self.file and isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if name == "chroma":
            value = str(value).replace(":", "")
        if not isinstance(value, str) or not value.strip():
            example = self.choices[0] if self.choices else self.metavar
            raise ConfigError(f'{flag(name)} takes text such as "{example}", not {value!r}')
        word = value.strip().lower().replace("_", "-")
        if word in self.choices:
            return word
        if self.choices and not self.file:
            raise ConfigError(f"{flag(name)} {value} is unknown; {suggestion(value, self.choices)}")
        return value

    def _number(self, name: str, value: object) -> int | float:
        wanted = "a whole number" if self.kind is int else "a number"
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise ConfigError(f"{flag(name)} takes {wanted}, not {value!r}")
        number: Any = value
        if not 0 <= number <= self.most or (self.positive and number == 0):
            span = "above 0 and at most" if self.positive else "from 0 to"
            raise ConfigError(f"{flag(name)} takes {wanted} {span} {self.most}, not {value}")
        if self.kind is int and number != math.floor(number):
            raise ConfigError(f"{flag(name)} takes {wanted}, not {value}")
        return int(number) if self.kind is int else float(number)


def _option(kind: type, help: str, *codecs: str, default: str | None = None, **more: Any) -> Any:
    return field(default=default, metadata={"option": Option(kind, help, codecs or CODECS, **more)})


class UnknownOption(ConfigError, TypeError):
    """A keyword that `Config` does not have. Python's own error for one is a TypeError."""


def _explain_unknown_options(cls: type[_Instance]) -> type[_Instance]:
    plain = cls.__init__

    @functools.wraps(plain)
    def checked(self: Any, *unnamed: Any, **options: Any) -> None:
        if unnamed:
            raise UnknownOption("Config takes its options by name, as in Config(bpp=8)")
        for name in options:
            if name not in OPTIONS:
                raise UnknownOption(f"Config has no option {name!r}; {suggestion(name, OPTIONS)}")
        plain(self, **options)

    cls.__init__ = checked  # type: ignore[method-assign]
    return cls


@_explain_unknown_options
@dataclass(frozen=True, kw_only=True)
class Config:
    """One field for each CODING option of the command line."""

    codec: str = _option(str, "default: structure", default="structure", choices=CODECS)
    profile: str | None = _option(
        str,
        "display (default) holds an exact rate; classic is the published coder",
        *_STRUCTURE,
        choices=("display", "classic"),
    )
    bpp: float | None = _option(
        float,
        "payload bits per pixel that no frame exceeds (structure: a third of the source's)",
        positive=True,
        most=1024,
    )
    max_error: int | None = _option(
        int, "bound on each sample's error; 0 is lossless; variable rate", *_STRUCTURE, metavar="E"
    )
    ttp: float | None = _option(float, "target threshold parameter; variable rate", *_STRUCTURE)
    structure: str | None = _option(
        str,
        "classic profile: one structure for all channels (default), or one each",
        *_STRUCTURE,
        choices=("shared", "per-channel"),
    )
    scan: str | None = _option(
        str,
        "order of the pixels in a macro-block",
        *_STRUCTURE,
        choices=("raster", "macroblock", "meander", "helix"),
    )
    slice: str | None = _option(
        str,
        "size of an independent slice, a multiple of 32x8",
        *_STRUCTURE,
        *_SPECTRAL,
        metavar="WxH",
    )
    colour: str | None = _option(
        str,
        "colour transform, or a file from `isophote lift`",
        choices=("none", "rct", "ycocg-r", "satellite", "klt", "in-loop"),
        file=True,
    )
    chroma: str | None = _option(
        str, "chroma format to code in (default: the source's)", choices=("444", "422", "420")
    )
    mask: str | None = _option(
        str,
        "how to choose the stored pixels (default: dither), or a picture that marks them",
        *_INPAINT,
        choices=("dither", "edge", "threshold"),
        file=True,
    )
    density: float | None = _option(float, "share of pixels stored, 0 to 1", *_INPAINT, most=1)
    step: int | None = _option(int, "quantiser step of the stored values", *_INPAINT)
    subsample: int | None = _option(int, "store every Nth value along an edge", *_INPAINT)
    cycles: int | None = _option(int, "multigrid cycles of the decoder", *_INPAINT)
    fraction_bits: int | None = _option(int, "fraction bits of the decoder's words", *_INPAINT)
    tonal: int | None = _option(int, "iterations of tonal optimisation; 0 is off", *_INPAINT)
    method: str | None = _option(
        str,
        "factorisation of a block (default: both)",
        *_SPECTRAL,
        choices=("symmetric", "skew", "both", "svd"),
    )
    rank: int | None = _option(int, "eigenvalues or singular values kept in a block", *_SPECTRAL)
    block: int | None = _option(int, "side of a block: 8, 16 or 32", *_SPECTRAL)
    triangle: str | None = _option(
        str,
        "half of each block that methods symmetric and skew keep exact",
        *_SPECTRAL,
        choices=("upper", "lower"),
    )
    exact: str | None = _option(
        str, "a picture whose non-zero pixels are kept exact", *_SPECTRAL, file=True, metavar="FILE"
    )

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            if (value := getattr(self, name)) is not None or name == "codec":
                object.__setattr__(self, name, option.accept(name, value))
                if self.codec not in option.codecs:
                    raise ConfigError(
                        f"{flag(name)} does not apply to --codec {self.codec}; "
                        f"leave it out, or use --codec {' or '.join(option.codecs)}"
                    )
        if size := self.slice_size:
            object.__setattr__(self, "slice", "{}x{}".format(*size))
        self._refuse_contradictions()

    def _refuse_contradictions(self) -> None:
        classic = self.profile == "classic"
        if self.structure is not None and not classic:
            raise ConfigError("--structure belongs to the classic profile; add --profile classic")
        if self.bpp is not None and self.max_error is not None and not classic:
            raise ConfigError(
                "--bpp fixes the rate and --max-error lets it vary; "
                "keep --bpp for a fixed size, or --max-error for a bounded error"
            )
        if self.bpp is not None and self.ttp is not None:
            raise ConfigError("--bpp chooses the threshold that --ttp sets; keep one of them")
        if self.bpp is not None and self.rank is not None:
            raise ConfigError("--bpp chooses the rank that --rank sets; keep one of them")

    @property
    def slice_size(self) -> tuple[int, int] | None:
        """The width and height in `slice`."""
        if self.slice is None:
            return None
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*[xX\u00d7]\s*([0-9]{1,9})\s*", self.slice)
        if not match:
            raise ConfigError(f"--slice {self.slice} is not a size; write WxH, such as 32x8")
        width, height = int(match[1]), int(match[2])
        nearest = tuple(
            min(max(-(-side // unit), 1) * unit, _MAX_SLICE_SIDE)
            for side, unit in ((width, 32), (height, 8))
        )
        if nearest != (width, height):
            raise ConfigError(
                f"--slice {self.slice} must be whole 32x8 macro-blocks, up to {_MAX_SLICE_SIDE} "
                f"pixels a side; {nearest[0]}x{nearest[1]} would work"
            )
        return width, height

    def to_dict(self) -> dict[str, str | int | float]:
        """The fields that are set. ``Config(**config.to_dict())`` is the same configuration."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def files(self) -> list[str]:
        """The files that the options name."""
        return [str(v) for name, v in self.to_dict().items() if OPTIONS[name].names_file(v)]

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], **overrides: Any) -> "Config":
        """The options in a TOML file, with any `overrides` in place of the file's own."""
        from isophote.config_file import read_options

        options = read_options(path) | overrides
        try:
            return cls(**options)
        except ConfigError as error:
            place = f"{path}, with the options given beside it" if overrides else path
            raise type(error)(f"{place}: {error}") from None


OPTIONS: dict[str, Option] = {item.name: item.metadata["option"] for item in fields(Config)}
