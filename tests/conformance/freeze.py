"""Freeze the new cases of manifest.json and the new names of the public interface.

What is frozen already changes only if --rewrite names it.
"""

import argparse
import json
import sys
from fnmatch import fnmatchcase

import isophote
from isophote.atomic import atomic_output
from tests.conformance import interface, suite
from tests.specification import decoder
from tests.specification.notation import Invalid

INTERFACE = "interface"


class Refusal(Exception):
    pass


def manifest_text(manifest):
    """JSON with a line for each key of a case."""

    def entry(name, case):
        keys = ",\n".join(f"    {json.dumps(key)}: {json.dumps(case[key])}" for key in case)
        return f"  {json.dumps(name)}: {{\n{keys}\n  }}"

    return "{\n" + ",\n".join(entry(*item) for item in manifest.items()) + "\n}\n"


def frozen_form(name, case):
    """The stream of a case, and its hashes."""
    try:
        data = suite.encode(case)
        decoded = suite.pictures_hash(isophote.decode_frames(data))
        if suite.samples_hash(decoder.decode(data)) != decoded:
            raise Refusal(f"{name}: the model and the format's pages decode it differently")
    except (isophote.IsophoteError, Invalid) as error:
        raise Refusal(f"{name}: {error}") from None
    source = suite.pictures_hash(suite.source_of(case))
    return data, {"source": source, "stream": suite.stream_hash(data), "decoded": decoded}


def stream_changes(folder, may_rewrite):
    """The new content of each file."""
    manifest, changes, differing = suite.read_manifest(folder), {}, []
    for name, case in manifest.items():
        path, (data, hashes) = suite.stream_path(name, folder), frozen_form(name, case)
        stored = path.read_bytes() if path.exists() else None
        if stored not in (None, data) or any(case.get(k, v) != v for k, v in hashes.items()):
            differing += [] if may_rewrite(name) else [name]
        if stored != data:
            changes[path] = data
        case.update(hashes)
    if differing:
        raise Refusal(f"these frozen cases now come out differently: {' '.join(differing)}")
    return changes | {folder / "manifest.json": manifest_text(manifest).encode()}


def interface_changes(folder, may_rewrite):
    path, lines = folder / "interface.txt", interface.describe()
    lost = set(path.read_text(encoding="utf-8").splitlines()) - lines
    if lost and not may_rewrite(INTERFACE):
        raise Refusal("\n  ".join([f"the {INTERFACE} no longer has:", *sorted(lost)]))
    return {path: "".join(f"{line}\n" for line in sorted(lines)).encode()}


def main(words, folder=suite.FOLDER):
    parser = argparse.ArgumentParser(prog="python -m tests.conformance.freeze", description=__doc__)
    parser.add_argument(
        "--rewrite",
        default="",
        metavar="NAMES",
        help=f"cases that may change, such as 'display-* classic-helix', or {INTERFACE}",
    )
    patterns = parser.parse_args(words).rewrite.split()
    for pattern in patterns:
        if not any(
            fnmatchcase(name, pattern) for name in [*suite.read_manifest(folder), INTERFACE]
        ):
            parser.error(f"no case is called {pattern}")

    def may_rewrite(name):
        return any(fnmatchcase(name, pattern) for pattern in patterns)

    try:
        changes = interface_changes(folder, may_rewrite) | stream_changes(folder, may_rewrite)
    except Refusal as refusal:
        print(f"{refusal}\nNothing was written. See docs/format.md, clause 8.", file=sys.stderr)
        return 1
    for path, content in changes.items():
        if not path.exists() or path.read_bytes() != content:
            print("rewriting" if path.exists() else "adding", path.relative_to(folder))
            with atomic_output(path) as file:
                file.write(content)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
