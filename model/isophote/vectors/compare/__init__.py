"""Differences between two pictures, clips, streams, dumps or traces."""
