"""The exported Verilog by itself, and the plain decoder bench on it."""

import re
import shutil
import subprocess

import pytest

import isophote
from isophote.cli.main import main
from isophote.picture.patterns import photograph


@pytest.fixture(scope="module")
def rtl(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rtl")
    assert main(["export", "rtl", "--out", str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cases")
    assert main(["cases", "--out", str(folder), "--size", "64x8", "--slice", "32x8"]) == 0
    return folder


def test_each_list_compiles_its_top_and_the_core_names_the_same_files(rtl):
    core, lists = (rtl / "isophote.core").read_text(), sorted(rtl.glob("*.f"))
    assert {"isophote_encoder", "isophote_decoder", "isophote_lifting"} < {f.stem for f in lists}
    for listed in lists:
        command = ["iverilog", "-g2012", "-tnull", "-s", listed.stem, "-f", listed.name]
        subprocess.run(command, cwd=rtl, check=True)
        fileset = core.partition(f"  {listed.stem.removeprefix('isophote_')}:\n")[2]
        fileset = re.split(r"^  \w", fileset, flags=re.MULTILINE)[0]
        assert re.findall(r"rtl/\S+\.v$", fileset, re.M) == re.findall(
            r"^rtl/.*", listed.read_text(), re.M
        )
    assert all((rtl / name).is_file() for name in re.findall(r"- (rtl/[^:\n]+)", core))


def simulate(rtl, run):
    sources = ["-f", "isophote_decoder.f", "benches/golden_decoder_bench.v"]
    build = ["iverilog", "-g2012", "-s", "golden_decoder_bench", f"-I{run}", "-o", run / "a.out"]
    subprocess.run([*build, *sources], cwd=rtl, check=True)
    done = subprocess.run(["vvp", "a.out"], cwd=run, capture_output=True, text=True, timeout=600)
    assert (done.returncode == 0) == done.stdout.startswith("PASS")
    return done.stdout


@pytest.mark.parametrize("name", ["distance-greatest-1", "slice-missing", "rate-odd"])
def test_the_decoder_does_what_an_illegal_case_asks(rtl, cases, name):
    assert simulate(rtl, cases / "illegal" / name).startswith("PASS")


def test_a_decoder_that_overlooks_a_fault_fails(rtl, cases, tmp_path):
    design = shutil.copytree(rtl, tmp_path / "rtl")
    top = design / "rtl" / "decoder" / "isophote_decoder_context.v"
    text, count = re.subn(
        r"wire beyond = .*;", "wire beyond = distance[D:0] > furthest;", top.read_text()
    )
    top.write_text(text)
    assert count == 1
    assert "pulses of slice_error" in simulate(design, cases / "illegal" / "distance-greatest-1")


def test_it_passes_a_golden_run_and_names_a_pixel_that_differs(rtl, tmp_path):
    isophote.write(tmp_path / "crop.png", photograph().crop(224, 160, 39, 7))
    assert main(["run", str(tmp_path / "crop.png"), "--out", str(tmp_path), "--chroma", "420"]) == 0
    run = tmp_path / "crop"
    assert simulate(rtl, run).startswith("PASS: 280 beats")
    beats = (run / "coded_output.hex").read_text().split()
    beats[85] = f"{int(beats[85], 16) ^ 1:05x}"
    (run / "coded_output.hex").write_text("\n".join(beats))
    assert "FAIL: frame 0, x 5, y 2, tdata" in simulate(rtl, run)
    (run / "coded_output.hex").write_text("\n".join(beats[:-1]))
    assert "a hex file is missing or short" in simulate(rtl, run)
    (run / "golden.vh").write_text((run / "golden.vh").read_text().replace("raster", "helix"))
    assert "does not cover" in simulate(rtl, run)
