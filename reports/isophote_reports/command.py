"""What `isophote report` does. Everything that can be refused is read before any coding."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from isophote.atomic import PathName
from isophote.cli.console import counted, progress, say
from isophote.cli.options import read_options_from
from isophote.config_file import read_text
from isophote.errors import PictureError
from isophote.picture.files import files_of, find_pictures
from isophote_reports.folder import PAGE, check_folder, write_folder
from isophote_reports.gate import read_baseline, regressions
from isophote_reports.jobs import code_version
from isophote_reports.journal import Journal
from isophote_reports.peer_table import read_peer_table
from isophote_reports.report import Report
from isophote_reports.schedule import Schedule
from isophote_reports.sources import Reading, Source, name_paths, survey, without_path
from isophote_reports.sweep import BUILT_IN, read_sweep
from isophote_reports.viewing import Viewing
from isophote_reports.workers import all_cores

_MOST_LINES = 40  # of regressions on the terminal; the page has them all


def run(args: argparse.Namespace) -> int:
    sweep_file = args.sweep or BUILT_IN / ("quick.toml" if args.quick else "default.toml")
    sweep = read_sweep(sweep_file, figure_7=args.noise_db is not None)
    if args.print_sweep:
        sys.stdout.buffer.write(read_text(sweep_file).encode())  # TOML is UTF-8 in any locale
        return 0
    peer_rows = [row for path in args.peers for row in read_peer_table(path)]
    baseline = args.baseline and read_baseline(
        args.baseline, args.noise_db, args.tolerance_db, args.tolerance_percent
    )
    paths = find_pictures(args.inputs)
    inputs: list[PathName] = [sweep_file, *args.peers, *filter(None, [args.baseline])]
    inputs += [file for path in paths for file in files_of(path)]
    inputs += [file for setting in sweep.settings.values() for file in setting.files]
    check_folder(args.out, inputs)
    reading = Reading(
        read_options_from(args), args.frames, args.noise_db, Viewing(args.matrix, args.range)
    )
    sources, unreadable = _survey_all(paths, reading)
    with closing(Journal(args.out, code_version())) as journal:
        schedule = Schedule(sweep, sources)
        schedule.run(journal, args.jobs or all_cores(), args.scheduler)
        report = Report(schedule, journal, unreadable, peer_rows)
        worse = list(regressions(baseline, report)) if baseline else None
        write_folder(args.out, report, worse, inputs)
    _print_outcome(report, args.out)
    if worse is not None:
        _print_gate(worse, len(baseline.results), args.baseline)
    return 1 if worse else 0


def _survey_all(paths: list[Path], reading: Reading) -> tuple[list[Source], dict[str, str]]:
    """The pictures that can be read, and for each of the others the reason."""
    sources, unreadable = [], {}
    named = name_paths(paths)
    with progress("pictures", len(named)) as advance:
        for name, path in named.items():
            try:
                sources.append(survey(name, path, reading))
            except PictureError as error:
                unreadable[name] = without_path(error, path)
            advance(1)
    problems = [f"{name}: {reason}" for name, reason in unreadable.items()]
    if not sources:
        raise PictureError(("no picture can be read; " if problems[1:] else "") + problems[0])
    for problem in problems:
        say(f"warning: left out {problem}")
    return sources, unreadable


def _print_outcome(report: Report, folder: Path) -> None:
    for note in report.notes:
        say(f"warning: {note}")
    if unsuited := sum(map(len, report.unsuited.values())):
        cases = counted(unsuited, "case")
        say(f"warning: in {cases} the options do not suit the picture; the page says why")
    for configuration, detail in report.sweep.details.items():
        if mean := report.summaries.get(configuration):
            lossy = (
                f"mean {mean.psnr:.2f} dB, worst {mean.worst_psnr:.2f} dB ({mean.worst_picture}), "
                f"worst error {mean.max_error}"
            )
            quality = lossy if mean.worst_picture else "lossless"
            print(f"{detail.name}: {mean.bpp:.2f} bpp, {quality}")
    print(folder / PAGE)


def _print_gate(worse: list[str], compared: int, baseline: Path) -> None:
    if not worse:
        print(f"no worse than {baseline} in {counted(compared, 'result')}")
        return
    print(f"WORSE than {baseline}:")
    for line in worse[:_MOST_LINES]:
        print(f"  {line}")
    if len(worse) > _MOST_LINES:
        print(f"  and {len(worse) - _MOST_LINES:,} more, which the page lists")
