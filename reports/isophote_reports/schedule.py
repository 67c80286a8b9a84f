"""Turns a sweep into jobs, and runs those that the journal lacks."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence

from isophote.cli.console import counted, progress, say
from isophote_reports.jobs import Job, code_version, context_of, run_job
from isophote_reports.journal import Journal
from isophote_reports.perceptual import flip_installed
from isophote_reports.setting import Setting
from isophote_reports.sources import Source
from isophote_reports.sweep import Sweep
from isophote_reports.workers import run_all


def _coders_in_turn(settings: Sequence[Setting]) -> list[Setting]:
    """So that on a cold cache the workers compile different codecs, not all the same one."""
    queues: dict[str, list[Setting]] = {}
    for setting in settings:
        queues.setdefault(setting.coder, []).append(setting)
    return [each for turn in itertools.zip_longest(*queues.values()) for each in turn if each]


class Schedule:
    """Every picture under every configuration. Jobs are made as they are needed."""

    def __init__(self, sweep: Sweep, sources: Sequence[Source]) -> None:
        self.sweep, self.sources = sweep, sources
        self._contexts = {name: context_of(setting) for name, setting in sweep.settings.items()}
        self._flip = flip_installed()

    def job(self, source: Source, configuration: str) -> Job:
        detail = self.sweep.details.get(configuration)
        return Job(
            source,
            self.sweep.settings[configuration],
            code_version(),
            self._contexts[configuration],
            distributions=bool(detail),
            flip=bool(detail and detail.maps and self._flip),
            maps=bool(detail and detail.maps),
            structure=bool(detail and source is self.sources[0]),
        )

    def __iter__(self) -> Iterator[Job]:
        settings = _coders_in_turn(list(self.sweep.settings.values()))
        return (self.job(source, setting.name) for source in self.sources for setting in settings)

    def run(self, journal: Journal, processes: int, scheduler: str | None) -> None:
        total = len(self.sources) * len(self.sweep.settings)
        done = sum(job.key in journal for job in self)
        configurations = counted(len(self.sweep.settings), "configuration")
        later = f"{done:,} of {total:,} results are kept from an earlier run"
        say(
            f"{counted(len(self.sources), 'picture')}, {configurations}; "
            + (later if done else "a codec's first use compiles its kernels")
        )
        if done == total:
            return
        waiting = (job for job in self if job.key not in journal)
        finished = run_all(run_job, waiting, min(processes, total - done), scheduler)
        with progress("results", total - done) as advance, contextlib.closing(finished):
            for job, record in finished:
                journal[job.key] = record
                advance(1)
