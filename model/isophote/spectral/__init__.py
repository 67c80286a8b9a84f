"""The normal-matrix codec."""
