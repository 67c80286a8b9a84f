import json
import math
import os
from pathlib import Path

import numpy as np
import pytest

import isophote
from isophote.picture import files, patterns
from isophote.picture.picture import Picture, PictureFormat

PICTURE = patterns.pattern("texture", PictureFormat(96, 16))
TRACE = "# frame y x channel predict.value code.bits\n0 0 1 0 5 2\n0 0 0 0 -7 3\n0 1 0 2 9 4\n"


@pytest.fixture
def compare(cli):
    def run(arguments):
        status, output, _ = cli(f"compare {arguments} --json")
        return status, json.loads(output)

    return run


def write_clip(path, frames):
    with files.frame_writer(path, frames[0].format) as writer:
        for frame in frames:
            writer.write(frame)


def test_equal_pictures_in_different_file_types_have_no_psnr(compare):
    files.write("a.png", PICTURE)
    files.write("b.dpx", PICTURE)
    status, result = compare("a.png b.dpx")
    assert (status, result["psnr_db"], result["max_error"]) == (0, None, 0)


@pytest.fixture
def clips(cli):
    form = PictureFormat(4, 4, 10, "ycbcr", "420")
    blank, changed = Picture.zeros(form), Picture.zeros(form)
    changed.planes[0][3, 0], changed.planes[2][1, 1] = 3, 4
    write_clip("a.y4m", [blank, blank])
    write_clip("b.y4m", [blank, changed])
    write_clip("short.y4m", [blank])


def test_clips_give_the_first_difference_and_totals_at_the_true_peak(cli, compare, clips):
    status, result = compare("a.y4m b.y4m")
    assert (status, result["differing_samples"], result["max_error"]) == (1, 2, 4)
    assert result["psnr_db"] == pytest.approx(10 * math.log10(1023**2 * 48 / 25))
    by_channel = [10 * math.log10(1023**2 * 32 / 9), None, 10 * math.log10(1023**2 * 8 / 16)]
    assert [channel["psnr_db"] for channel in result["channels"]] == pytest.approx(by_channel)
    assert "frame 1, x 2, y 2, channel Cr: A has 0, B has 4" in cli("compare a.y4m b.y4m")[1]


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("b.y4m --max-error 4", 0),
        ("b.y4m --max-error 3", 1),
        ("b.y4m --min-psnr 63", 0),
        ("b.y4m --min-psnr 63.1 --max-error 4", 1),
        ("a.y4m --min-psnr 99", 0),
        ("short.y4m", 1),
        ("short.y4m --max-error 9", 1),
    ],
)
def test_limits_excuse_small_errors_but_never_missing_frames(compare, clips, arguments, status):
    assert compare(f"a.y4m {arguments}")[0] == status


def test_different_depths_are_refused_with_the_remedy(cli):
    files.write("a.pgm", Picture.from_array([[1000]], 10))
    files.write("b.png", Picture.from_array([[1000]], 16))
    status, _, error = cli("compare a.pgm b.png")
    assert status == 2 and "--bit-depth 10" in error
    assert cli("compare a.pgm b.png --bit-depth 10")[0] == 0


def write_stream(path, picture=PICTURE, **options):
    Path(path).write_bytes(isophote.encode(picture, isophote.Config(slice="32x8", **options)))


def test_a_stream_beside_a_picture_is_decoded(compare):
    files.write("a.png", PICTURE)
    write_stream("exact.iph", max_error=0)
    write_stream("near.iph", max_error=2)
    assert compare("exact.iph a.png")[0] == 0
    assert compare("a.png near.iph")[1]["max_error"] == 2


