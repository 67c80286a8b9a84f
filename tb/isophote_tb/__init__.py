"""Drivers, scoreboards and a runner that check Verilog against the model (verification.md)."""

from isophote_tb.bench import Bench
from isophote_tb.block import Block
from isophote_tb.mismatch import BenchFailure, Mismatch, Place
from isophote_tb.pace import FULL_RATE, PACES, Pace
from isophote_tb.plan import bench_test
from isophote_tb.streams import Sink, Source

__all__ = [
    "FULL_RATE",
    "PACES",
    "Bench",
    "BenchFailure",
    "Block",
    "Mismatch",
    "Pace",
    "Place",
    "Sink",
    "Source",
    "bench_test",
]
