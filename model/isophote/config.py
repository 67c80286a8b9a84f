"""The coding options. A field left at None takes the default for the codec and the picture."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Config:
    """One field for each CODING option of the command line."""

    codec: str = "structure"
    profile: str | None = None
    bpp: float | None = None
    max_error: int | None = None
    ttp: float | None = None
    structure: str | None = None
    scan: str | None = None
    slice: str | None = None
    colour: str | None = None
    chroma: str | None = None
    mask: str | None = None
    density: float | None = None
    method: str | None = None
    rank: int | None = None
    block: int | None = None
