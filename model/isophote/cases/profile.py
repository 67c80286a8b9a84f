"""What the writer of cases asks of a profile of the structure coder."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from isophote.bitstream.header import Header
from isophote.bitstream.run import Run
from isophote.cases.coverage import Coverage
from isophote.picture.patterns import pattern
from isophote.picture.picture import Picture
from isophote.pipeline import Pipeline

_KLT_SIDE = 64


class Frame(NamedTuple):
    parameters: bytes
    bodies: list[bytes]  # of its slices, without their checks


class Legal(NamedTuple):
    name: str
    purpose: str
    frames: list[Frame]


class Rule(NamedTuple):
    """A rule of the format, and how a case breaks it."""

    name: str
    clause: str
    fault: str


class BadBody(NamedTuple):
    """A body that breaks a rule, for the first slice of the frames that `Profile.sound` gives."""

    rule: Rule
    body: bytes


class BadParameters(NamedTuple):
    """A header and a frame, of which one has parameters that break a rule."""

    rule: Rule
    header: Header
    frame: Frame


class Profile(ABC):
    """Writes for one configuration. `coverage` has the bins that its legal cases must reach."""

    def __init__(self, pipeline: Pipeline) -> None:
        self.pipeline, self.coverage = pipeline, Coverage()

    @abstractmethod
    def legal(self) -> Iterator[Legal]:
        """Between them they reach every bin, unless it is `coverage.out_of_reach`."""

    @abstractmethod
    def measure(self, run: Run) -> None:
        """Parse a frame with the model's decoder, and count what it holds in `coverage`."""

    @abstractmethod
    def sound(self) -> Frame:
        """A legal frame, for a case to spoil. Its parameters are the same every time."""

    @abstractmethod
    def bad_bodies(self) -> Iterator[BadBody]: ...

    @abstractmethod
    def bad_parameters(self) -> Iterator[BadParameters]: ...

    def colours(self) -> Picture | None:
        """A picture for a KLT to be fitted to, if the configuration has one."""
        form = self.pipeline.header.coded.resized(_KLT_SIDE, _KLT_SIDE)
        return pattern("texture", form) if self.pipeline.config.colour == "klt" else None

    def with_parameters(self, start: int, data: bytes) -> Header:
        """The header, with these bytes of its codec parameters replaced."""
        header = self.pipeline.header
        parameters = bytearray(header.parameters)
        start %= len(parameters)
        parameters[start : start + len(data)] = data
        return replace(header, parameters=bytes(parameters))

    def with_rate(self, macroblock_bytes: int) -> Header:
        header = self.pipeline.header
        return replace(header, layout=replace(header.layout, macroblock_bytes=macroblock_bytes))
