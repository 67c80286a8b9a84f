import errno
import os
import stat
import threading

import pytest

from isophote.atomic import Outputs, atomic_output
from isophote.errors import IsophoteError


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_bytes(b"old")
    return tmp_path / "old"


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "full"), IsophoteError)],
)
def test_a_failure_keeps_the_old_files_and_leaves_no_new_one(tmp_path, old, failure, seen):
    with pytest.raises(seen), Outputs() as outputs:
        with outputs.open(old) as file:
            file.write(b"new")
        with outputs.open(tmp_path / "other"):
            raise failure
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_bytes() == b"old"


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_never_replaced_under_any_name(tmp_path, old, link):
    link(old, tmp_path / "alias")
    with pytest.raises(IsophoteError, match="an input"), atomic_output(tmp_path / "alias", [old]):
        pass
    assert old.read_bytes() == b"old"


def test_replacing_a_file_keeps_its_mode_and_the_links_to_it(tmp_path, old):
    old.chmod(0o640)
    (tmp_path / "link").symlink_to(old)
    with atomic_output(tmp_path / "link") as file:
        file.write(b"new")
        file.flush()
        assert old.read_bytes() == b"old"
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o640)
    assert (tmp_path / "link").is_symlink()


def test_a_fifo_is_written_through(tmp_path):
    fifo, received = tmp_path / "fifo", []
    os.mkfifo(fifo)
    reader = threading.Thread(target=lambda: received.append(fifo.read_bytes()), daemon=True)
    reader.start()
    with atomic_output(fifo) as file:
        file.write(b"data")
    reader.join(30)
    assert received == [b"data"]
    assert fifo.is_fifo()
