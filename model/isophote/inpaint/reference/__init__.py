"""The paper's method in floating point. No stream depends on it."""
