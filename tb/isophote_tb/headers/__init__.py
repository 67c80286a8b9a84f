"""The model's constants and tables as Verilog macros. `python -m isophote_tb.headers` writes them.

A module here is named after a folder of `isophote_rtl`. Its `definitions()` yields what goes into
that folder's `isophote_<area>.vh`.
"""
