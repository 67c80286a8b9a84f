"""The display profile (docs/format/display.md). A clause number alone cites that page."""
