"""Reversible integer colour transforms."""
