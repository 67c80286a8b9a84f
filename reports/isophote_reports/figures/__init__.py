"""The report's figures. Each function returns one SVG file."""
