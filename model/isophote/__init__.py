"""The golden model and its public API."""
