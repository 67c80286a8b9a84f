"""Format version 1 is frozen: these streams and stored files mean the same in every release."""

import tomllib

import pytest

import isophote
from isophote import Config
from isophote.cli.main import main
from isophote.config import OPTIONS
from tests.conformance import suite
from tests.specification import colour, container, decoder

MANIFEST = suite.read_manifest()
CONFIG_FILES = sorted(suite.INPUTS.glob("*.toml"))
each_case = pytest.mark.parametrize("name", MANIFEST)


def stored(name):
    return suite.stream_path(name).read_bytes()


def test_the_stored_streams_are_those_of_the_manifest():
    paths = (suite.FOLDER / "streams").iterdir()
    found = {path.stem: suite.stream_hash(path.read_bytes()) for path in paths}
    assert found == {name: case.get("stream") for name, case in MANIFEST.items()}


@each_case
def test_the_decoder_gives_the_frozen_pictures(name):
    case, pictures = MANIFEST[name], list(isophote.decode_frames(stored(name)))
    assert suite.pictures_hash(pictures) == case["decoded"]
    for picture, source in zip(pictures, suite.source_of(case), strict=True):
        assert (picture.format, picture.format.video) == (source.format, source.format.video)


@each_case
def test_the_pages_give_the_frozen_pictures(name):
    assert suite.samples_hash(decoder.decode(stored(name))) == MANIFEST[name]["decoded"]


@each_case
def test_the_encoder_gives_the_frozen_stream(name):
    case = MANIFEST[name]
    assert suite.pictures_hash(suite.source_of(case)) == case["source"], "a pattern has changed"
    assert suite.encode(case) == stored(name)


@pytest.mark.parametrize("path", CONFIG_FILES, ids=lambda path: path.name)
def test_a_stored_config_file_gives_the_stream_of_its_name(path):
    source = suite.source_of(MANIFEST[path.stem])
    assert isophote.encode(source, Config.from_file(path)) == stored(path.stem)


def test_the_stored_config_files_use_every_key():
    tables = [tomllib.loads(path.read_text(encoding="utf-8")) for path in CONFIG_FILES]
    assert {key.replace("-", "_") for table in tables for key in table} == set(OPTIONS)


@pytest.mark.parametrize("name", ["display-transform-file", "classic-transform-file"])
def test_a_stored_transform_file_is_read_as_its_page_says(name):
    text = (suite.INPUTS / MANIFEST[name]["options"]["colour"]).read_text(encoding="utf-8")
    stream = container.parse(stored(name))
    carried = decoder.CODERS[stream["coder"]].Decoder(stream).colour.transform
    assert colour.read_file(text) == carried


LATER = [b"\x89IPH\x02", b"\x89IPH\x02" + stored("display-default")[5:], b"\x89IPH\xff" + bytes(99)]


@pytest.mark.parametrize("data", LATER, ids=["signature", "whole", "unknown layout"])
def test_a_later_version_is_refused_by_name(data, tmp_path, capsys):
    reason = f"format version {data[4]}, but this release reads version 1; upgrade Isophote"
    readers = isophote.decode_frames, isophote.salvage, isophote.Decoder().feed
    for read in readers:
        with pytest.raises(isophote.StreamError, match=reason):
            list(read(data))
    path, output = tmp_path / "later.iph", tmp_path / "out.png"
    path.write_bytes(data)
    for words in (["decode", path, output], ["inspect", path], ["compare", path, path]):
        assert main(list(map(str, words))) == 2
        assert reason in capsys.readouterr().err
    assert not output.exists()


def test_a_later_transform_file_is_refused_by_name(tmp_path):
    text = (suite.INPUTS / "transform.hex").read_text(encoding="utf-8")
    path = tmp_path / "later.hex"
    path.write_text(text.replace("49504c54 00000001", "49504c54 00000002"))
    with pytest.raises(isophote.ConfigError, match="version 2"):
        isophote.encode(suite.source_of(MANIFEST["display-default"]), Config(colour=path))
