"""Differences between two pictures, clips, streams or traces."""
