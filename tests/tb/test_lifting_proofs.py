import shutil

import pytest

from isophote_rtl import ROOT, Library
from isophote_tb.headers.lifting import CODES
from isophote_tb.proofs.lifting import Prover


@pytest.mark.parametrize("name", CODES)
def test_the_round_trip_is_proven_at_8_bits(name, tmp_path):
    assert Prover().counterexample(name, 8, Library.read(), tmp_path) is None


def test_a_fault_at_one_pixel_in_2_to_the_24_is_found(tmp_path):
    rtl = shutil.copytree(ROOT / "lifting", tmp_path / "rtl")
    pipeline = rtl / "isophote_lifting_pipeline.v"
    sample = "sample = s_axis_tdata[sample_at(c)+:BIT_DEPTH]"
    assert sample in pipeline.read_text()
    faulty = pipeline.read_text().replace(sample, f"{sample} ^ (s_axis_tdata == 24'h5a17c3)")
    pipeline.write_text(faulty)
    assert Prover().counterexample("rct", 8, Library.read(rtl), tmp_path) == 0x5A17C3
