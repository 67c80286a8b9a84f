"""A simulator's dumps, held against a golden run."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import isophote
from isophote.picture import files, patterns
from isophote.picture.picture import PictureFormat
from isophote.quality import max_error

RGB = PictureFormat(70, 19)
FORMATS = {
    "rgb": (RGB, ""),
    "rgb10": (PictureFormat(33, 9, 10), "--slice 32x8"),
    "rgb16": (PictureFormat(33, 9, 16), "--max-error 300"),
    "grey": (PictureFormat(33, 9, 8, "grey"), ""),
    "420": (PictureFormat(33, 9, 10, "ycbcr", "420"), "--slice 32x8"),
    "422": (PictureFormat(34, 9, 12, "ycbcr", "422"), "--profile classic --ttp 4"),
    "converted": (PictureFormat(33, 9), "--chroma 420"),
}


@pytest.fixture
def golden(cli):
    """Writes the run g/a. Gives the words of its output and of its payload."""

    def run(form=RGB, options="--slice 64x8 --bpp 7.9375", frames=1):
        name = {"rgb": "a.ppm", "grey": "a.pgm", "ycbcr": "a.y4m"}[form.space]
        with files.frame_writer(name, form) as writer:
            for seed in range(frames):
                writer.write(patterns.pattern("texture", form, seed))
        assert cli(f"run {name} --out g {options}")[0] == 0
        return [Path(f"g/a/{name}.hex").read_text().split() for name in ("output", "payload")]

    return run


def dump(words, name="sim.hex"):
    Path(name).write_text("".join(f"{word}\n" for word in words))


def changed(words, index, mask):
    return [
        *words[:index],
        f"{int(words[index], 16) ^ mask:0{len(words[0])}x}",
        *words[index + 1 :],
    ]


def backwards(words):
    return "".join(f"@{at:X} {word}\n" for at, word in reversed(list(enumerate(words))))


SPELLINGS = {
    "windows": lambda words: "\r\n".join(words).upper().encode("utf-8-sig"),
    "powershell": lambda words: "\r\n".join(words).encode("utf-16"),
    "comments": lambda words: (
        "/* a\n// b */ // é /*\n".encode("latin-1") + "/**/ \t".join(words).encode() + b"// end"
    ),
    "underscores": lambda words: "\n".join("_".join(word) + "_" for word in words).encode(),
    "no leading zeros": lambda words: " ".join(f"{int(word, 16):x}" for word in words).encode(),
    "wider memory": lambda words: "\n".join(word.zfill(8) for word in words).encode(),
    "addresses": lambda words: (f"@1 {words[0]}\n" + backwards(words)).encode(),
    "base 2": lambda words: "\n".join(
        f"{int(word, 16):0{4 * len(word)}b}" for word in words
    ).encode(),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_spelling_is_read_and_hides_no_wrong_bit(cli, golden, spelling):
    for name, words in zip(("output", "payload"), golden(), strict=True):
        Path("sim.png").write_bytes(SPELLINGS[spelling](words))
        assert cli(f"compare g/a/{name}.hex sim.png")[0] == 0
        Path("sim.png").write_bytes(SPELLINGS[spelling](changed(words, len(words) - 1, 1)))
        assert cli(f"compare g/a/{name}.hex sim.png")[0] == 1


@pytest.mark.parametrize("name", FORMATS)
def test_every_bit_of_a_beat_counts_in_every_format(cli, golden, name):
    form, options = FORMATS[name]
    beats, payload = golden(form, options, frames=2)
    dump(beats), dump(payload, "payload.txt")
    source = str(next(Path("g/a").glob("decoded.*")))
    for other in "g/a/output.hex", "g/a/stream.iph", source, "g/a/payload.hex":
        assert cli(f"compare {other} sim.hex")[0] == cli(f"compare payload.txt {other}")[0] == 0
    for dumped in "sim.hex", "payload.txt":
        assert cli(f"decode {dumped} out{Path(source).suffix} --like g/a")[0] == 0
        assert cli(f"compare out{Path(source).suffix} {source}")[0] == 0

    line = len(beats) // 2 // form.height
    for bit in range(4 * len(beats[0])):  # of the last beat of a line that has no chroma in 4:2:0
        dump(changed(beats, len(beats) // 2 + 2 * line - 1, 1 << bit))
        status, output, _ = cli("compare g/a/output.hex sim.hex")
        assert status == 1 and f"frame 1, x {line - 1}, y 1" in output


def test_a_wrong_sample_is_named_and_limits_excuse_nothing_else(cli, golden):
    beats, _ = golden()
    dump(changed(beats, 3 * 70 + 37, 0x000100))
    blue = int(beats[3 * 70 + 37][3:5], 16)
    said = f"frame 0, x 37, y 3, channel B: A has {blue}, B has {blue ^ 1}"
    assert said in cli("compare g/a/output.hex sim.hex")[1]
    assert cli("compare g/a/output.hex sim.hex --max-error 1")[0] == 0
    dump(changed(beats, 69, 0x1000000))
    status, output, _ = cli("compare g/a/output.hex sim.hex --max-error 9")
    assert status == 1 and "differ in tlast: 1, the first at frame 0, x 69, y 0" in output


@pytest.mark.parametrize(
    ("spoil", "finding"),
    [
        (
            lambda b: [*b[:75], b[75][:-1] + "X", *b[76:]],
            "x or z: 1, the first at frame 0, x 5, y 1",
        ),
        (lambda b: [*b[:75], "z", *b[76:]], "x or z: 1, the first at frame 0, x 5, y 1"),
        (lambda b: ["x"] * len(b), "x or z: 1,330, the first at frame 0, x 0, y 0"),
        (lambda b: [*b[:75], "@4c", *b[76:]], "x 5, y 1: A has 0"),
        (lambda b: b[:500], "only in A: 830, the first at frame 0, x 10, y 7"),
        (lambda b: [], "only in A: 1,330, the first at frame 0, x 0, y 0"),
        (lambda b: [*b, "0000000"], "only in B: 1, the first at frame 1, x 0, y 0"),
        (lambda b: b + b, "only in B: 1,330, the first at frame 1, x 0, y 0"),
        (lambda b: ["0" + word[1:] for word in b], "differ in tuser: 1"),
    ],
)
def test_unknown_short_and_long_video_is_a_mismatch_at_its_pixel(cli, golden, spoil, finding):
    dump(spoil(golden()[0]))
    for other in "output.hex", "decoded.png":
        status, output, _ = cli(f"compare g/a/{other} sim.hex --min-psnr 1")
        assert status == 1 and finding in output


@pytest.mark.parametrize("which", [0, 1])
def test_two_dumps_that_are_broken_alike_do_not_pass(cli, golden, which):
    words = golden()[which]
    for broken in [], words[:100], ["x", *words[1:]]:
        dump(broken)
        assert cli("compare sim.hex sim.hex --like g/a")[0] == 1
        for command in "decode sim.hex out.png", "inspect sim.hex":
            status, _, error = cli(f"{command} --like g/a")
            assert status == 2 and "sim.hex: frame 0" in error
    assert not Path("out.png").exists()


@pytest.mark.parametrize(("size", "flags"), [(3, False), (4, False), (4, True)])
def test_binary_video_is_read_with_or_without_flags(cli, golden, size, flags):
    words = [int(word if flags else word[1:], 16) for word in golden()[0]]
    data = b"".join(word.to_bytes(size, "little") for word in words)
    Path("sim.bin").write_bytes(data)
    status, output, _ = cli("compare g/a/output.hex sim.bin")
    assert (status, "tuser and tlast were not compared" in output) == (0, not flags)
    assert cli("decode sim.bin out.png --like g/a")[0] == 0
    assert max_error(files.read("out.png"), files.read("g/a/decoded.png")) == 0
    Path("sim.bin").write_bytes(data[:-1])
    assert cli("compare g/a/output.hex sim.bin")[0] == 1


@pytest.mark.parametrize("options", ["--slice 64x8 --bpp 6", "--profile classic --ttp 3"])
def test_a_wrong_bit_of_a_payload_is_named_by_its_element_and_pixel(cli, golden, options):
    _, payload = golden(options=options, frames=2)
    listing = json.loads(cli("inspect g/a/payload.hex --frame 1 --elements --json")[1])
    assert listing["bytes"] == len(payload)
    for element in listing["elements"][:: len(listing["elements"]) // 25]:
        byte, bit = divmod(element["bit"] + element["bits"] - 1, 8)
        dump(changed(payload, byte, 0x80 >> bit))
        status, output, _ = cli("compare g/a/payload.hex sim.hex --json")
        found = json.loads(output)["first_stream_difference"]
        assert (status, found["frame"], found["byte"]) == (1, 1, byte)
        assert [found[key] for key in ("slice", "element")] == [element["slice"], element["name"]]
        assert element["x"] is None or (found["x"], found["y"]) == (element["x"], element["y"])


@pytest.mark.parametrize(
    ("spoil", "finding"),
    [
        (lambda p: changed(p, len(p) - 1, 1), r"slice 5, byte \d+, x 64, y 16, element check"),
        (lambda p: [p[0], "xx", *p[2:]], r"slice 0, byte 1, x 0, y 0, element size: A .* B has xx"),
        (lambda p: p[:600], r"slice 1, byte 600, x \d+, y \d+, .*B has no more"),
        (lambda p: [*p, "00"], "frame 1, slice 0, .*A has no more"),
    ],
)
def test_unknown_short_and_long_payloads_are_located(cli, golden, spoil, finding):
    dump(spoil(golden()[1]))
    for other in "payload.hex", "stream.iph":
        status, output, _ = cli(f"compare g/a/{other} sim.hex")
        assert status == 1 and re.search(finding, output), output
    assert cli("compare g/a/decoded.png sim.hex")[0] == 1


@pytest.mark.parametrize("aligned", [False, True])
def test_a_payload_may_come_as_the_words_of_its_bus(cli, golden, aligned):
    data = bytes.fromhex("".join(golden()[1]))
    ends = np.cumsum([int(n, 16) for n in Path("g/a/slice_bytes.hex").read_text().split()])
    parts = [data[a:b] for a, b in zip([0, *ends], ends, strict=False)] if aligned else [data]
    words = [p[at : at + 4].ljust(4, b"?")[::-1].hex() for p in parts for at in range(0, len(p), 4)]
    dump(words)
    assert cli("compare g/a/payload.hex sim.hex")[0] == 0
    for wrong in words[:-1], [*words, words[0]], [bytes.fromhex(w)[::-1].hex() for w in words]:
        dump(wrong)
        assert cli("compare g/a/payload.hex sim.hex")[0] == 1


def test_a_bare_payload_of_another_picture_decodes_and_damage_has_its_own_offset(cli, golden):
    golden()
    other = patterns.pattern("noise", RGB)
    stream = isophote.encode([other] * 2, isophote.Config(slice="64x8", bpp=7.9375))
    Path("other.iph").write_bytes(stream)
    assert cli("run other.iph --out g")[0] == 0
    data = bytearray.fromhex(Path("g/other/payload.hex").read_text())
    Path("sim.bin").write_bytes(data)
    assert cli("decode sim.bin out.png --like g/a --frame 1")[0] == 0
    assert max_error(files.read("out.png"), isophote.decode(stream, frame=1)) == 0
    data[600] ^= 1
    Path("sim.bin").write_bytes(data)
    assert "sim.bin: frame 0, slice 1, byte 0x1fc" in cli("decode sim.bin o.ppm --like g/a")[2]
    Path("sim.bin").write_bytes(data[:-1])
    status, _, error = cli("decode sim.bin o.ppm --like g/a --salvage")
    assert status == 1 and "2 slices lost" in error


def test_slice_lengths_are_compared(cli, golden):
    golden()
    lengths = Path("g/a/slice_bytes.hex").read_text().split()
    dump(f"{int(length, 16):x}" for length in lengths)
    assert cli("compare g/a/slice_bytes.hex sim.hex")[0] == 0
    for wrong in changed(lengths, 5, 2), lengths[:5]:
        dump(wrong)
        status, output, _ = cli("compare g/a/slice_bytes.hex sim.hex")
        assert status == 1 and "frame 0, slice 5" in output


@pytest.mark.parametrize(
    ("text", "command", "cause"),
    [
        ("00\n01\n02\nVCD info\n", "compare g/a/payload.hex sim.hex", "sim.hex: line 4 has 'VCD'"),
        ("0x00\n0x01\n", "compare g/a/payload.hex sim.hex", "leave out the 0x"),
        ("@80000000 00\n", "compare g/a/payload.hex sim.hex", "give the first the address 0"),
        ("1a0\n0b3\n", "decode sim.hex o.png --like g/a --holds payload", "words of 3 digits"),
        ("00\n", "compare sim.hex sim.hex", "sim.hex: has no header. For a dump"),
        ("00\n", "decode sim.hex o.png", "name its golden run with --like"),
        ("00\n", "inspect sim.hex --like g", "did you mean g/a?"),
        ("", "decode g/a/trace.txt o.png", "neither a stream"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(cli, golden, text, command, cause):
    golden(options="--region 1x1+0+0")
    Path("sim.hex").write_text(text)
    status, _, error = cli(command)
    assert status == 2 and cause in error


def test_what_icarus_writes_is_read(cli, golden):
    beats, _ = golden()
    Path("dump.v").write_text(f"""module dump;
      reg [25:0] beats[0:{len(beats) - 1}];
      integer i, text, raw;
      initial begin
        $readmemh("g/a/output.hex", beats);
        $writememh("memory.dat", beats);
        $writememb("bits.dat", beats);
        text = $fopen("text.dat");
        raw = $fopen("raw.dat", "wb");
        for (i = 0; i < {len(beats)}; i = i + 1) begin
          $fdisplay(text, "%0h", beats[i]);
          $fwrite(raw, "%u", beats[i]);
        end
        beats[71][9] = 1'bz;
        $writememh("floating.dat", beats);
      end
    endmodule""")
    subprocess.run(["iverilog", "dump.v"], check=True)
    subprocess.run(["vvp", "a.out"], check=True)
    for name in "memory", "bits", "text", "raw":
        status, output, _ = cli(f"compare g/a/output.hex {name}.dat")
        assert (status, "not compared" in output) == (0, False)
    status, output, _ = cli("compare g/a/output.hex floating.dat")
    assert status == 1 and "x 1, y 1" in output
