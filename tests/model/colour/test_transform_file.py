import pytest

from isophote.colour.fixed import FIXED
from isophote.colour.lifting import Step
from isophote.colour.transform import Transform
from isophote.colour.transform_file import parse_transform, read_transform, transform_text
from isophote.errors import ConfigError

VERSION_1 = """// by hand
49504c54 00000001 00000003 00000001
00000002 00000000 00000001  // order
00030201 00000002 00000003 00000000 FFFFFFFE
"""
MEANING = Transform((Step(1, (3, 0, -2), 2, 2, negate=True, ties_to_even=True),), (2, 0, 1))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_version_1_file_keeps_its_meaning(encoding, tmp_path):
    (tmp_path / "t").write_text(VERSION_1, encoding, newline="\r\n")
    assert read_transform(tmp_path / "t") == MEANING


@pytest.mark.parametrize("transform", [MEANING, *FIXED.values()])
def test_what_is_written_is_read_back_and_no_cut_off_copy_is(transform):
    text = transform_text(transform).rstrip()
    assert parse_transform(text) == transform
    for length in range(len(text)):
        with pytest.raises(ConfigError):
            parse_transform(text[:length])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("49504c54 00000001", "49504c54 00000002", "version 2"),
        ("49504c54", "1 0", "not a transform file"),
        ("00030201", "00070201", "unknown bits"),
        ("00030201", "00030200", "own coefficient"),
        ("00000002 00000000 00000001", "00000002 00000002 00000001", "each register once"),
        ("FFFFFFFE", "-2", "line 4"),
        ("FFFFFFFE", "FFFFFFFE 00000000", "take 12 words"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(ConfigError, match=cause):
        parse_transform(VERSION_1.replace(old, new))
