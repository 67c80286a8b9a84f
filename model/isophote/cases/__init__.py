"""Streams to sign off a decoder with: legal ones that no encoder would write, and illegal ones."""
