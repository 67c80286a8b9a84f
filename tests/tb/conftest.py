import textwrap
from pathlib import Path
from typing import NamedTuple

import pytest

from isophote.cli.main import main

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "own_bench"


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def regress(tmp_path, capsys, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(["regress", "--jobs", "1", *map(str, arguments)])
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def example(tmp_path):
    """Arguments that run the manual's example, with edits to its Verilog or with other tests."""

    def prepare(edits=None, tests=None):
        verilog = (EXAMPLE / "negative.v").read_text()
        for old, new in (edits or {}).items():
            assert old in verilog
            verilog = verilog.replace(old, new)
        bench = (EXAMPLE / "negative_bench.py").read_text()
        if tests is not None:
            bench = bench[: bench.index("@bench_test")] + textwrap.dedent(tests)
        folder = tmp_path / "my design"
        folder.mkdir()
        (folder / "negative.v").write_text(verilog)
        (folder / "negative_bench.py").write_text(bench)
        return ["--rtl", folder, "--bench", folder / "negative_bench.py"]

    return prepare


@pytest.fixture
def put(tmp_path):
    """Writes files, given as {name: text or bytes}, in the folder that `regress` runs in."""

    def write(files):
        for name, contents in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(
                contents.encode() if isinstance(contents, str) else contents
            )

    return write
