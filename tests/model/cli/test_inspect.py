import json

import pytest

import isophote
from isophote.cli.main import main
from tests.coder_cases import CODERS, cases
from tests.specification.container import flipped, parse


@pytest.fixture
def inspect(tmp_path, capsys):
    def run(stream, *options):
        (tmp_path / "a.iph").write_bytes(stream)
        capsys.readouterr()
        return main(["inspect", str(tmp_path / "a.iph"), *options]), *capsys.readouterr()

    return run


@pytest.fixture
def clip():
    picture, config = cases("display")[1]
    return isophote.encode([picture] * 2, config)


@pytest.mark.parametrize("coder", CODERS)
def test_every_byte_and_every_bit_of_a_body_is_accounted_for(inspect, coder):
    for picture, config in cases(coder):
        stream = isophote.encode(picture, config)
        status, out, _ = inspect(stream, "--json", "--elements")
        account, [frame] = json.loads(out), parse(stream).frames
        assert (status, account["error"], account["header"]["coder"]) == (0, None, coder)
        assert sum(account["byte_shares"].values()) == account["bytes"] == len(stream)
        assert [item["offset"] for item in account["slices"]] == [s.start for s in frame.spans]
        bits = [bit for e in account["elements"] for bit in range(e["bit"], e["bit"] + e["bits"])]
        bodies = zip(frame.spans, frame.bodies, strict=True)
        assert sorted(bits) == [8 * s.start + k for s, body in bodies for k in range(8 * len(body))]
        assert sum(share["bits"] for share in account["bit_shares"].values()) == len(bits)
        assert account["byte_shares"]["slice_bodies"] == len(bits) / 8


def test_the_text_lists_the_elements_of_the_chosen_slice_alone(inspect, clip):
    status, out, _ = inspect(clip, "--frame", "1", "--slice", "4", "--elements")
    assert status == 0
    assert "70x19 8-bit RGB" in out
    rows = [line.split() for line in out.partition("byte.bit")[2].splitlines()[1:]]
    assert {row[0] for row in rows} == {"4"}
    assert rows[0][1:3] == [f"{parse(clip).frames[1].spans[4].start:#x}.0", "0"]


def test_a_damaged_stream_is_shown_as_far_as_it_goes_and_then_refused(inspect, clip):
    damaged = flipped(clip, parse(clip).frames[0].spans[2].start)[:-20]
    status, out, err = inspect(damaged, "--json")
    account = json.loads(out)
    assert status == 2
    assert [item["slice"] for item in account["slices"] if not item["intact"]] == [2]
    assert [frame["intact"] for frame in account["frames"]] == [False]
    assert "frame 0, slice 2" in account["error"]
    assert err.endswith(f"a.iph: {account['error']}\n")
    assert "8-bit RGB" in inspect(clip[:200])[1]


@pytest.mark.parametrize("options", [("--frame", "2"), ("--slice", "3-9")])
def test_a_frame_or_slice_that_is_not_there_is_refused(inspect, clip, options):
    status, out, err = inspect(clip, *options)
    assert (status, out) == (2, "")
    assert "the last is" in err
