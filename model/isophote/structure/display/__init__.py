"""The display profile: an exact rate for any content."""
