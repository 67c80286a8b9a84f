import numpy as np
import pytest

import isophote
from isophote import PictureFormat
from isophote.picture.files import write
from isophote.picture.patterns import photograph
from isophote_reports.studies import display

PICTURE = photograph(PictureFormat(64, 16))


@pytest.fixture
def table(tmp_path, capsys):
    write(tmp_path / "a.png", PICTURE)
    peers = tmp_path / "peers.csv"
    peers.write_text("picture,codec,setting,bpp,psnr_db,max_error\na.png,Peer,8 bpp,8,80,3\n")

    def run(name):
        display.main([name, str(tmp_path / "a.png"), "--peers", str(peers)])
        return [line.strip("| ").split(" | ") for line in capsys.readouterr().out.splitlines()]

    return run


def test_a_row_is_of_the_real_stream_and_a_peer_counts_as_70_db_at_most(table):
    stream = isophote.encode(PICTURE, isophote.Config(bpp=4))
    errors = isophote.decode(stream).to_array() - PICTURE.to_array().astype(float)
    db = f"{10 * np.log10(255**2 / np.square(errors).mean()):.2f}"
    rows = table("targets")
    assert rows[2][2:] == [f"{len(stream) / 128:.2f}", db, db, f"{abs(errors).max():.0f}"]
    assert rows[-1] == ["Peer", "8 bpp", "8.00", "70.00", "80.00", "3"]


@pytest.mark.parametrize("name", display.TABLES)
def test_each_table_has_a_cell_under_every_heading(table, name):
    headings, _, *rows = table(name)
    assert rows and {len(row) for row in rows} == {len(headings)}
