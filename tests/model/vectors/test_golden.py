import csv
import hashlib
import json
import re
import zlib
from pathlib import Path

import numpy as np
import pytest

import isophote
from isophote.picture import chroma, files, patterns
from isophote.picture.picture import Picture, PictureFormat
from isophote.pipeline import Pipeline
from isophote.quality import max_error, psnr

PICTURE = patterns.pattern("noise", PictureFormat(70, 19))


@pytest.fixture(autouse=True)
def source(cli):
    files.write("a.png", PICTURE)


def words(path):
    return np.array([int(line, 16) for line in Path(path).read_text().splitlines()])


def table(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def macros(path):
    return dict(re.findall(r"`define GOLDEN_(\w+) (.*)", Path(path).read_text()))


def test_video_lines_are_flags_then_tdata(cli):
    samples = [[[0x11, 0x22, 0x33], [1, 2, 3]], [[4, 5, 6], [255, 0, 0]]]
    files.write("b.png", Picture.from_array(samples, 8))
    assert cli("run b.png --out o --max-error 0")[0] == 0
    for name in ("input", "output"):
        assert Path(f"o/b/{name}.hex").read_text() == "2113322\n1010302\n0040605\n1ff0000\n"


def test_a_deep_subsampled_clip_marks_each_frame(cli):
    frame = Picture.from_planes([[[1, 2], [3, 4]], [[0x3FF]], [[5]]], 10)
    with files.frame_writer("c.y4m", frame.format) as writer:
        for _ in range(3):
            writer.write(frame)
    assert cli("run c.y4m --out o --max-error 0 --frames 2")[0] == 0
    assert Path("o/c/output.hex").read_text() == "20ffc01\n1001402\n0000003\n1000004\n" * 2
    assert [max_error(frame, f) for f in files.read_frames("o/c/decoded.y4m")] == [0, 0]
    found = macros("o/c/golden.vh")
    assert [found[name] for name in ("FRAMES", "BEATS", "TDATA_BITS")] == ["2", "8", "24"]


@pytest.mark.parametrize(
    ("option", "config"), [("--bpp 5", {"bpp": 5}), ("--max-error 2", {"max_error": 2})]
)
def test_the_files_agree_with_the_codec_and_with_each_other(cli, option, config):
    assert cli(f"run a.png --out o --slice 64x16 {option}")[0] == 0
    stream = isophote.encode(PICTURE, isophote.Config(slice="64x16", **config))
    decoded = isophote.decode(stream)
    assert Path("o/a/stream.iph").read_bytes() == stream
    assert max_error(files.read("o/a/decoded.png"), decoded) == 0
    assert np.array_equal(words("o/a/output.hex") >> 16 & 255, decoded.planes[0].ravel())

    rows, (frame,) = table("o/a/slices.csv"), table("o/a/frames.csv")
    slices = [stream[int(row["offset"]) :][: int(row["bytes"])] for row in rows]
    assert words("o/a/slice_bytes.hex").tolist() == list(map(len, slices))
    assert bytes(words("o/a/payload.hex").tolist()) == b"".join(slices)
    assert [row["stream_crc"] for row in rows] == [f"0x{data[-1]:02x}" for data in slices]
    assert int(frame["stream_crc"], 16).to_bytes(4, "little") in stream[-14:]
    areas = [[int(row[name]) for name in ("x", "y", "width", "height")] for row in rows]
    assert areas == [[0, 0, 64, 16], [64, 0, 6, 16], [0, 16, 64, 3], [64, 16, 6, 3]]
    for row, area in zip([frame, *rows], [(0, 0, 70, 19), *areas], strict=True):
        for name, picture in (("input_crc", PICTURE), ("output_crc", decoded)):
            on_bus = picture.crop(*area).to_array()[:, :, [1, 2, 0]].tobytes()
            assert int(row[name], 16) == zlib.crc32(on_bus)

    manifest, written = json.loads(Path("o/a/manifest.json").read_text()), contents("o/a")
    del written["manifest.json"]
    digests = {name: hashlib.sha256(data).hexdigest() for name, data in written.items()}
    assert {name: entry["sha256"] for name, entry in manifest["files"].items()} == digests
    assert manifest["psnr_db"] == pytest.approx(psnr(PICTURE, decoded), abs=1e-4)
    assert manifest["payload_bpp"] == 8 * sum(map(len, slices)) / (70 * 19)
    assert isophote.encode(PICTURE, isophote.Config(**manifest["config"])) == stream


def test_converted_chroma_is_recorded_on_both_sides(cli):
    assert cli("run a.png --out o --chroma 420 --bpp 4")[0] == 0

    def from_bus(name):
        beats = words(f"o/a/{name}.hex").reshape(19, 70)
        colour = beats[::2] >> 8 & 255
        return Picture.from_planes([beats & 255, colour[:, 0::2], colour[:, 1::2]], 8)

    coded = from_bus("coded_input")
    assert max_error(coded, chroma.convert(PICTURE, coded.format)) == 0
    converted_back = chroma.convert(from_bus("coded_output"), PICTURE.format)
    assert max_error(converted_back, isophote.decode("o/a/stream.iph")) == 0


def test_two_runs_give_identical_bytes(cli):
    assert cli("run a.png --out o --trace --threads 1")[0] == 0
    assert cli("run ./a.png --out deeper/p --trace --threads 2")[0] == 0
    assert contents("o/a") == contents("deeper/p/a")


def test_numpy_reads_a_trace_and_a_region_keeps_its_own_lines(cli):
    assert cli("run a.png --out o --slice 32x8 --trace")[0] == 0
    assert cli("run a.png --out p --slice 32x8 --region 99x5+30+6")[0] == 0
    trace = np.genfromtxt("o/a/trace.txt", int, names=True, deletechars="")
    assert len(trace) == 70 * 19 * 3
    assert trace["x"][: 32 * 8 * 3].max() == 31  # one macro-block before the next
    pipeline = Pipeline.for_source(isophote.Config(slice="32x8"), PICTURE.format)
    band = list(pipeline.grid.bands())[1]
    signals = pipeline.coder.trace(PICTURE.crop(*band), band, pipeline.frame_parameters(PICTURE))
    assert trace.dtype.names == ("frame", "y", "x", "channel", *signals)
    lines = trace[trace["y"] // 8 == 1]
    for name, values in signals.items():
        assert np.array_equal(lines[name], values[lines["channel"], lines["y"] - 8, lines["x"]])
    inside = (trace["x"] >= 30) & (trace["y"] >= 6) & (trace["y"] < 11)
    assert np.array_equal(np.loadtxt("p/a/trace.txt"), np.loadtxt("o/a/trace.txt")[inside])


def test_a_region_outside_the_picture_is_an_error(cli):
    status, _, error = cli("run a.png --out o --region 8x8+70+0")
    assert (status, "no pixel of the 70x19" in error, Path("o/a").exists()) == (2, True, False)


def test_a_bad_file_is_reported_and_the_others_are_done(cli):
    Path("in").mkdir()
    Path("in/1.y4m").write_bytes(b"YUV4MPEG2 W2 H2\n" + b"FRAME\nabcdef" * 3 + b"FRAME\nab")
    files.write("in/2.png", PICTURE)
    status, _, error = cli("run in missing.png --out o")
    assert status == 2
    assert "1.y4m: frame 3 is cut short" in error and "missing.png" in error
    assert [path.name for path in Path("o").iterdir()] == ["2"]


def test_inputs_of_one_name_do_not_share_a_folder(cli):
    Path("d").mkdir()
    for name in ("a.ppm", "d/a.png"):
        files.write(name, PICTURE)
    assert cli("run a.png a.ppm d --out o")[0] == 0
    assert sorted(path.name for path in Path("o").iterdir()) == ["a-png", "a-png-2", "a-ppm"]


def test_a_later_run_removes_its_stale_files_and_no_others(cli):
    cli("run a.png --out o --trace --chroma 420")
    Path("o/a/notes.txt").write_text("mine")
    Path("o/a/coded_input.hex").write_text("edited")
    assert cli("run a.png --out o")[0] == 0
    listed = json.loads(Path("o/a/manifest.json").read_text())["files"]
    assert contents("o/a").keys() - listed == {"manifest.json", "notes.txt", "coded_input.hex"}


def test_an_input_is_never_replaced(cli):
    Path("decoded").mkdir()
    Path("a.png").rename("decoded/decoded.png")
    before = contents("decoded")
    status, _, error = cli("run decoded/decoded.png --out .")
    assert (status, "replace an input" in error, contents("decoded")) == (2, True, before)


def test_the_built_in_pictures_are_the_default(cli):
    assert cli("run --out o")[0] == 0
    assert files.read("o/photograph/decoded.png").format == patterns.photograph().format


@pytest.mark.parametrize(
    "options",
    [
        "--bpp 5 --slice 64x16 --scan helix",
        "--max-error 0 --colour rct",
        "--chroma 420 --bpp 2",
        "--profile classic --ttp 3 --scan helix",
    ],
)
def test_a_run_of_a_stream_has_the_encoders_output_and_signals(cli, options):
    picture = patterns.pattern("texture", PICTURE.format)
    picture.paste(PICTURE.crop(0, 0, 32, 8), 32, 0)  # for a plain packet
    picture.paste(Picture.zeros(PictureFormat(32, 8)), 0, 8)  # and a palette
    isophote.write_frames("c.ppm", [picture, PICTURE])
    assert cli(f"run c.ppm --out o --trace {options}")[0] == 0
    assert cli("run o/c/stream.iph --out o --trace")[0] == 0
    coded, decoded = contents("o/c"), contents("o/stream")
    assert coded.keys() - decoded.keys() <= {"input.hex", "coded_input.hex"}
    for name in decoded.keys() - {"trace.txt", "manifest.json", "frames.csv", "slices.csv"}:
        assert decoded[name] == coded[name], name
    ours, theirs = (np.genfromtxt(f"o/{n}/trace.txt", int, names=True) for n in ("c", "stream"))
    shared = set(theirs.dtype.names) - {"magnitudecoded_rungs"}
    assert len(shared) > 15
    assert [name for name in shared if not np.array_equal(ours[name], theirs[name])] == []


def test_a_run_of_a_stream_takes_no_options_and_no_damage(cli):
    stream = isophote.encode([PICTURE] * 2)
    Path("s.bin").write_bytes(stream)
    assert cli("run s.bin --out o --frames 1")[0] == 0
    assert Path("o/s/stream.iph").read_bytes() == isophote.encode(PICTURE)
    assert "s.bin: is a stream" in cli("run s.bin --out o --bpp 6")[2]
    Path("t.iph").write_bytes(stream[:-200])
    status, _, error = cli("run t.iph --out o")
    assert (status, "t.iph: frame 1" in error, Path("o/t").exists()) == (2, True, False)
