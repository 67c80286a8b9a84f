"""The blue-noise threshold matrix of the structure coder (scans.md 4).

The table is part of the format. `void_and_cluster` is how it was made, and a test holds them equal.
"""

import numpy as np
from numpy.typing import NDArray

DITHER_BITS = 5
DITHER_SIZE = 32  # the matrix repeats in both directions

# One digit in base 32 for each threshold.
_ROWS = """
ber2lpiso1msbmeoa4n0b3q94btdarm7
s0j7c51e9vf73g81ivdqgncivl0ik2fj
4htnfrn6k3qkpskt6g3j5u71nf7p4u8q
n6a3v8gtci9d0a5clp8s9leqa3tgbm1c
fkpdj0am1p5uhnfq0bmf1p4hsdk8reiv
81r5mqi4vfl2s83vi5uchtbk6o4n26p4
otg9c6se7aoebjmd9k2o47m29ivbhtjb
lc2mug3njr37q0p6tgq9jrfupe0rl90f
57iq1k9t0ditlaf4n1etc0a5lc7f4dqv
hnta5doh6p9g5ujsbl74lhoj1tkou7n3
sc3flv3blu2od27e3vipr6vcq6a2hbj9
0jr8pi7re4karlphr8fb1e83gnerl1qe
7o5g1cn0jcs6i1c4m0n5ksmibu48t5mt
hduks5gu8o1fv8qjasdug2p7s2ldibf4
la29eoak3hpam4eu6i3q9c4ek9gp1r9v
6qni1v6ret5dsio2fbl7njvo0r5v7nj2
gcs7lcj1bl8j069lsp0tf19hdmbjf3dp
k04ht4ogq2nvbqgc48hd5rn6u82samt8
avenaf7u4ahe3ku2njv9pib3jqgo0h5r
lhp83rldit6r9o6eqb3l2dlse5kd9vf2
962ujp08m1ocm0iau6gs6u70ma2s6jnd
tokfb5hvafj3gtdk1mpbjogrcvnfpb4q
0c4n9sdo2s8v5p7r4f80e93j74i81u7i
fv7q1m3j6pdlbh2natkvq5uoeltdkgma
kphcug8tbh4n1tdgqc37mhd80ra2o5s3
691k5idrm0ug9qk60iogb1sni5h7vecq
netqao15f8o6j38mv9s2rk5atdqmi08h
2j5f2vl9tjbreuocf4el7dpg3k1c6rlu
7pbm8gcqh3m2a5h1rnaphv2m7u9sog3b
ft0sjr60e7ugknsai6u149jcqei4e9ko
i8h5d3mukp9q0d7k2mcgoes06n2lu1q5
3omauf8b4hc5iv4rfs8kt6lgrh8p6hcv
"""
DITHER = np.array([[int(digit, 32) for digit in row] for row in _ROWS.split()], dtype=np.uint8)
DITHER.flags.writeable = False


def void_and_cluster(seed: int = 1) -> NDArray[np.uint8]:
    """A threshold matrix by Ulichney's method, in integers so that every machine agrees."""
    cells = DITHER_SIZE**2
    distance = np.minimum(np.arange(DITHER_SIZE), DITHER_SIZE - np.arange(DITHER_SIZE)).tolist()
    # 0.8 ** (distance ** 2) is a Gaussian with a sigma of 1.5.
    profile = np.array([(4 ** (d * d) << 24) // 5 ** (d * d) for d in distance], dtype=np.int64)
    bell = np.outer(profile, profile)
    dots = np.zeros(cells, dtype=bool)
    crowding = np.zeros(cells, dtype=np.int64)

    def toggle(cell: int) -> int:
        dots[cell] ^= True
        spread = np.roll(bell, divmod(cell, DITHER_SIZE), axis=(0, 1)).ravel()
        crowding[:] += spread if dots[cell] else -spread
        return cell

    def thin_tightest_cluster() -> int:
        return toggle(int(np.where(dots, crowding, -1).argmax()))

    def fill_largest_void() -> int:
        return toggle(int(np.where(dots, np.iinfo(np.int64).max, crowding).argmin()))

    start = cells // 10
    while dots.sum() < start:
        seed = seed * 48271 % (2**31 - 1)
        toggle(seed % cells)
    while thin_tightest_cluster() != fill_largest_void():
        pass

    order = [thin_tightest_cluster() for _ in range(start)][::-1]
    for cell in order:
        toggle(cell)
    order += [fill_largest_void() for _ in range(cells - start)]
    thresholds = (np.argsort(order) << DITHER_BITS) // cells
    return thresholds.reshape(DITHER_SIZE, DITHER_SIZE).astype(np.uint8)
