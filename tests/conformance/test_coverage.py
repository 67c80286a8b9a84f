"""The frozen streams leave no choice of the format out. The choices come from the model's lists."""

import inspect
import re
from collections import defaultdict
from functools import cache
from itertools import product

import pytest

from isophote.bitstream.source import open_source
from isophote.config import OPTIONS
from isophote.inpaint import body as inpaint_body
from isophote.inspection import Inspection
from isophote.picture.picture import BIT_DEPTHS, CHROMA_SHIFTS
from isophote.spectral import elements as spectral_elements
from isophote.spectral import syntax as spectral_syntax
from isophote.structure.classic import parser as classic_parser
from isophote.structure.classic import trace as classic_trace
from isophote.structure.display import setup as display_setup
from isophote.structure.display import syntax as display_syntax
from tests.coder_cases import CODERS
from tests.conformance import suite
from tests.specification import container, decoder, display_codes

PROFILES = OPTIONS["profile"].choices


def named_in(module):
    """The elements that a module names where it makes them."""
    makers = r'(?:\.field\(|\.colour\(|yield |Element\([^"\n]*)"(\w+)"'
    return set(re.findall(makers, inspect.getsource(module)))


ELEMENTS = {
    "display": {name for name, _ in display_setup.FIELDS} | named_in(display_syntax),
    "classic": {*classic_parser._ELEMENTS} | named_in(classic_trace),
    "inpaint": named_in(inpaint_body),
    "spectral": {*spectral_syntax.ELEMENTS} | named_in(spectral_elements),
}


@cache
def streams(coder):
    parsed = (container.parse(suite.stream_path(n).read_bytes()) for n in suite.read_manifest())
    return [stream for stream in parsed if CODERS[stream["coder"]] == coder]


@cache
def seen(coder):
    """The values of each syntax element, and of each option under its flag."""
    values = defaultdict(set)
    for stream in streams(coder):
        for frame in range(len(stream.frames)):
            with open_source(stream.pack()) as source:
                inspection = Inspection(source, frame)
                for option, value in inspection.header()["config"].items():
                    values[f"--{option}"].add(value)
                for element in inspection.elements(range(len(stream.areas()))):
                    values[element["name"]].add(element["value"])
    return dict(values)


@pytest.mark.parametrize("coder", CODERS)
def test_every_syntax_element(coder):
    assert {name for name in seen(coder) if not name.startswith("--")} == ELEMENTS[coder]


@pytest.mark.parametrize(
    ("coder", "element", "values"),
    [
        ("display", "mode", range(2**display_setup.MODE_BITS)),
        ("display", "lifting", range(2)),
        ("display", "structure", range(8)),
        ("display", "run", range(5)),
        ("display", "index_width", range(5)),
        ("display", "token", range(24)),
        ("display", "token_pair", range(64)),
        ("classic", "structure", range(4)),
        ("classic", "any", range(2)),
        ("classic", "polarity", range(2)),
        ("inpaint", "label", range(3)),
        ("spectral", "mark", range(2)),
    ],
    ids=str,
)
def test_every_value_of_the_elements_that_choose(coder, element, values):
    assert seen(coder)[element] == set(values)


def test_every_prefix_code_of_the_display_profile(monkeypatch):
    used, read_symbol = set(), display_codes.read_symbol

    def noting(read, symbols):
        used.add(id(symbols))
        return read_symbol(read, symbols)

    monkeypatch.setattr(display_codes, "read_symbol", noting)
    for stream in streams("display"):
        decoder.decode(stream.pack())
    assert used == set(
        map(id, [*display_codes.LUMA_CODES.values(), *display_codes.PAIR_CODES.values()])
    )


@pytest.mark.parametrize("coder", CODERS)
def test_every_choice_that_a_header_records(coder):
    codec = "structure" if coder in PROFILES else coder
    for name, option in OPTIONS.items():
        if codec not in option.codecs or name in ("codec", "profile") or not option.choices:
            continue
        if (coder, name) != ("display", "structure"):
            wanted = set(option.choices) - (set() if coder == "display" else {"in-loop"})
            found = seen(coder)[f"--{name}"]
            assert found >= wanted and len(found) == len(wanted) + option.file, name


@pytest.mark.parametrize("coder", PROFILES)
def test_every_scan_in_every_chroma_format_and_turn(coder):
    wide = [s for s in streams(coder) if s["width"] > 3 * 32 and s["slice_columns"] > 3]
    found = {(decoder.CODERS[s["coder"]].Decoder(s).scan, s.coded.chroma) for s in wide}
    assert found == set(product(OPTIONS["scan"].choices, range(len(CHROMA_SHIFTS))))


@pytest.mark.parametrize("coder", CODERS)
def test_every_depth_and_coded_format_and_several_frames(coder):
    assert {stream["bit_depth"] for stream in streams(coder)} == set(BIT_DEPTHS)
    forms = {(container.GREY, 0), (container.RGB, 0), *product([container.YCBCR], range(3))}
    assert {(stream.coded.space, stream.coded.chroma) for stream in streams(coder)} == forms
    assert any(len({frame.parameters for frame in s.frames}) > 1 for s in streams(coder))


def test_every_chroma_conversion():
    found = {(s["space"], s["chroma"], s["coded_chroma"]) for c in CODERS for s in streams(c)}
    from_rgb = product([container.RGB], [0], range(3))
    assert found >= {*from_rgb, *product([container.YCBCR], range(3), range(3))}


def slice_form(stream):
    small = {count <= container.SMALL_SLICE for row in stream.rows() for _, count in row}
    alone = (stream["slice_columns"], stream["slice_rows"]) == (1, 1)
    return (
        "alone" if alone else "mixed" if len(small) == 2 else "small" if True in small else "large"
    )


@pytest.mark.parametrize(
    ("coder", "fixed"),
    [("display", True), ("display", False), ("classic", False), ("spectral", False)],
)
def test_every_form_of_slice(coder, fixed):
    several = [s for s in streams(coder) if bool(s.rate) == fixed and len(s.areas()) > 1]
    assert set(map(slice_form, several)) == {"alone", "small", "large", "mixed"}


@pytest.mark.parametrize(("field", "count"), [("range", 3), ("siting", 4), ("interlace", 5)])
def test_every_value_that_a_header_carries(field, count):
    assert {stream[field] for coder in CODERS for stream in streams(coder)} == set(range(count))
