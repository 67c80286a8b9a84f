"""Tests of the format pages, of the plain model that follows them, and of the fast model."""

from isophote.reference.display import codes as display_codes

__all__ = ["display_codes"]  # for tests/conformance, which counts the prefix codes that are used
