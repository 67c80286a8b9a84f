import shutil
import subprocess
from pathlib import Path

import pytest

import isophote
import isophote_tb
from isophote.cli.main import main
from isophote.picture.patterns import photograph
from isophote_rtl import Library
from isophote_tb.runner.simulators import Design, Icarus

PLAIN = Path(isophote_tb.__file__).parent / "plain"


def golden_run(folder, *options):
    isophote.write(folder / "crop.png", photograph().crop(224, 160, 39, 7))
    assert main(["run", str(folder / "crop.png"), "--out", str(folder), *options]) == 0
    return folder / "crop"


def simulate(run):
    library = Library.read(PLAIN).over(Library.read(run)).over(Library.read())
    command = Icarus().build(Design(library, "golden_bench", {}), run, run / "log.txt", waves=False)
    assert command, (run / "log.txt").read_text()
    plugin = command.index("-m")  # cocotb's, which this bench must do without
    del command[plugin : plugin + 2]
    return subprocess.run(command, cwd=run, capture_output=True, text=True, timeout=600)


def test_it_passes_a_golden_run_and_names_a_byte_that_differs(tmp_path):
    run = golden_run(tmp_path, "--slice", "32x8", "--bpp", "5")
    passed = simulate(run)
    assert (passed.returncode, passed.stdout.strip()) == (0, "PASS: 320 bytes in 2 slices")

    lines = (run / "payload.hex").read_text().split()
    lines[165] = f"{int(lines[165], 16) ^ 1:02x}"
    (run / "payload.hex").write_text("\n".join(lines) + "\n")
    failed = simulate(run)
    assert failed.returncode == 1
    assert "FAIL: slice 1, byte 5, tdata" in failed.stdout

    shutil.move(run / "payload.hex", tmp_path)
    assert "a hex file is missing or short" in simulate(run).stdout


def test_it_passes_420_of_an_odd_width(tmp_path):
    run = golden_run(tmp_path, "--chroma", "420", "--bpp", "2")
    assert simulate(run).stdout.strip() == "PASS: 128 bytes in 1 slices"


@pytest.mark.parametrize("options", [("--scan", "helix"), ("--max-error", "0")])
def test_it_refuses_a_run_that_the_encoder_does_not_cover(tmp_path, options):
    run = golden_run(tmp_path, *options)
    refused = simulate(run)
    assert refused.returncode == 1
    assert "does not cover" in refused.stdout
