"""The structure-and-magnitude coder."""
