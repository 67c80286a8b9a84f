"""Resuming, and the same results wherever the jobs run."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import time
from dataclasses import replace

import pytest

import isophote
from isophote.errors import ConfigError, IsophoteError
from isophote.picture.patterns import pattern
from isophote.picture.picture import PictureFormat
from isophote_reports import cluster, jobs, schedule, workers
from isophote_reports.journal import Journal
from isophote_reports.sources import Reading, survey

SWEEP = 'peers = "none"\nbpp = [4, 6, 8]'


@pytest.fixture
def started(monkeypatch):
    """The jobs that run in this process."""
    seen = []

    def run_job(job):
        seen.append((job.source.name, job.setting.name))
        return jobs.run_job(job)

    monkeypatch.setattr(schedule, "run_job", run_job)
    return seen


def test_an_interrupted_sweep_resumes_without_redoing_work(measure, pictures, started, monkeypatch):
    counting = schedule.run_job

    def interrupted(job):
        if len(started) == 4:
            raise KeyboardInterrupt
        return counting(job)

    monkeypatch.setattr(schedule, "run_job", interrupted)
    with pytest.raises(KeyboardInterrupt):
        measure(pictures, SWEEP)
    monkeypatch.setattr(schedule, "run_job", counting)
    resumed = measure(pictures, SWEEP)
    assert len(started) == len(set(started)) == 9
    assert resumed.results == measure(pictures, SWEEP, out="fresh").results


def test_only_what_changed_runs_again(measure, pictures, crops, started):
    measure(pictures, 'peers = "none"\nbpp = 4')
    started.clear()
    isophote.write(pictures[1], crops[5])
    measure(pictures, 'peers = "none"\nbpp = 4')
    assert started == [("b.png", "bpp=4")]
    measure(pictures[:1], 'peers = "none"\nbpp = [4, 5]')
    assert started[1:] == [("a.png", "bpp=5")]
    measure(pictures[:1], 'peers = "none"\nbpp = 4', noise_db=40)
    assert started[2:] == [("a.png", "bpp=4")]


def test_a_journal_drops_torn_and_damaged_records_and_those_of_other_code(tmp_path):
    with contextlib.closing(Journal(tmp_path, "00aa")) as journal:
        for key in "abc":
            journal[key] = {"psnr": 41.5}
    (file,) = tmp_path.iterdir()
    file.write_bytes(file.read_bytes().replace(b"41.5", b"47.5", 1)[:-3])
    with contextlib.closing(Journal(tmp_path, "00aa")) as journal:
        assert [key in journal for key in "abc"] == [False, True, False]
        journal["c"] = [1]
    with contextlib.closing(Journal(tmp_path, "00aa")) as journal:
        assert (journal["b"], journal["c"]) == ({"psnr": 41.5}, [1])
    with contextlib.closing(Journal(tmp_path, "00bb")) as journal:
        assert "b" not in journal
    assert not file.exists()


def test_a_configuration_that_does_not_suit_a_picture_is_listed(tmp_path, measure, pictures):
    isophote.write(tmp_path / "grey.png", pattern("texture", PictureFormat(40, 20, 8, "grey")))
    sweep = 'peers = "none"\ncolour = "rct"'
    report = measure([pictures[0], tmp_path / "grey.png"], sweep)
    assert list(report.results["colour=rct"]) == ["a.png"]
    assert list(report.unsuited.values()) == [["grey.png"]]
    with pytest.raises(ConfigError, match=r"no configuration suits any picture; grey\.png: .*rct"):
        measure([tmp_path / "grey.png"], sweep)


def test_a_worker_refuses_other_code_and_other_pixels(pictures, crops, sweep_of):
    source = survey("a.png", pictures[0], Reading({}))
    job = schedule.Schedule(sweep_of(SWEEP), [source]).job(source, "bpp=4")
    with pytest.raises(IsophoteError, match="differs from the one that the report began with"):
        jobs.run_job(replace(job, version="0" * 16))
    isophote.write(pictures[0], crops[5])
    with pytest.raises(IsophoteError, match="changed while the report ran"):
        jobs.run_job(job)
    pictures[0].unlink()
    with pytest.raises(IsophoteError, match="every worker must see the same files"):
        jobs.run_job(job)


def test_two_processes_give_the_results_of_one(measure, pictures):
    alone = measure(pictures, SWEEP, out="alone")
    assert measure(pictures, SWEEP, processes=2).results == alone.results


def test_a_worker_process_that_dies_is_a_clear_error():
    with pytest.raises(IsophoteError, match="a worker died"):
        list(workers.run_all(os._exit, [1], 2, None))


class Farm:
    """A real scheduler and its workers, all on loopback."""

    def __init__(self, folder, running):
        self._folder, self._running = folder, running
        (folder / "bare" / "isophote").mkdir(parents=True)
        (folder / "bare/isophote/__init__.py").write_text(
            "raise ModuleNotFoundError('it is absent')"
        )

    def _start(self, program, *words, bare):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *words]
        loopback = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        folder = self._folder / "bare" if bare else self._folder  # first on the module path
        process = self._running.enter_context(subprocess.Popen([*command, *loopback], cwd=folder))
        self._running.callback(process.kill)
        return process

    def scheduler(self, bare=False):
        import distributed

        card = self._folder / "scheduler.json"
        process = self._start("scheduler", "--port=0", f"--scheduler-file={card}", bare=bare)
        while not card.exists() or not card.read_text().rstrip().endswith("}"):
            assert process.poll() is None
            time.sleep(0.05)
        self.address = json.loads(card.read_text())["address"]
        return self._running.enter_context(distributed.Client(self.address, set_as_default=False))

    def worker(self, name, bare=False):
        plain = ["--nthreads=1", "--no-nanny", f"--local-directory={self._folder}"]
        return self._start("worker", self.address, f"--name={name}", *plain, bare=bare)


@pytest.fixture
def farm(tmp_path):
    pytest.importorskip("distributed")
    with contextlib.ExitStack() as running:
        yield Farm(tmp_path, running)


def test_dask_gives_the_local_results_though_a_worker_is_killed(
    measure, pictures, farm, monkeypatch
):
    client, processes = farm.scheduler(), {name: farm.worker(name) for name in "ab"}
    client.wait_for_workers(2, timeout=300)
    sweep = f"bpp = {[4 + step / 4 for step in range(32)]}"
    local = measure(pictures, sweep, out="local")
    killed, store = [], Journal.__setitem__

    def store_and_kill(journal, key, record):
        store(journal, key, record)
        if not killed:
            busy = next(address for address, tasks in client.processing().items() if tasks)
            killed.append(processes[client.scheduler_info()["workers"][busy]["name"]])
            killed[0].kill()

    monkeypatch.setattr(Journal, "__setitem__", store_and_kill)
    farmed = measure(pictures, sweep, scheduler=client.scheduler.address)
    assert killed[0].wait() != 0
    assert farmed.results == local.results


def test_a_scheduler_that_does_not_answer_is_a_clear_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(IsophoteError, match=f"no Dask scheduler answers at {address}"):
            list(workers.run_all(abs, [1], 1, address))


def test_a_scheduler_without_isophote_is_a_clear_error(measure, pictures, farm):
    farm.scheduler(bare=True)
    with pytest.raises(
        IsophoteError, match=r"scheduler at .* cannot import Isophote: it is absent"
    ):
        measure(pictures, SWEEP, scheduler=farm.address)


def test_a_worker_without_isophote_is_a_clear_error_whenever_it_joins(
    measure, pictures, farm, monkeypatch
):
    farm.scheduler()
    late = []
    monkeypatch.setattr(cluster, "say", lambda _: late.append(farm.worker("late", bare=True)))
    with pytest.raises(IsophoteError, match=r"a Dask worker cannot import .*: it is absent"):
        measure(pictures, SWEEP, scheduler=farm.address)
    with pytest.raises(IsophoteError, match=r"worker at tcp://.* cannot import Isophote"):
        measure(pictures, SWEEP, scheduler=farm.address)
    assert late[0].poll() is None


def test_a_sweep_that_has_lost_its_workers_says_so_and_goes_on_with_new_ones(farm, monkeypatch):
    client, first, said = farm.scheduler(), farm.worker("first"), []
    client.wait_for_workers(1, timeout=300)
    monkeypatch.setattr(cluster, "say", lambda text: said.append((text, farm.worker("second"))))
    monkeypatch.setattr(cluster, "_JOBS_AHEAD", 1)
    results = workers.run_all(abs, [-1, -2], 1, farm.address)
    assert next(results) == (-1, 1)
    first.kill()
    assert list(results) == [(-2, 2)]
    assert "lost all the Dask workers" in said[0][0]
