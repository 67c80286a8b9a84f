import pytest

import isophote
from isophote.picture.patterns import photograph
from isophote_reports.jobs import code_version
from isophote_reports.journal import Journal
from isophote_reports.report import Report
from isophote_reports.schedule import Schedule
from isophote_reports.sources import Reading, name_paths, survey
from isophote_reports.sweep import read_sweep


@pytest.fixture(scope="session")
def crops():
    """Six different parts of the built-in photograph, 96x64 each."""
    whole = photograph()
    return [whole.crop(140 + 30 * index, 120 + 50 * index, 96, 64) for index in range(6)]


@pytest.fixture
def pictures(tmp_path, crops):
    folder = tmp_path / "pictures"
    folder.mkdir()
    paths = [folder / f"{name}.png" for name in "abc"]
    for path, crop in zip(paths, crops, strict=False):
        isophote.write(path, crop)
    return paths


@pytest.fixture
def sweep_of(tmp_path):
    def read(text, **options):
        (tmp_path / "sweep.toml").write_text(text)
        return read_sweep(tmp_path / "sweep.toml", **options)

    return read


@pytest.fixture
def measure(tmp_path, sweep_of):
    """Runs a sweep as far as its results. It draws nothing, which is what takes the time."""
    journals = []

    def run(paths, text, out="out", processes=1, scheduler=None, peer_rows=(), **reading):
        sweep = sweep_of(text)
        sweep.details.clear()
        how = Reading({}, **reading)
        schedule = Schedule(sweep, [survey(*named, how) for named in name_paths(paths).items()])
        journals.append(Journal(tmp_path / out, code_version()))
        schedule.run(journals[-1], processes, scheduler)
        return Report(schedule, journals[-1], {}, peer_rows)

    yield run
    for journal in journals:
        journal.close()
