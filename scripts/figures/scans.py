"""The paths, the sub-grids and the neighbours (scans.md 2 and 3, display.md 4)."""

from itertools import pairwise

from isophote.reference.display.positions import positions
from isophote.reference.notation import Point, raster
from isophote.reference.planes import CHROMA_420, CHROMA_422, CHROMA_444
from isophote.reference.scans import coding_order, grid, path
from isophote.reference.slices import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from scripts.figures.drawing import (
    ACCENT,
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RULE,
    WHITE,
    YELLOW,
    Drawing,
)

MARGIN = 20
CHROMA_NAMES = {CHROMA_444: "4:4:4", CHROMA_422: "4:2:2", CHROMA_420: "4:2:0"}
GRID_FILLS = (BLUE, GREEN, YELLOW)
PATHS = [("raster", 0), ("macroblock", 0), ("meander", 0), ("helix", 0), ("helix", 1)]
NEIGHBOURHOODS = [
    ("raster", CHROMA_444, (4, 9)),
    ("macroblock", CHROMA_444, (2, 11)),
    ("meander", CHROMA_444, (3, 9)),
    ("raster", CHROMA_420, (4, 10)),
    ("raster", CHROMA_420, (4, 9)),
    ("raster", CHROMA_420, (3, 9)),
]


def draw_path(drawing: Drawing, left: int, top: int, points: list[Point], cell: int) -> None:
    def centre(at: Point) -> tuple[float, float]:
        return left + cell * (at[1] + 0.5), top + cell * (at[0] + 0.5)

    drawing.box(left, top, cell * MACROBLOCK_WIDTH, cell * MACROBLOCK_HEIGHT)
    strokes, jumps = [[centre(points[0])]], []
    for before, at in pairwise(points):
        if abs(at[0] - before[0]) + abs(at[1] - before[1]) > 1:
            jumps.append([centre(before), centre(at)])
            strokes.append([])
        strokes[-1].append(centre(at))
    for jump in jumps:
        drawing.line(jump, RULE, 0.6)
    for stroke in strokes:
        drawing.line(stroke, ACCENT, 2)
        if len(stroke) > 1:
            draw_arrowhead(drawing, *stroke[-2:])
    draw_dot(drawing, *centre(points[0]), INK)
    draw_dot(drawing, *centre(points[-1]), WHITE)


def draw_arrowhead(drawing: Drawing, start: tuple[float, float], tip: tuple[float, float]) -> None:
    (x, y), dx, dy = tip, (tip[0] - start[0]) / 4, (tip[1] - start[1]) / 4
    drawing.line([(x - dx - dy, y - dy + dx), tip, (x - dx + dy, y - dy - dx)], ACCENT, 1.5)


def draw_dot(drawing: Drawing, x: float, y: float, fill: str) -> None:
    drawing.add("circle", cx=x, cy=y, r=4, fill=fill, stroke=INK, stroke_width=1.5)


def draw_scans() -> Drawing:
    drawing, cell = Drawing(880, 460, "The four paths through a macro-block"), 13
    corners = [(MARGIN + 428 * column, 36 + 150 * line) for line, column in raster(3, 2)]
    for (left, top), (scan, turn) in zip(corners, PATHS, strict=False):
        drawing.label(
            left, top - 14, f"helix, turn {turn}" if scan == "helix" else scan, 14, bold=True
        )
        draw_path(drawing, left, top, path(scan, turn), cell)
    left, top = corners[-1]
    draw_dot(drawing, left + 22, top + 14, INK)
    draw_dot(drawing, left + 22, top + 38, WHITE)
    drawing.line([(left + 10, top + 62), (left + 34, top + 62)], ACCENT, 2)
    drawing.line([(left + 10, top + 86), (left + 34, top + 86)], RULE, 0.6)
    for index, text in enumerate(["position 0", "position 255", "to the pixel beside", "a jump"]):
        drawing.label(left + 44, top + 14 + 24 * index, text)
    return drawing


def draw_subgrids() -> Drawing:
    drawing, cell = Drawing(880, 530, "Sub-grids, with the coding order of the raster scan"), 26
    for index, chroma in enumerate([CHROMA_422, CHROMA_420]):
        top = 36 + 246 * index
        title = f"{CHROMA_NAMES[chroma]}: position numbers in the raster scan"
        drawing.label(MARGIN, top - 14, title, 14, bold=True)
        for number, (y, x) in enumerate(coding_order("raster", 0, chroma)):
            left = MARGIN + cell * x
            drawing.box(left, top + cell * y, cell, cell, GRID_FILLS[grid((y, x), chroma)])
            drawing.label(left + cell / 2, top + cell * (y + 0.5), str(number), 10, "middle")
    for index, text in enumerate(["grid A: Y, Cb and Cr", "grid B: Y alone", "grid C: Y alone"]):
        drawing.key(MARGIN + 200 * index, 510, GRID_FILLS[index], text)
    return drawing


def draw_neighbourhood(
    drawing: Drawing, left: int, top: int, scan: str, chroma: int, centre: Point
) -> None:
    order, cell, reach = positions(scan, 0, chroma), 36, 2
    points = [position.at for position in order]
    number = points.index(centre)
    neighbours = [*order[number].neighbours.prediction, *order[number].neighbours.activity]
    title = f"{scan}, {CHROMA_NAMES[chroma]}, grid {'ABC'[grid(centre, chroma)]}"
    drawing.label(left, top - 14, title, 14, bold=True)
    for line, column in raster(2 * reach + 1, 2 * reach + 1):
        at = centre[0] + line - reach, centre[1] + column - reach
        text = " ".join(
            name for name, point in zip("abcdef", neighbours, strict=True) if point == at
        )
        fill = BLUE if text else GREY if at in points[:number] else WHITE
        if at == centre:
            fill, text = ORANGE, "{}, {}".format(*centre)
        x, y = left + cell * column, top + cell * line
        drawing.box(x, y, cell, cell, fill)
        if text:
            drawing.label(x + cell / 2, y + cell / 2, text, 11 if at == centre else 13, "middle")


def draw_neighbours() -> Drawing:
    drawing = Drawing(880, 470, "The neighbours of a position")
    for (line, column), case in zip(raster(2, 3), NEIGHBOURHOODS, strict=True):
        draw_neighbourhood(drawing, MARGIN + 220 * column, 36 + 230 * line, *case)
    legend = [(ORANGE, "the position (y, x)"), (BLUE, "a neighbour"), (GREY, "coded")]
    for index, (fill, text) in enumerate([*legend, (WHITE, "not yet coded")]):
        drawing.key(680, 44 + 24 * index, fill, text)
    drawing.label(680, 150, "a, b, c, d: for prediction")
    drawing.label(680, 170, "e, f: for activity")
    return drawing
