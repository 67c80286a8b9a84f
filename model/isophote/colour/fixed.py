"""The transforms that have names, as lifting steps (format/colour.md, clause 2)."""

from isophote.colour.lifting import Step
from isophote.colour.transform import Transform, identity

_R, _G, _B = range(3)

RCT = Transform(
    (
        Step(_R, (0, -1, 0)),  # U = R - G
        Step(_B, (0, -1, 0)),  # V = B - G
        Step(_G, (1, 0, 1), shift=2),  # Y = floor((R + 2G + B) / 4)
    ),
    order=(_G, _R, _B),
)

YCOCG_R = Transform(
    (
        Step(_R, (0, 0, -1)),  # Co = R - B
        Step(_B, (1, 0, 0), shift=1),  # t = B + floor(Co / 2)
        Step(_G, (0, 0, -1)),  # Cg = G - t
        Step(_B, (0, 1, 0), shift=1),  # Y = t + floor(Cg / 2)
    ),
    order=(_B, _R, _G),
)

# Hmelnov's (2). The last step adds floor(-C3 / 2 - C2 / 3) with no divider: 87381 is a third of a
# unit short of 2**18 / 3, which moves the sum by at most 21845 for 16-bit samples. That offset
# keeps the sum from falling below a sixth, and twice it is still short of the next.
SATELLITE = Transform(
    (
        Step(_R, (0, 0, 1), negate=True),  # C3 = B - R
        Step(_G, (-1, 0, 2), shift=1, negate=True),  # C2 = floor((R + B - 2G) / 2)
        Step(_B, (-131072, -87381, 0), shift=18, offset=21845),  # C1 = floor((R + G + B) / 3)
    ),
    order=(_B, _G, _R),
)

# Hmelnov's (45), on the samples a, b, c, d of a 2x2 block in raster order. Halves round up.
MULTIRESOLUTION = Transform(
    (
        Step(3, (1, -1, -1, 0)),  # W = a - b - c + d
        Step(2, (2, 0, 0, -1), shift=1, offset=1, negate=True),  # U = [(a + b - c - d) / 2]
        Step(1, (2, 0, 0, -1), shift=1, offset=1, negate=True),  # V = [(a - b + c - d) / 2]
        Step(0, (0, -2, -2, -1), shift=2, offset=3),  # H = [(a + b + c + d) / 4]
    ),
    order=(0, 2, 1, 3),
)

FIXED = {
    "none": identity(3),
    "rct": RCT,
    "ycocg-r": YCOCG_R,
    "satellite": SATELLITE,
    "multiresolution": MULTIRESOLUTION,
}
