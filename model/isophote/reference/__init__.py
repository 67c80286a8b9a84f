"""The plain model: the structure coder as its format pages state it (docs/reference.md).

It gives the same bytes and samples as the fast model, one macro-block at a time and in Python's
integers. Start reading at `encoder.py` or `decoder.py`.
"""

from isophote.reference.decoder import decode, decode_frames
from isophote.reference.encoder import encode

__all__ = ["decode", "decode_frames", "encode"]
