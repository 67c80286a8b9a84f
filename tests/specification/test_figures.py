from scripts.figures import FIGURES, FOLDER


def test_the_drawings_are_those_that_their_source_gives():
    stored = {path.name: path.read_bytes().replace(b"\r\n", b"\n") for path in FOLDER.iterdir()}
    drawn = {name: draw().to_bytes() for name, draw in FIGURES.items()}
    assert stored == drawn, "run `python -m scripts.figures`"
