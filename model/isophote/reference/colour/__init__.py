"""Colour transforms (docs/format/colour.md)."""
