"""The commands that build and start each simulator.

cocotb's own runners take their tools from PATH alone and leave no room for a file list's options,
so the commands of the open simulators are put together here.
"""

from isophote_tb.runner.simulators.base import Design, Simulator, literal
from isophote_tb.runner.simulators.commercial import Questa, Vcs, Xcelium
from isophote_tb.runner.simulators.ghdl import Ghdl
from isophote_tb.runner.simulators.icarus import Icarus
from isophote_tb.runner.simulators.verilator import Verilator

__all__ = ["SIMULATORS", "Design", "Ghdl", "Icarus", "Simulator", "Verilator", "literal"]

SIMULATORS: dict[str, type[Simulator]] = {
    kind.name: kind for kind in (Icarus, Verilator, Ghdl, Questa, Vcs, Xcelium)
}
