"""What needs no Python to run: the plain benches, and the reference Verilog for another flow."""
