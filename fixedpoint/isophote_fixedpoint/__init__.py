"""Fixed-point arithmetic for scalars, arrays and compiled kernels."""
