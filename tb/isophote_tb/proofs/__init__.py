"""Formal proofs about the Verilog, by Yosys."""
