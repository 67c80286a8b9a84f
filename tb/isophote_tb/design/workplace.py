"""A build works in a scratch folder. These make the user's files look right from there."""

import filecmp
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from isophote_rtl.front_end import Syntax, Unit
from isophote_rtl.source_files import as_simulators_read

COPIES = "copies"

_STEPS_UP = re.compile(rb'"(?:\./)?((?:\.\./)+|\.\.")')


def readable_unit(syntax: Syntax, folder: Path) -> Unit:
    """The unit itself, or copies under `folder` if a simulator would misread one of its files."""
    unit = syntax.unit
    if not syntax.unreadable_as_saved:
        return unit

    def copied(path: Path) -> Path:
        return folder / COPIES / path.relative_to(path.anchor)

    for place in unit.include_folders:
        copied(place).mkdir(parents=True, exist_ok=True)
    for file in syntax.files:
        copied(file).parent.mkdir(parents=True, exist_ok=True)
        copied(file).write_bytes(as_simulators_read(file.read_bytes()))
    return replace(
        unit,
        files=tuple(map(copied, unit.files)),
        include_folders=(*map(copied, unit.include_folders), *unit.include_folders),
        verilog_2005=frozenset(map(copied, unit.verilog_2005)),
    )


def run_folder(folder: Path, beside: Sequence[Path], sources: Sequence[Path]) -> Path:
    """A new folder under `folder` that shows the current folder's files, then those `beside`.

    A name that the sources spell with `../` is found too.
    """
    steps = [len(up) // 3 for file in sources for up in _STEPS_UP.findall(file.read_bytes())]
    depth = max(steps, default=0)
    path, here = folder.joinpath(*["isophote-run"] * (1 + depth)), Path.cwd()
    path.mkdir(parents=True)
    for level in (path, *path.parents[:depth]):
        _link(level, here, beside)
        here, beside = here.parent, [place.parent for place in beside]
    return path


def _link(target: Path, first: Path | None, others: Sequence[Path]) -> None:
    """Folders of one name are merged. Of files that differ, only that of `first` is shown."""
    entries: dict[str, dict[Path, None]] = defaultdict(dict)
    for place in dict.fromkeys([first, *others] if first else others):
        try:
            for entry in place.iterdir():
                entries[entry.name][entry] = None
        except OSError:
            continue  # the design will say so if it needed anything there
    for name, found in entries.items():
        link, (entry, *rest) = target / name, found
        preferred = entry.parent == first
        if link.exists():
            continue
        if rest and all(path.is_dir() and not path.is_symlink() for path in found):
            link.mkdir()
            _link(link, entry if preferred else None, rest if preferred else [entry, *rest])
        elif preferred or all(_alike(entry, other) for other in rest):
            link.symlink_to(entry)


def _alike(one: Path, other: Path) -> bool:
    return one.is_file() and other.is_file() and filecmp.cmp(one, other, shallow=False)
