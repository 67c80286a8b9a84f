"""What a bench declares about the module that it checks."""

from collections.abc import Mapping, Sequence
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


def parameter_text(parameters: Parameters) -> str:
    """A parameter set as `--case` takes it."""
    return ",".join(f"{name}={value}" for name, value in parameters.items()) or "defaults"
