import argparse

import pytest

from isophote.cli import options


def parse(line):
    parser = argparse.ArgumentParser(exit_on_error=False)
    options.add_input_options(parser, pair=True)
    pair = options.read_options_pair(parser.parse_args(line.split()))
    return [(read["pix_fmt"], read["stride"]) for read in pair]


def test_two_files_share_a_layout_or_have_one_each():
    assert parse("") == [(None, None)] * 2
    assert parse("--pix-fmt nv12 --stride 0x40") == [("nv12", 64)] * 2
    assert parse("--pix-fmt yuv420p,nv12 --stride ,64:80") == [
        ("yuv420p", None),
        ("nv12", (64, 80)),
    ]


@pytest.mark.parametrize("line", ["--pix-fmt a,b,c", "--stride 0", "--stride 1.5", "--stride 64:"])
def test_a_malformed_pair_or_stride_is_refused(line):
    with pytest.raises(argparse.ArgumentError):
        parse(line)
