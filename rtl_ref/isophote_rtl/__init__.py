"""The reference Verilog, shipped as package data."""
