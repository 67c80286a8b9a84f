"""The operations of the inpainting and spectral pages.

The model computes these with `isophote_fixedpoint`, so their test decoders do not.
"""

from isophote.errors import StreamError

Invalid = StreamError  # the pages tell a decoder to refuse the stream


def clip(value, low, high):
    return min(max(value, low), high)


def rounded(value, shift):
    return (value + (1 << shift >> 1)) >> shift
