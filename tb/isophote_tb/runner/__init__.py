"""Builds and runs benches in a simulator, and reports on them."""