def test_streams_are_told_apart_by_slice_and_syntax_element(compare):
    samples = np.array(PICTURE.to_array())
    samples[13, 45, 1] ^= 1
    write_stream("a.iph", max_error=0)
    write_stream("b.iph", Picture.from_array(samples), max_error=0)
    assert compare("a.iph a.iph")[0] == 0
    status, result = compare("a.iph b.iph")
    place = result["first_stream_difference"]
    assert (status, place["slice"], place["x"] // 32, place["y"] // 8) == (1, 4, 1, 1)
    assert place["element"] != "bytes"
    assert (result["first_difference"]["x"], result["first_difference"]["y"]) == (45, 13)


def test_streams_of_equal_pictures_still_differ_by_their_headers(compare):
    write_stream("a.iph", max_error=0, scan="raster")
    write_stream("b.iph", max_error=0, scan="meander")
    status, result = compare("a.iph b.iph")
    assert (status, result["differing_samples"]) == (1, 0)
    assert list(result["first_stream_difference"].values()) == [
        "header",
        "scan",
        "raster",
        "meander",
    ]


def test_a_damaged_stream_is_an_error_that_still_locates_the_difference(cli):
    write_stream("a.iph", bpp=8)
    data = bytearray(Path("a.iph").read_bytes())
    data[-100] ^= 1
    Path("b.iph").write_bytes(data)
    status, _, error = cli("compare a.iph b.iph")
    assert status == 2 and "b.iph" in error and f"slice 5, byte {len(data) - 100}" in error


def write_traces(second, encoding="utf-8"):
    Path("a.txt").write_text(TRACE)
    Path("b.txt").write_bytes(second.encode(encoding))


def test_traces_give_the_earliest_line_and_its_earliest_stage(compare):
    write_traces(TRACE.replace("-7 3", "-7 13").replace("9 4", "8 5"))
    status, result = compare("a.txt b.txt")
    assert (status, result["differing_samples"], result["max_error"]) == (1, 2, 10)
    place = {"frame": 0, "x": 0, "y": 0, "channel": 0, "stage": "code", "signal": "code.bits"}
    assert result["first_difference"] == {**place, "a": 3, "b": 13}
    write_traces(TRACE.replace("9 4", "8 5"))
    assert compare("a.txt b.txt")[1]["first_difference"]["stage"] == "predict"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_dump_may_differ_in_order_spacing_and_encoding(compare, encoding):
    lines = ["#frame y x channel code.bits predict.value", " 0 1 0 2\t4 9", "", "0 0 0 0 3 -7"]
    write_traces("\r\n".join([*lines, "0 0 1 0   2 5"]), encoding)
    assert compare("a.txt b.txt")[0] == 0


def test_missing_samples_and_signals_pass_only_as_a_subset_of_a(compare):
    write_traces("# frame y x channel code.bits\n0 0 0 0 3\n")
    status, result = compare("a.txt b.txt")
    assert (status, len(result["mismatches"])) == (1, 2)
    assert compare("a.txt b.txt --subset")[0] == 0
    assert compare("b.txt a.txt --subset")[0] == 1


@pytest.mark.parametrize("flags", ["", "--subset", "--max-error 99"])
@pytest.mark.parametrize(
    ("text", "finding"),
    [
        (TRACE.replace("-7", "x"), "x 0, y 0, channel 0, stage predict, signal predict.value"),
        (TRACE.replace("9 4", "9 Z"), "of B with x or z: 1, the first at frame 0, x 0, y 1"),
        (TRACE.replace("0 1 0 2", "0 1 X 2"), "lines of B whose place is unknown"),
        (TRACE[:-3], "B ends in the middle of a line"),
        (TRACE.split("\n")[0], "B holds no samples"),
        ("", "B holds no samples"),
        (TRACE + "0 0 0 0 -7 3\n", "repeat a sample: 1, the first at frame 0, x 0, y 0"),
        (TRACE + "1 0 5 0 -7 3\n", "only in B: 1, the first at frame 1, x 5, y 0"),
    ],
)
def test_an_unknown_short_or_long_trace_is_a_mismatch_that_no_flag_excuses(
    cli, text, finding, flags
):
    write_traces(text)
    status, output, _ = cli(f"compare a.txt b.txt {flags}")
    assert status == 1 and finding in output


def test_a_short_trace_is_located_and_two_unknowns_are_not_equal(cli):
    write_traces(TRACE.replace("0 1 0 2 9 4\n", ""))
    assert (
        "only in A: 1, the first at frame 0, x 0, y 1, channel 2" in cli("compare a.txt b.txt")[1]
    )
    write_traces(TRACE.replace("-7", "x"))
    assert cli("compare b.txt b.txt")[0] == 1


def test_a_subset_says_how_much_it_compared(cli):
    write_traces("# frame y x channel code.bits\n0 0 0 0 3\n")
    said = "1 of A's 3 samples (33.33%) and 1 of its 2 signals, not predict.value"
    assert said in cli("compare a.txt b.txt --subset")[1]


def test_the_coders_order_is_written_compared_and_hinted_at(cli):
    files.write("a.png", PICTURE.crop(0, 0, 32, 8))
    assert (
        cli("run a.png --out rgb --trace")[0] == cli("run a.png --out grb --channel-order coder")[0]
    )
    dump = np.genfromtxt("grb/a/trace.txt", int, names=True, deletechars="")
    first = dump[dump["channel"] == 0]
    assert np.array_equal(first["colour.plane"], PICTURE.planes[1][first["y"], first["x"]])
    Path("dump.txt").write_text(Path("grb/a/trace.txt").read_text())
    status, output, _ = cli("compare rgb/a/trace.txt dump.txt")
    assert (
        status == 1 and "channels 0 and 1 swapped" in output and "--channel-order coder" in output
    )
    for golden in "rgb/a/trace.txt", "grb/a/trace.txt":
        assert cli(f"compare {golden} dump.txt --channel-order coder")[0] == 0
        assert cli(f"compare dump.txt {golden} --channel-order coder")[0] == 0
    with Path("dump.txt").open("a") as file:
        file.write("0 9 9 0" + " 0" * (len(dump.dtype) - 4))
    assert "swapped" not in cli("compare rgb/a/trace.txt dump.txt")[1]


def test_a_run_with_no_lifting_in_its_loop_has_one_order(cli):
    files.write("a.png", PICTURE.crop(0, 0, 32, 8))
    cli("run a.png --out g --trace --colour none")
    Path("dump.txt").write_text(Path("g/a/trace.txt").read_text())
    assert cli("compare g/a/trace.txt dump.txt --channel-order coder")[0] == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TRACE.replace("-7", "0x7"), "b.txt: line 3 has '0x7'"),
        (TRACE.replace("-7", "1.5"), "b.txt: line 3 has '1.5'"),
        (TRACE.replace("-7 3", "-7"), "line 3 has 5 values for 6 columns"),
        (TRACE.replace("code.bits", "predict.value"), "each signal's name, once"),
        ("# frame y x channel other.signal\n0 0 0 0 1\n", "no signal in common"),
        ("# frame y x channel code.bits\n5 0 0 0 1\n", "no sample in common"),
    ],
)
def test_a_trace_that_cannot_be_compared_is_refused(cli, text, cause):
    write_traces(text)
    status, _, error = cli("compare a.txt b.txt --subset")
    assert status == 2 and cause in error


@pytest.mark.parametrize("name", ["a.png", "a.ppm", "a.iph", "trace.txt"])
def test_a_pipe_with_a_name_is_recognised_by_content(compare, name):
    picture = PICTURE.crop(0, 0, 32, 8)  # small enough for the pipe's buffer
    files.write("a.png", picture)
    files.write("a.ppm", picture)
    Path("a.iph").write_bytes(isophote.encode(picture))
    Path("trace.txt").write_text(TRACE)
    outlet, inlet = os.pipe()
    os.write(inlet, Path(name).read_bytes())
    os.close(inlet)
    try:
        status, result = compare(f"{name} /dev/fd/{outlet}")
    finally:
        os.close(outlet)
    assert (status, result) == compare(f"{name} {name}")
    assert status == 0 and result["samples"] > 0
