"""Checks of the Verilog beyond simulation: lint, line coverage, mutation and synthesis."""
