"""A decoder's sign-off kit for one configuration: its folders, and what they were found to hold."""

import contextlib
import json
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from isophote.atomic import PathName, atomic_output
from isophote.bitstream.payload import to_stream
from isophote.bitstream.reader import Reader
from isophote.bitstream.source import open_source
from isophote.cases.classic.profile import ClassicProfile
from isophote.cases.container import seal_frames
from isophote.cases.coverage import Row
from isophote.cases.display.profile import DisplayProfile
from isophote.cases.illegal import IllegalCases
from isophote.cases.profile import Profile
from isophote.config import Config
from isophote.errors import ConfigError
from isophote.picture.picture import PictureFormat
from isophote.pipeline import Pipeline
from isophote.vectors import manifest
from isophote.vectors.folder import STREAM
from isophote.vectors.golden import RunOptions, stream_run

LEGAL, ILLEGAL = "legal", "illegal"
_PROFILES = {"display": DisplayProfile, "classic": ClassicProfile}


@dataclass(frozen=True)
class Kit:
    legal: dict[str, int]  # the frames of each case
    illegal: dict[str, str | None]  # the model's refusal of each; None if it took the stream
    coverage: list[Row]

    @property
    def complete(self) -> bool:
        return all(self.illegal.values()) and not any(row.empty for row in self.coverage)


def profile_for(config: Config, form: PictureFormat, seed: int) -> Profile:
    if config.codec != "structure":
        raise ConfigError(f"there are cases for --codec structure only, not for {config.codec}")
    pipeline = Pipeline.for_source(config, form)
    return _PROFILES[pipeline.header.coder](pipeline, random.Random(seed))


def measure_stream(profile: Profile, path: Path) -> None:
    """Count what a file holds in the profile's coverage."""
    with open_source(path) as source:
        reader = Reader(source)
        while located := reader.locate():
            profile.measure(located.loaded(source))


def _remove_stale(folder: Path, current: Sequence[str]) -> None:
    """Take away the cases of an earlier kit that this one lacks, unless they were edited."""
    for case in folder.iterdir():
        if case.name not in current and manifest.read(case).keys() & {
            manifest.CASE,
            manifest.FAULT,
        }:
            unchanged = manifest.unchanged_files(case)
            if len(unchanged) == len(manifest.read(case).get("files", ())):
                for path in *unchanged, case / manifest.NAME:
                    path.unlink()
                with contextlib.suppress(OSError):  # the user keeps something else in it
                    case.rmdir()


def write_kit(
    out: Path,
    form: PictureFormat,
    options: RunOptions,
    seed: int = 0,
    advance: Callable[[int], object] = lambda _: None,
) -> Kit:
    """Write `out/legal/*` and `out/illegal/*`. `advance` is told of each case that is done."""
    profile, legal, illegal = profile_for(options.config, form, seed), {}, {}
    header, protected = profile.pipeline.header, options.protected
    for name, purpose, frames in profile.legal():
        stream, folder = to_stream(header, seal_frames(header, frames)), out / LEGAL / name
        notes = {manifest.CASE: {"purpose": purpose, "seed": seed}}
        legal[name] = stream_run(stream, folder, options, notes=notes)["frames"]
        measure_stream(profile, folder / STREAM)
        advance(1)
    cases = IllegalCases(profile)
    for case in cases:
        illegal[case.rule.name] = cases.write(case, out / ILLEGAL / case.rule.name, protected)
        advance(1)
    _remove_stale(out / LEGAL, list(legal))
    _remove_stale(out / ILLEGAL, list(illegal))
    kit = Kit(legal, illegal, list(profile.coverage.rows()))
    _write_summary(out / "coverage.json", kit, protected)
    return kit


def _write_summary(path: Path, kit: Kit, protected: Sequence[PathName]) -> None:
    rows = [row._asdict() for row in kit.coverage]
    record = {"complete": kit.complete, LEGAL: kit.legal, ILLEGAL: kit.illegal, "coverage": rows}
    with atomic_output(path, protected) as file:
        file.write(json.dumps(record, indent=2).encode() + b"\n")
