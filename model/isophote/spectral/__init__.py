"""The normal-matrix codec: blocks coded by the eigenpairs of their symmetric and skew parts."""
