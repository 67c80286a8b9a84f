"""Cases for the display profile."""
