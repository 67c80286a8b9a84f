import sys

import pytest

from isophote.cli import console


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_shows_on_a_terminal_alone(terminal, monkeypatch, capsys):
    monkeypatch.setattr(console, "_PROGRESS_DELAY_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with console.progress("frames") as advance:
        advance(1)
    assert ("frames" in capsys.readouterr().err) == terminal
