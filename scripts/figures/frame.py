"""A frame, its slices, and a macro-block enlarged (format.md 3)."""

from isophote.reference.display.positions import BLOCK_SIDE
from isophote.reference.notation import raster
from isophote.reference.slices import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, rows_of_slices
from scripts.figures.drawing import BLUE, GREEN, GREY, INK, ORANGE, WHITE, YELLOW, Drawing

WIDTH, HEIGHT, SLICE_COLUMNS, SLICE_STRIPES = 200, 72, 3, 4
LEFT, TOP, SCALE = 20, 46, 2.5
ZOOM_TOP, ZOOM = 290, 17.5
NOTES = 600  # where the legend starts


def draw_frame() -> Drawing:
    drawing = Drawing(880, 450, "Frame, slice, stripe, macro-block and block")
    size = f"{SLICE_COLUMNS * MACROBLOCK_WIDTH}x{SLICE_STRIPES * MACROBLOCK_HEIGHT}"
    drawing.label(
        LEFT, 22, f"A frame of {WIDTH}x{HEIGHT} pixels with --slice {size}", 14, bold=True
    )
    draw_slices(drawing)
    drawing.label(LEFT, ZOOM_TOP - 22, "One macro-block", 14, bold=True)
    draw_macroblock(drawing)
    legend = [
        (BLUE, "slice: decoded on its own"),
        (GREEN, "stripe: a slice's line of macro-blocks"),
        (YELLOW, f"macro-block: {MACROBLOCK_WIDTH}x{MACROBLOCK_HEIGHT} pixels"),
        (GREY, "padding: repeats the last column"),
    ]
    for index, (fill, text) in enumerate(legend):
        drawing.key(NOTES, TOP + 10 + 24 * index, fill, text)
    drawing.label(NOTES, TOP + 116, "Slices 0, 1 and 2 are row 0.")
    drawing.label(NOTES, TOP + 136, "Slices at an edge are smaller.")
    drawing.key(NOTES, ZOOM_TOP + 10, ORANGE, f"block: {BLOCK_SIDE}x{BLOCK_SIDE} pixels")
    drawing.key(NOTES, ZOOM_TOP + 34, WHITE, "position (y, x): one pixel")
    return drawing


def draw_slices(drawing: Drawing) -> None:
    def box(left: int, top: int, width: int, height: int, *style: str, weight: int = 1) -> None:
        edges = LEFT + SCALE * left, TOP + SCALE * top, SCALE * width, SCALE * height
        drawing.box(*edges, *style, weight=weight)

    rows = rows_of_slices(WIDTH, HEIGHT, SLICE_COLUMNS, SLICE_STRIPES)
    areas = [area for row in rows for area in row]
    fills = dict.fromkeys(areas[0].corners, BLUE)
    fills |= dict.fromkeys(areas[1].corners[-SLICE_COLUMNS:], GREEN)
    fills[areas[4].corners[-2]] = YELLOW
    for area in areas:
        for top, left in area.corners:
            box(left, top, MACROBLOCK_WIDTH, MACROBLOCK_HEIGHT, fills.get((top, left), WHITE))
            if (beyond := left + MACROBLOCK_WIDTH - WIDTH) > 0:
                box(WIDTH, top, beyond, MACROBLOCK_HEIGHT, GREY)
    for number, area in enumerate(areas):
        size = area.columns * MACROBLOCK_WIDTH, area.stripes * MACROBLOCK_HEIGHT
        box(area.left, area.top, *size, "none", INK, weight=2)
        drawing.label(LEFT + SCALE * area.left + 24, TOP + SCALE * area.top + 10, f"slice {number}")


def draw_macroblock(drawing: Drawing) -> None:
    for y, x in raster(MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH):
        fill = ORANGE if (y // BLOCK_SIDE, x // BLOCK_SIDE) == (1, 6) else WHITE
        drawing.box(LEFT + ZOOM * x, ZOOM_TOP + ZOOM * y, ZOOM, ZOOM, fill)
    side = ZOOM * BLOCK_SIDE
    for y, x in raster(MACROBLOCK_HEIGHT // BLOCK_SIDE, MACROBLOCK_WIDTH // BLOCK_SIDE):
        drawing.box(LEFT + side * x, ZOOM_TOP + side * y, side, side, stroke=INK)
    for x in *range(0, MACROBLOCK_WIDTH, BLOCK_SIDE), MACROBLOCK_WIDTH - 1:
        drawing.label(LEFT + ZOOM * (x + 0.5), ZOOM_TOP + 2 * side + 10, str(x), 10, "middle")
    for y in *range(0, MACROBLOCK_HEIGHT, BLOCK_SIDE), MACROBLOCK_HEIGHT - 1:
        drawing.label(LEFT - 5, ZOOM_TOP + ZOOM * (y + 0.5), str(y), 10, "end")
