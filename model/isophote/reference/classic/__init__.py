"""The classic profile (docs/format/classic.md). A clause number alone cites that page."""
