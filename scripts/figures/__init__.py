"""The drawings of the format pages. `python -m scripts.figures` writes them.

Positions, neighbours and field widths come from the plain model.
"""

from pathlib import Path

from scripts.figures import frame, packets, scans

FOLDER = Path(__file__).parents[2] / "docs" / "format" / "figures"
FIGURES = {
    "frame.svg": frame.draw_frame,
    "scans.svg": scans.draw_scans,
    "subgrids.svg": scans.draw_subgrids,
    "neighbours.svg": scans.draw_neighbours,
    "packets.svg": packets.draw_packets,
}
