"""The examples of docs/usage.md and the README, run in the order of each page."""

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

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "usage.md").read_text(encoding="utf-8")


def run_command(line):
    if "|" in line:
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        shell = ["bash", "-o", "pipefail", "-c", line]
        return subprocess.run(shell, env=os.environ | {"PATH": path}).returncode
    return main(shlex.split(line, comments=True)[1:])


def run_examples(page):
    """Blocks marked bash are the make targets, which CI runs."""
    isophote.write("photo.png", pattern("texture", PictureFormat(100, 40)))
    form = PictureFormat(100, 40, 8, "ycbcr", "420")
    with frame_writer("clip.y4m", form) as writer:
        for seed in range(2):
            writer.write(pattern("texture", form, seed))
    names = {}
    for language, text in re.findall(r"^```(\w+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if language == "toml":
            Path(text.split()[1]).write_text(text)
        elif language == "python":
            exec(text, names)
        elif language == "sh":
            for line in text.splitlines():
                assert run_command(line) == 0, line


def test_every_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    run_examples(PAGE)
    assert capsys.readouterr().out.endswith("damaged or missing\n")


def test_the_readme_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples((ROOT / "README.md").read_text(encoding="utf-8"))
    assert (tmp_path / "golden" / "photo" / "trace.txt").is_file()


def test_the_page_names_every_option_and_every_public_name():
    assert [name for name in OPTIONS if f"`{flag(name)}`" not in PAGE] == []
    assert [name for name in isophote.__all__ if not re.search(rf"[.`]{name}\b", PAGE)] == []
