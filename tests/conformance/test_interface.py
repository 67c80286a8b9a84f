"""The public names, their signatures and the commands' flags are those of interface.txt."""

import re

from tests.conformance import interface, suite
from tests.specification.pages import DOCS


def test_the_interface_is_the_frozen_one():
    frozen = set((suite.FOLDER / "interface.txt").read_text(encoding="utf-8").splitlines())
    present = interface.describe()
    assert not frozen - present, "users' programs rely on these"
    assert not present - frozen, "these become promises; `make freeze` records them"


def test_the_manual_imports_only_public_names():
    imported = set()
    for page in [*DOCS.rglob("*.md"), *DOCS.rglob("*.py"), DOCS.parent / "README.md"]:
        text = page.read_text(encoding="utf-8")
        for module, names in re.findall(r"^from (isophote\S*) import (.*)", text, re.M):
            imported |= {(module, name) for name in names.split(", ")}
    assert imported and imported <= set(interface.public_names())
