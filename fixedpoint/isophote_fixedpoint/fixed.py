"""Numbers that carry their format, for working out a datapath before it becomes a kernel."""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isophote_fixedpoint.formats import QFormat
from isophote_fixedpoint.resizing import resize, resizing
from isophote_fixedpoint.rounding import Rounding, round_shift
from isophote_fixedpoint.saturation import Overflow, limit


class Fixed:
    """A scalar or an array of codes in one format. Arithmetic is exact; only `resize` loses."""

    def __init__(self, codes: ArrayLike, form: QFormat) -> None:
        array = np.asarray(codes)
        if array.dtype.kind not in "iu" and array.size:
            raise TypeError(
                f"codes are integers of up to 64 bits, not {array.dtype}; "
                "Fixed.from_real takes values"
            )
        for code in (int(array.min()), int(array.max())) if array.size else ():
            if not form.low <= code <= form.high:
                raise OverflowError(f"code {code} is outside {form} ({form.low} to {form.high})")
        self.codes: NDArray[np.int64] = array.astype(np.int64)
        self.format = form

    @classmethod
    def from_real(
        cls,
        values: ArrayLike | Fraction,
        form: QFormat,
        rounding: Rounding = Rounding.HALF_EVEN,
        overflow: Overflow = Overflow.RAISE,
    ) -> "Fixed":
        """Quantise integers, floats or fractions, with one rounding from their exact values."""
        array = np.asarray(values, object)
        codes = []
        for value in array.flat:
            exact = Fraction(value.item() if isinstance(value, np.generic) else value)
            halves, rest = divmod(2 * exact / form.resolution, 1)
            code = round_shift(2 * halves + (rest != 0), 2, rounding)  # guard bit and sticky bit
            codes.append(limit(code, form.low, form.high, overflow))
        return cls(np.array(codes, np.int64).reshape(array.shape), form)

    def to_float(self) -> NDArray[np.float64]:
        """The values; exact for a format of up to 53 bits."""
        return np.ldexp(self.codes.astype(np.float64), -self.format.fraction)

    def resize(
        self,
        form: QFormat,
        rounding: Rounding = Rounding.FLOOR,
        overflow: Overflow = Overflow.RAISE,
    ) -> "Fixed":
        """The same values in another format."""
        return Fixed(resize(self.codes, resizing(self.format, form, rounding, overflow)), form)

    def __add__(self, other: "Fixed") -> "Fixed":
        form = self.format + other.format
        return Fixed(self._aligned(form) + other._aligned(form), form)

    def __sub__(self, other: "Fixed") -> "Fixed":
        form = self.format - other.format
        return Fixed(self._aligned(form) - other._aligned(form), form)

    def __mul__(self, other: "Fixed") -> "Fixed":
        form = self.format * other.format
        return Fixed(self.codes * other.codes, form)

    def __neg__(self) -> "Fixed":
        return Fixed(-self.codes, -self.format)

    def __abs__(self) -> "Fixed":
        return Fixed(abs(self.codes), abs(self.format))

    def __eq__(self, other: object) -> bool:
        """Whether the format and all the codes are the same."""
        if not isinstance(other, Fixed):
            return NotImplemented
        return self.format == other.format and np.array_equal(self.codes, other.codes)

    def __repr__(self) -> str:
        return f"Fixed({self.to_float()}, {self.format})"

    def _aligned(self, form: QFormat) -> NDArray[np.int64]:
        return self.codes << (form.fraction - self.format.fraction)
