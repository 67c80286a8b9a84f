"""Tables and listings, read out of the format's pages so that the pages themselves are tested."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def clause(page, number):
    """The text from a numbered heading to the next heading."""
    text = (DOCS / f"{page}.md").read_text(encoding="utf-8").replace("\N{MINUS SIGN}", "-")
    [body] = re.findall(rf"^#+ {re.escape(number)}\.? .*?(?=^#|\Z)", text, re.M | re.S)
    return body


def tables(page, number):
    """Each table of a clause, as the cells of its rows without the heading and the markup."""
    found = re.findall(r"(?:^\|.*\n)+", re.sub("[*`]", "", clause(page, number)), re.M)
    return [
        [[cell.strip() for cell in row[1:-1].split("|")] for row in table.splitlines()[2:]]
        for table in found
    ]


def listings(page, number):
    """The lines of each fenced block of a clause."""
    return [text.splitlines() for text in clause(page, number).split("```\n")[1::2]]


def integers(text):
    return [int(number) for number in re.findall(r"-?\d+", text)]
