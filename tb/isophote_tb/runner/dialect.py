"""How simulators differ in reading a design."""

from typing import NamedTuple


class Dialect(NamedTuple):
    macros: tuple[str, ...] = ()  # that it defines by itself
    vhdl: bool = False  # it takes VHDL, and no Verilog
    binds: bool = True  # it knows `bind`
    includes_from_here_first: bool = True  # the current folder comes before those of -I
    includes_are_libraries: bool = False  # it looks in -I folders for modules too
