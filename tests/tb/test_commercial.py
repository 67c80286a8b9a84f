"""Questa, VCS and Xcelium, through cocotb's runners. A stand-in that calls Icarus plays each."""

import os
import sys

import pytest

from isophote_tb.runner.simulators import SIMULATORS, Icarus
from tests.tb.designs import DOUBLER_BENCH, doubler

STAND_IN = """#!{python}
import os, re, shutil, subprocess, sys
from pathlib import Path
import cocotb_tools.config

name, words = Path(sys.argv[0]).name, sys.argv[1:]
if name in ("vsim", "simv") or "-R" in words:
    os.environ.pop("GPI_EXTRA", None)  # the tool's VHDL interface, which Icarus lacks
    library = cocotb_tools.config.lib_entry("vpi", "icarus")
    sys.exit(subprocess.call([*{runtime}, "-n", "-m", library, "built.vvp"]))
if name != "vlib":
    options = [re.sub(r"^(\\+incdir\\+|-incdir )", "-I", word) for word in words]
    kept = [word for word in options if word.startswith("-I") or word.endswith(".sv")]
    shutil.copy(sys.argv[0], "simv")
    sys.exit(subprocess.call([*{compiler}, "-g2012", "-s", "doubler", "-o", "built.vvp", *kept]))
"""
ERRORS = {  # how each tool reports $error
    "questa": "# ** Error: overflow",
    "vcs": 'Error: \\"doubler.v\\", 6: doubler: at time 0',
    "xcelium": "xmsim: *E,ERRSEV (./doubler.v,6): (time 0 FS).",
}


@pytest.fixture
def stand_ins(tmp_path_factory, monkeypatch):
    icarus, folder = Icarus(), tmp_path_factory.mktemp("bin")
    compiler = [str(word) for word in icarus._compiler]
    compiler = [str(icarus._unpacked) if word == "ivl" else word for word in compiler]
    runtime = [str(word) for word in icarus._runtime]
    for name in ("vlib", "vlog", "vsim", "vcs", "xrun"):
        script = STAND_IN.format(python=sys.executable, compiler=compiler, runtime=runtime)
        (folder / name).write_text(script)
        (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize("name", ERRORS)
def test_the_runner_builds_and_runs_the_design_and_its_errors_fail(regress, put, stand_ins, name):
    body = f'\n`ifdef SAY\n initial $display("{ERRORS[name]}");\n`endif\n'
    put({"rtl/doubler.v": doubler("s_axis_tdata << `SHIFT", body=body), "bench.py": DOUBLER_BENCH})
    options = "--rtl", "rtl", "--bench", "bench.py", "--sim", name, "-D", "SHIFT=1"
    run = regress(*options)
    assert run.status == 0, run.out
    assert "checked, all of your modules: doubler" in run.out
    assert regress(*options, "-D", "SAY").status == 1


@pytest.mark.parametrize("name", ERRORS)
def test_a_missing_simulator_is_named(regress, monkeypatch, tmp_path, name):
    monkeypatch.setenv("PATH", str(tmp_path))
    run = regress("--block", "fifo", "--sim", name)
    assert run.status == 2
    assert f"needs {SIMULATORS[name].program} on PATH" in run.err
