"""One module for each block: its `BLOCK` and its tests. `isophote regress` runs them all."""
