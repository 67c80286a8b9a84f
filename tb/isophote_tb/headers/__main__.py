"""Rewrites the generated headers."""

import argparse

from isophote.atomic import atomic_output
from isophote_tb.header import areas, header_path, header_text

parser = argparse.ArgumentParser(prog="python -m isophote_tb.headers", description=__doc__)
parser.add_argument("areas", nargs="*", metavar="AREA", help=f"of {', '.join(areas())}")
for area in parser.parse_args().areas or areas():
    if area not in areas():
        parser.error(f"there is no area {area}; choose from {', '.join(areas())}")
    text = header_text(area)
    with atomic_output(header_path(area)) as file:
        file.write(text.encode())
    print(header_path(area))
