"""Metrics over corpora, plots, pages and benchmarks."""
