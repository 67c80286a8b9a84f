"""The reference Verilog, shipped as package data: one module a file, in a folder for each area."""

from isophote_rtl.library import ROOT, Library

__all__ = ["ROOT", "Library"]
