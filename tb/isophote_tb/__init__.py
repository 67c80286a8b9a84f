"""cocotb benches, drivers, scoreboards and the regression runner."""
