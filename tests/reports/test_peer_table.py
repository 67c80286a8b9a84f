import math
from pathlib import Path

import pytest

from isophote.errors import ConfigError, IsophoteWarning
from isophote.picture.picture import PictureFormat
from isophote_reports.curves import Result
from isophote_reports.peer_table import PeerRow, peer_curves, read_peer_table
from isophote_reports.sources import Reading, Source, name_paths

HEADER = "set,picture,codec,setting,bpp,psnr_db,max_error\n"
PLAIN = HEADER + 'photos,a.png,"Link, small",8 bpp,8,45.125,12\nphotos,a.png,Zip,best,9.5,inf,0\n'
ROWS = [
    PeerRow("photos", "a.png", "Link, small", "8 bpp", Result(8, 45.125, 12)),
    PeerRow("photos", "a.png", "Zip", "best", Result(9.5, math.inf, 0)),
]


def read(tmp_path, data):
    (tmp_path / "peers.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_peer_table(tmp_path / "peers.csv")


@pytest.mark.parametrize(
    "data",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        "Peers, spring run\n\n" + PLAIN + ",,,,,,\n\n",
        PLAIN + PLAIN,
        PLAIN.replace(" ", "\N{NO-BREAK SPACE}"),
        "sep=;\nSet;Picture;Codec;Setting;BPP;PSNR (dB);Max error;Remark\n"
        "photos;a.png;Link, small;8 bpp;8;45,125;12;x\nphotos;a.png;Zip;best;9,5;Lossless;0;\n",
        "bpp\tpsnr_db\tmax_error\tset\tpicture\tcodec\tsetting\n"
        "8.0\t 45.125 \t12.0\tphotos\ta.png\tLink, small\t8 bpp\n"
        "9.5\tINF\t0\tphotos\ta.png\tZip\tbest",
    ],
    ids=["plain", "excel", "utf-16", "titled", "joined", "nbsp", "continental", "reordered"],
)
def test_the_table_reads_the_same_however_it_was_saved(tmp_path, data):
    assert read(tmp_path, data) == ROWS


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "no header names picture"),
        (HEADER.replace("bpp", "rate"), "no header names bpp;"),
        (HEADER.replace("set,", "bpp,"), "two bpp columns"),
        (HEADER, "no rows"),
        (HEADER + "s,a,Link, small,8,8,45,1", "line 2: has more cells"),
        (HEADER + "s,a,c,8,8", "line 2: has no psnr_db"),
        (HEADER + "\ns,a,c,8,eight,45,1", "line 3: bpp is 'eight'"),
        (HEADER + "s,a,c,8,8,nan,1", "psnr_db is 'nan'"),
        (HEADER + "s,a,c,8,8,45125,1", "from 0 to 300"),
        (HEADER + "s,a,c,8,0,45,1", "bpp is 0"),
        (HEADER + "s,a,c,8,8,45,1.024", "thousands or a fraction"),
        (HEADER + "s,a,c,8,8,inf,3", "lossless is 0 and inf"),
        (HEADER + "s,a,c,8,8,45,1\ns,a,c,8,8,46,1", "line 3: repeats"),
        ((HEADER + "s,、,c,8,8,45,1").encode("cp932"), "line 2 is not UTF-8, nor .* Windows-1252"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_line(tmp_path, data, cause):
    with pytest.raises(ConfigError, match=cause):
        read(tmp_path, data)


def matched(paths, sets):
    sources = [
        Source(name, path, Reading({}), PictureFormat(1, 1), 1, "", ())
        for name, path in name_paths(map(Path, paths)).items()
    ]
    rows = [PeerRow(name, "a.png", "c", "s", Result(8, psnr, 1)) for name, psnr in sets.items()]
    results = peer_curves(rows, sources)[1].get("c [s]", {})
    return {picture: result.psnr for picture, result in results.items()}


def test_rows_match_by_name_and_namesakes_by_their_folder():
    assert matched(["copy/a.png", "copy/b.png"], {"day": 40}) == {"a.png": 40}
    assert matched(["night/a.png"], {"day": 40, "night": 30}) == {"a.png": 30}
    assert matched(["day/a.png", "night/a.png"], {"day": 40}) == {"day/a.png": 40}
    assert matched(["copy/a.png"], {"day": 40, "night": 30}) == {}


def test_a_table_that_excel_saved_in_a_code_page_is_read_with_a_warning(tmp_path):
    with pytest.warns(IsophoteWarning, match="read as Windows-1252"):
        (row,) = read(tmp_path, (HEADER + "s,café.png,c,8,8,45,1").encode("cp1252"))
    assert row.picture == "café.png"
