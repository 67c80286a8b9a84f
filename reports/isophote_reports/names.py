"""Users' names, made fit to stand as text in a page, a figure, a table or a terminal."""

import unicodedata


def printable(name: str) -> str:
    """The name with escapes for control characters, and for bytes that are not UTF-8."""
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in ("Cc", "Cs", "Cn")
        else character
        for character in unicodedata.normalize("NFC", name)
    )


def inert(cell: object) -> object:
    """A CSV cell that no spreadsheet takes for a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell
