"""The examples of docs/usage.md, run in the order of the page."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import isophote
from isophote import PictureFormat
from isophote.cli.main import main
from isophote.config import OPTIONS, flag
from isophote.picture.files import frame_writer
from isophote.picture.patterns import pattern

PAGE = (Path(__file__).parents[2] / "docs" / "usage.md").read_text(encoding="utf-8")


def run_command(line):
    if "|" in line:
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        shell = ["bash", "-o", "pipefail", "-c", line]
        return subprocess.run(shell, env=os.environ | {"PATH": path}).returncode
    return main(shlex.split(line, comments=True)[1:])


def test_every_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    isophote.write("photo.png", pattern("texture", PictureFormat(100, 40)))
    form = PictureFormat(100, 40, 8, "ycbcr", "420")
    with frame_writer("clip.y4m", form) as writer:
        for seed in range(2):
            writer.write(pattern("texture", form, seed))
    names = {}
    for language, text in re.findall(r"^```(\w+)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL):
        if language == "toml":
            Path(text.split()[1]).write_text(text)
        elif language == "python":
            exec(text, names)
        else:
            for line in text.splitlines():
                assert run_command(line) == 0, line
    assert capsys.readouterr().out.endswith("damaged or missing\n")


def test_the_page_names_every_option_and_every_public_name():
    assert [name for name in OPTIONS if f"`{flag(name)}`" not in PAGE] == []
    assert [name for name in isophote.__all__ if not re.search(rf"[.`]{name}\b", PAGE)] == []
