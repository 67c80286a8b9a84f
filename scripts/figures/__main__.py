from isophote.atomic import atomic_output
from scripts.figures import FIGURES, FOLDER

for name, draw in FIGURES.items():
    with atomic_output(FOLDER / name) as file:
        file.write(draw().to_bytes())
