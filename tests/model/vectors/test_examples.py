"""The examples of the pages on pictures and golden runs, run in order."""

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


@pytest.mark.parametrize("page", ["pictures.md", "golden-runs.md"])
def test_the_examples_work(cli, page):
    write_inputs()
    blocks = re.findall(r"```(sh|python)\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)
    assert {language for language, _ in blocks} == {"sh", "python"}
    for language, text in blocks:
        if language == "python":
            exec(text, {})
        elif "ffmpeg" not in text:
            if "dump.txt" in text:
                shutil.copy("golden/text/trace.txt", "dump.txt")
            for line in text.splitlines():
                status, _, error = cli(line.partition("#")[0].removeprefix("isophote"))
                assert status == 0, f"{line}: {error}"
