"""The sign-off kit. The plain model, which shares no code with the writers, judges its streams."""

import json
import random
from pathlib import Path

import numpy as np
import pytest

import isophote
from isophote import reference
from isophote.bitstream.payload import to_stream
from isophote.cases import kit
from isophote.cases.container import seal_frames
from isophote.cases.display.author import Author
from isophote.cases.display.legal import LegalPackets
from isophote.cases.illegal import IllegalCases
from isophote.cases.profile import Frame
from isophote.cli.main import main
from isophote.picture.picture import PictureFormat
from isophote.structure.display.band import make_setup

DOCS = Path(__file__).parents[3] / "docs"
KITS = {
    "display": "--size 64x8 --slice 32x8 --bpp 6",
    "classic": "--size 40x16 --slice 64x8 --profile classic --ttp 2 --bit-depth 10 --chroma 420",
}


@pytest.fixture(scope="module", params=KITS)
def cases(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    assert main(["cases", "--out", str(folder), *KITS[request.param].split()]) == 0
    return folder


def test_every_bin_is_reached_or_too_long_for_the_rate(cases):
    rows = {
        row["group"]: row for row in json.loads((cases / "coverage.json").read_text())["coverage"]
    }
    for row in rows.values():
        assert row["reached"] + len(row["out_of_reach"]) == row["bins"] > 0
    if "pair code" in rows:
        assert (rows["luma code"]["reached"], rows["pair code"]["reached"]) == (14 * 24, 17 * 64)
        assert list(rows["plain"]["out_of_reach"]) == [f"width 8 in channel {c}" for c in range(3)]
    else:
        assert (rows["ladder"]["reached"], rows["gpac_shift"]["reached"]) == (2 * 15, 16)


def test_the_plain_model_decodes_legal_cases_to_their_expected_output(cases):
    for folder in (cases / "legal").iterdir():
        stream = (folder / "stream.iph").read_bytes()
        expected = isophote.read_frames(next(folder.glob("decoded.*")))
        for ours, theirs in zip(reference.decode_frames(stream), expected, strict=True):
            assert all(map(np.array_equal, ours.planes, theirs.planes))
        assert main(["compare", str(folder / "output.hex"), str(folder / "stream.iph")]) == 0


def test_the_plain_model_refuses_each_illegal_case_and_each_names_its_clause(cases):
    folders = list((cases / "illegal").iterdir())
    assert len(folders) > 50
    for folder in folders:
        with pytest.raises(isophote.StreamError):
            list(reference.decode_frames((folder / "stream.iph").read_bytes()))
        fault = json.loads((folder / "manifest.json").read_text())["fault"]
        page, clause = fault["clause"].split()
        path = DOCS / page if page == "format.md" else DOCS / "format" / page
        assert f"# {clause} " in path.read_text()
        assert fault["decoder_should"] in (folder / "fault.txt").read_text()


def test_a_fault_in_a_slice_costs_that_slice_alone(cases):
    for folder in (cases / "illegal").iterdir():
        damaged = json.loads((folder / "manifest.json").read_text())["fault"]["damaged_slices"]
        if damaged and not folder.name.startswith("slice-"):
            (_, losses), *later = isophote.salvage(folder / "stream.iph")
            assert [index for loss in losses for index in loss.slices] == damaged
            assert not any(losses for _, losses in later)


def test_compare_leaves_a_damaged_slices_pixels_open_and_no_others(cases, tmp_path):
    golden = cases / "illegal" / "crc-8" / "output.hex"
    beats = golden.read_text().split()
    for index, status in (5, 0), (len(beats) - 5, 1):
        wrong = [*beats[:index], f"{int(beats[index], 16) ^ 1:x}", *beats[index + 1 :]]
        (tmp_path / "sim.hex").write_text("\n".join(wrong))
        assert main(["compare", str(golden), str(tmp_path / "sim.hex")]) == status


GREY = "cases --size 32x8 --space grey --max-error 0 --out"


def test_an_empty_bin_fails_and_so_does_an_illegal_case_that_decodes(tmp_path, monkeypatch, capsys):
    codes = LegalPackets.codes
    monkeypatch.setattr(LegalPackets, "codes", lambda self: iter(list(codes(self))[:1]))
    monkeypatch.setattr(Author, "faulty", lambda self, _: self.least())
    assert main([*GREY.split(), str(tmp_path)]) == 1
    output = capsys.readouterr().out
    assert (
        "EMPTY: luma code: symbol" in output and "NOT REFUSED by the model: palette-index" in output
    )


def test_a_later_kit_is_the_same_and_removes_the_cases_that_it_lacks(tmp_path):
    def contents(folder):
        return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}

    assert (
        main(
            [
                *GREY.replace("--max-error 0", "--profile classic --ttp 1").split(),
                str(tmp_path / "a"),
            ]
        )
        == 0
    )
    for name in "ab":
        assert main([*GREY.split(), str(tmp_path / name)]) == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


@pytest.mark.parametrize(
    ("form", "options"),
    [
        (PictureFormat(32, 8, 12), {"max_error": 9, "scan": "meander"}),
        (PictureFormat(32, 8, 10, "ycbcr", "420"), {"ttp": 1, "scan": "helix"}),
    ],
)
def test_a_writer_knows_the_samples_that_its_packet_decodes_to(form, options):
    profile = kit.profile_for(isophote.Config(slice="32x8", **options), form, 0)
    coder, parameters = profile.pipeline.coder, profile.sound().parameters
    setup = make_setup(coder.header, coder.layout, coder.header.ladder(parameters))
    packets = list(Author(setup, random.Random(0)).corners())
    frames = [Frame(parameters, [packet.to_bytes(packet.size)]) for packet in packets]
    stream = to_stream(profile.pipeline.header, seal_frames(profile.pipeline.header, frames))
    for packet, picture in zip(packets, isophote.decode_frames(stream), strict=True):
        planes = [picture.planes[plane] for plane in coder.channel_order()]
        for samples, at in zip(packet.samples, setup.paths[0], strict=True):
            places = [(at["y"] >> down, at["x"] >> across) for across, down in form.plane_shifts]
            assert (
                samples
                == [plane[place] for plane, place in zip(planes, places, strict=True)][
                    : len(samples)
                ]
            )


def test_planes_that_leave_codes_unused_get_a_case_for_an_amplitude_too_high():
    profile = kit.profile_for(isophote.Config(colour="rct"), PictureFormat(32, 8), 0)
    cases = {case.rule.name: case for case in IllegalCases(profile)}
    assert "amplitude-0" not in cases
    for name in "amplitude-1", "palette-amplitude-2":
        with pytest.raises(isophote.StreamError, match="amplitude"):
            list(reference.decode_frames(cases[name].stream))


def test_other_codecs_are_refused_and_nothing_is_written(tmp_path, capsys):
    assert (
        main(["cases", "--size", "32x8", "--codec", "inpaint", "--out", str(tmp_path / "a")]) == 2
    )
    assert "--codec structure" in capsys.readouterr().err and not (tmp_path / "a").exists()
