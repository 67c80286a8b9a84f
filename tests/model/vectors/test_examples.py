"""The examples of the pages on pictures, golden runs and traces, run in order."""

import re
import shutil
from pathlib import Path

import pytest

from isophote.picture import files, patterns
from isophote.picture.picture import PictureFormat

DOCS = Path(__file__).parents[3] / "docs"


def write_inputs():
    Path("pictures").mkdir()
    files.write("pictures/a.png", patterns.pattern("texture", PictureFormat(40, 9)))
    files.write("clip.y4m", patterns.pattern("texture", PictureFormat(40, 9, 8, "ycbcr", "420")))
    Path("capture.yuv").write_bytes(bytes(1920 * 1080 * 3))
    Path("fb.raw").write_bytes(bytes(5504 * 768))
    Path("model.yuv").write_bytes(bytes(1920 * 1080 * 3 // 2))
    Path("chip.nv12").write_bytes(bytes(2048 * 1080 * 3 // 2))


@pytest.mark.parametrize("page", ["pictures.md", "golden-runs.md", "traces.md"])
def test_the_examples_work(cli, page):
    write_inputs()
    blocks = re.findall(r"```(sh|python)\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)
    assert "sh" in dict(blocks)
    for language, text in blocks:
        if language == "python":
            exec(text, {})
        elif "ffmpeg" not in text:
            if "dump.txt" in text:
                shutil.copy("golden/text/trace.txt", "dump.txt")
                shutil.copy("golden/text/output.hex", "sim.hex")
                payload = bytes.fromhex(Path("golden/text/payload.hex").read_text())
                Path("payload.bin").write_bytes(payload)
            for line in text.splitlines():
                status, _, error = cli(line.partition("#")[0].removeprefix("isophote"))
                assert status == 0, f"{line}: {error}"


@pytest.mark.parametrize("profile", ["display", "classic"])
def test_the_manual_defines_each_signal_of_each_trace_in_order(cli, profile):
    write_inputs()
    section = (DOCS / "traces.md").read_text().split(f"of the {profile} profile")[1].split("##")[0]
    rows = re.findall(r"^\| `(\w+\.\w+)` \|(.*)", section, re.MULTILINE)
    for given, other in ("pictures/a.png", "decoder"), ("a/stream.iph", "encoder"):
        options = f"--profile {profile} --ttp 2" if other == "decoder" else ""
        assert cli(f"run {given} --out . --region 1x1+0+0 {options}")[0] == 0
        names = Path(Path(given).stem, "trace.txt").read_text().partition("\n")[0].split()[5:]
        assert names == [name for name, meaning in rows if f"{other} only" not in meaning]
