"""`make freeze` adds, and changes nothing that it was not told to change."""

import json
import shutil

import pytest

from tests.conformance import freeze, suite

NAME = "classic-default"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*.*")}


@pytest.fixture
def folder(tmp_path):
    """A suite of one case."""
    (tmp_path / "streams").mkdir()
    shutil.copy(suite.stream_path(NAME), tmp_path / "streams")
    shutil.copy(suite.FOLDER / "interface.txt", tmp_path)
    (tmp_path / "manifest.json").write_text(
        freeze.manifest_text({NAME: suite.read_manifest()[NAME]})
    )
    return tmp_path


def edit(folder, **keys):
    case = suite.read_manifest(folder)[NAME] | keys
    case = {key: value for key, value in case.items() if value is not None}
    (folder / "manifest.json").write_text(json.dumps({NAME: case}))


def test_a_new_case_and_a_new_name_are_added(folder):
    frozen = contents(folder)
    edit(folder, source=None, stream=None, decoded=None)
    suite.stream_path(NAME, folder).unlink()
    (folder / "interface.txt").write_text("$ isophote encode --bpp VALUE\n")
    assert freeze.main([], folder) == 0
    assert contents(folder) == frozen


@pytest.mark.parametrize("removed", ["nothing", "hashes", "stream"])
def test_a_frozen_case_changes_only_by_name(folder, removed, capsys):
    old = suite.stream_path(NAME, folder).read_bytes()
    edit(folder, frames=["bars"])
    if removed == "hashes":
        edit(folder, source=None, stream=None, decoded=None)
    if removed == "stream":
        suite.stream_path(NAME, folder).unlink()
    before = contents(folder)
    assert freeze.main([], folder) == freeze.main(["--rewrite", "interface"], folder) == 1
    assert NAME in capsys.readouterr().err and contents(folder) == before
    assert freeze.main(["--rewrite", "classic-*"], folder) == 0
    new = suite.stream_path(NAME, folder).read_bytes()
    assert new != old and suite.read_manifest(folder)[NAME]["stream"] == suite.stream_hash(new)


def test_a_public_name_goes_only_on_request(folder, capsys):
    frozen = contents(folder)
    (folder / "interface.txt").write_text("isophote.gone()\n")
    assert freeze.main([], folder) == 1
    assert "isophote.gone()" in capsys.readouterr().err
    assert freeze.main(["--rewrite", "interface"], folder) == 0
    assert contents(folder) == frozen
