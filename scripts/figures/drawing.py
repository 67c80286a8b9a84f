"""Boxes, lines and labels as SVG. The bytes depend on no font or library version."""

from collections.abc import Iterable
from xml.etree import ElementTree

INK, RULE = "#1f2328", "#aab2bb"
WHITE, GREY, BLUE, GREEN, YELLOW, ORANGE = (
    "#ffffff",
    "#e9ecef",
    "#cfe3f7",
    "#d3eccd",
    "#fdf0bd",
    "#f9c9a0",
)
ACCENT = "#0b5cad"


class Drawing:
    def __init__(self, width: int, height: int, title: str) -> None:
        self.root = ElementTree.Element("svg", xmlns="http://www.w3.org/2000/svg")
        self.root.attrib |= {
            "width": str(width),
            "height": str(height),
            "viewBox": f"0 0 {width} {height}",
            "font-family": "Helvetica, Arial, DejaVu Sans, sans-serif",
        }
        self.add("title").text = title
        self.add("rect", width=width, height=height, fill=WHITE)  # legible on a dark page too

    def add(self, tag: str, **attributes: float | str) -> ElementTree.Element:
        named = {
            name.replace("_", "-"): value if isinstance(value, str) else f"{value:g}"
            for name, value in attributes.items()
        }
        return ElementTree.SubElement(self.root, tag, named)

    def box(
        self,
        left: float,
        top: float,
        width: float,
        height: float,
        fill: str = "none",
        stroke: str = RULE,
        weight: float = 1,
    ) -> None:
        size = {"width": width, "height": height}
        self.add("rect", x=left, y=top, **size, fill=fill, stroke=stroke, stroke_width=weight)

    def line(
        self, points: Iterable[tuple[float, float]], stroke: str = INK, weight: float = 1
    ) -> None:
        listed = " ".join(f"{x:g},{y:g}" for x, y in points)
        self.add("polyline", points=listed, fill="none", stroke=stroke, stroke_width=weight)

    def label(
        self,
        x: float,
        y: float,
        text: str,
        size: int = 13,
        anchor: str = "start",
        bold: bool = False,
    ) -> None:
        """`y` is the middle of the letters."""
        element = self.add("text", x=x, y=y + size * 0.35, font_size=size, fill=INK)
        element.text = text
        if anchor != "start":
            element.set("text-anchor", anchor)
        if bold:
            element.set("font-weight", "bold")

    def key(self, x: float, y: float, fill: str, text: str) -> None:
        """One entry of a legend."""
        self.box(x, y - 7, 14, 14, fill)
        self.label(x + 20, y, text)

    def to_bytes(self) -> bytes:
        ElementTree.indent(self.root, space="")
        return ElementTree.tostring(self.root, encoding="utf-8") + b"\n"
