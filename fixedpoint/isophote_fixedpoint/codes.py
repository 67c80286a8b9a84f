"""The operand type of the arithmetic rules."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

# A rule does not widen its operand, so an array must be int64: a narrower one would wrap.
Codes = TypeVar("Codes", int, NDArray[np.int64])
