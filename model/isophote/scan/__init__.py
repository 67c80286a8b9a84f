"""Line buffer, macro-blocks, scan paths and 4:2:0 sub-grids."""
