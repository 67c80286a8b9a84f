"""Traces, CRCs, hex files and word-length analysis."""
