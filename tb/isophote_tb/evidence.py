"""The frame that a design failed on, saved as a golden run (docs/golden-runs.md)."""

import re
from collections.abc import Callable
from pathlib import Path

from isophote.config import Config
from isophote.errors import IsophoteError
from isophote.picture.picture import Picture

# Writes the folder. It is called only after a failure, and only then loads the model.
Stimulus = Callable[[Path], None]


def coded_with(picture: Picture, config: Config | None = None) -> Stimulus:
    """By default losslessly, for a block that is no codec: `input.hex` is then what matters."""

    def write(folder: Path) -> None:
        from isophote.vectors.golden import RunOptions, golden_run

        golden_run([picture], folder, RunOptions(config or Config(ttp=0), trace=True))

    return write


def decoded_from(stream: bytes) -> Stimulus:
    """For a decoder. The model refuses a frame that was damaged on purpose, so that has none."""

    def write(folder: Path) -> None:
        from isophote.vectors.golden import RunOptions, stream_run

        stream_run(stream, folder, RunOptions(Config(), trace=True))

    return write


def save_stimulus(stimulus: Stimulus, folder: Path, failure: str) -> dict[str, str]:
    """Returns what the runner's record is to say of it."""
    try:
        stimulus(folder)
    except IsophoteError as error:
        return {"unsaved": str(error)}
    found = re.search(r"\bslice (\d+)", failure)
    return {"slice": found[1] if found else "0"}
