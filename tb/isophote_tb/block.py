"""What a bench declares about the module that it checks."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Parameters = Mapping[str, int | str]
Tier = Literal["quick", "full", "pictures"]


@dataclass(frozen=True, kw_only=True)
class Block:
    """A bench module holds one of these under the name `BLOCK`. Each parameter set is one build."""

    top: str  # the Verilog module
    quick: Sequence[Parameters] = ({},)
    full: Sequence[Parameters] = ()  # run as well, unless --quick
    pictures: Sequence[Parameters] = ()  # run instead, with --pictures
    refused: Sequence[Parameters] = ()  # must stop the build at a module named refuse_<reason>
    bins: Mapping[str, Sequence[int | str]] = field(default_factory=dict)  # each must be hit

    def parameter_sets(self, tier: Tier) -> Sequence[Parameters]:
        """The builds of a run."""
        if tier == "pictures":
            return self.pictures
        return [*self.quick, *(self.full if tier == "full" else ())]


@dataclass(frozen=True, kw_only=True)
class VideoBlock(Block):
    """A block with video streams, for which a user's top may have wider beats or native video."""

    pixel_bits: Callable[[Parameters], Mapping[str, int]]  # for each stream, without the padding
    scanned: Sequence[str] = ()  # those that are not in raster order


def parameter_text(parameters: Parameters) -> str:
    """A parameter set as `--case` takes it."""
    return ",".join(f"{name}={value}" for name, value in parameters.items()) or "defaults"


def parse_parameters(text: str) -> dict[str, int | str]:
    """The reverse of `parameter_text`, for what a user types. A mistake is a ValueError."""
    parameters: dict[str, int | str] = {}
    for part in re.split(r"[,\s]+", re.sub(r"\s*=\s*", "=", text.strip())):
        name, _, value = part.partition("=")
        if part in ("defaults", ""):
            continue
        if not name.isidentifier() or not value or name in parameters:
            raise ValueError(f"{text!r} is not like BIT_DEPTH=10,CHROMA=420, with each name once")
        parameters[name] = int(value) if re.fullmatch(r"-?[0-9]+", value) else value
    return parameters
