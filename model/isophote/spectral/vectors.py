"""The encoder's linear algebra. In each product, one operand has the fraction of a unit vector."""

from isophote.spectral.datapath import UNIT, UNIT_FRACTION, Words
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.magnitude import bit_length, square_root
from isophote_fixedpoint.rounding import round_half_up


@inline
def dot(first: Words, second: Words) -> int:
    """The exact inner product."""
    total = 0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@inline
def project(rows: Words, vector: Words, coordinates: Words) -> None:
    """The vector's coordinate along each row."""
    for row in range(len(rows)):
        coordinates[row] = round_half_up(dot(rows[row], vector), UNIT_FRACTION)


@inline
def combine_rows(rows: Words, coordinates: Words, vector: Words) -> None:
    """The sum of the rows, each times its coordinate."""
    for i in range(len(vector)):
        vector[i] = 0
    for row in range(len(rows)):
        coordinate = coordinates[row]
        for i in range(len(vector)):
            vector[i] += coordinate * rows[row, i]
    for i in range(len(vector)):
        vector[i] = round_half_up(vector[i], UNIT_FRACTION)


@inline
def normalise(vector: Words) -> None:
    """Scale to unit length. The zero vector becomes the first axis."""
    energy = dot(vector, vector)
    up = max(2 * UNIT_FRACTION - bit_length(energy), 0) >> 1
    scale = (UNIT << UNIT_FRACTION) // max(square_root(energy << 2 * up), 1)
    for i in range(len(vector)):
        vector[i] = round_half_up((vector[i] << up) * scale, UNIT_FRACTION)
    if energy == 0:
        vector[0] = UNIT
