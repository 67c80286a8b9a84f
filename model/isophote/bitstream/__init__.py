"""Bit packing, entropy codes and the container."""
