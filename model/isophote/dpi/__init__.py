"""The model behind a C library and a SystemVerilog package, in a process of its own."""
