"""`make fuzz` runs this with more rounds; ISOPHOTE_FUZZ_SEED picks other damage."""

import os

import pytest

import isophote
from tests.coder_cases import CODERS, cases, run_module

ROUNDS = int(os.environ.get("ISOPHOTE_FUZZ_ROUNDS", "60"))  # for each stream
SEED = os.environ.get("ISOPHOTE_FUZZ_SEED", "1")


@pytest.mark.parametrize("coder", CODERS)
def test_damage_behind_good_checks_is_refused_or_stays_in_its_slice(coder, tmp_path):
    for number, (picture, config) in enumerate(cases(coder)):
        (tmp_path / f"{number}.iph").write_bytes(isophote.encode(picture, config))
    outcomes = run_module("tests.fuzz", tmp_path, ROUNDS, SEED, NUMBA_BOUNDSCHECK="1")
    assert outcomes["refused"] + outcomes["decoded"] == ROUNDS * len(cases(coder))
