import pytest

from isophote import Config, ConfigError, IsophoteWarning

TEXT = '# réglages\nbpp = 7.5\nslice = "32x8"\nchroma = 420\n'


def load(tmp_path, data, **overrides):
    path = tmp_path / "link.toml"
    path.write_bytes(data)
    return Config.from_file(path, **overrides)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        *((mark, name) for mark in ("", "\ufeff") for name in ("utf-8", "utf-16-le", "utf-16-be")),
        ("\ufeff", "utf-32-le"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, mark, encoding, line_end):
    data = (mark + TEXT.replace("\n", line_end)).encode(encoding)
    assert load(tmp_path, data) == Config(bpp=7.5, slice="32x8", chroma="420")


def test_keys_may_be_spelt_as_options_or_as_fields(tmp_path):
    assert load(tmp_path, b"max-error = 2") == load(tmp_path, b"max_error = 2") != Config()


def test_a_comment_in_a_code_page_and_a_number_in_quotes_do_no_harm(tmp_path):
    assert load(tmp_path, '# réglages\nbpp = "7.5"'.encode("cp1252")) == Config(bpp=7.5)


def test_text_in_a_code_page_is_read_with_a_warning_that_names_it(tmp_path):
    with pytest.warns(IsophoteWarning, match="line 2 is not UTF-8, so it is read as Windows-1252"):
        assert load(tmp_path, b'\ncolour = "caf\xe9.hex"').colour == str(tmp_path / "café.hex")


def test_an_empty_file_gets_a_warning(tmp_path):
    with pytest.warns(IsophoteWarning, match="sets no option"):
        assert load(tmp_path, b"") == Config()


def test_overrides_win_and_complete_the_file(tmp_path):
    config = load(tmp_path, b'bpp = 6\nstructure = "shared"', bpp=4, profile="classic")
    assert config == Config(bpp=4, structure="shared", profile="classic")


def test_a_named_file_lies_beside_the_settings(tmp_path):
    assert load(tmp_path, b'colour = "mine.json"').colour == str(tmp_path / "mine.json")
    assert load(tmp_path, b'colour = "klt"').colour == "klt"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'color = "rct"', "unknown key 'color'; did you mean colour"),
        (b"bbp = 8", "did you mean bpp"),
        (b"slice = 32x8", "is not TOML.*line 1"),
        (b"bpp = 7,5", "is not TOML.*line 1"),
        (b"[isophote]\nbpp = 8", r"\[isophote\] is a table"),
        (b"max-error = 1\nmax_error = 2", "given twice"),
        (b"bpp = [6, 8]", "takes a number"),
        (b'\ncolour = "\x81\x8d.json"', "line 2 is not UTF-8, nor .* Windows-1252"),
        (b'colour = "C:\\dir\\a.hex"', "with / or between single quotes"),
        (b"bpp = 8\nmax_error = 1", "--bpp fixes the rate"),
        (b"bpp = " + b"[" * 5000 + b"]" * 5000, "32 deep"),
        (b"bpp = " + b"{a=" * 200 + b"1" + b"}" * 200, "more than 32 deep"),
        (b"a" + b".a" * 200_000 + b" = 1", "nests"),
        (b"#" * (2 << 20), "too large"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_wrong_file_is_refused_by_name(tmp_path, data, message):
    with pytest.raises(ConfigError, match=f"link.toml: .*{message}"):
        load(tmp_path, data)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(ConfigError, match=r"gone\.toml: cannot be read"):
        Config.from_file(tmp_path / "gone.toml")
