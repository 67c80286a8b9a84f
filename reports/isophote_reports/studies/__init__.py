"""Small experiments behind the figures in docs/results, each run with `python -m`."""
