"""The word lengths of the spectral decoder's block reconstruction."""

from collections.abc import Iterator

from isophote.spectral import datapath
from isophote.spectral.mirror import ROLES
from isophote_tb.header import constant, formula


def definitions() -> Iterator[str]:
    for name, comment in (
        ("MIN_SAMPLE_BITS", "The narrowest signed sample of a plane."),
        ("MAX_SAMPLE_BITS", "The widest."),
        ("WEIGHT_FRACTION", "Fraction bits of a dyad's weight."),
        ("SUM_FRACTION", "Fraction bits of a sum of dyads."),
    ):
        yield constant(f"SPECTRAL_{name}", getattr(datapath, name), comment)
    fraction = datapath.ENTRY_GUARD_BITS
    for name, growth, comment in (
        ("WEIGHT_BITS", datapath.WEIGHT_GROWTH, "Bits of a dyad's weight, which is signed."),
        ("ENTRY_FRACTION", fraction, "Fraction bits of an entry of a dyad's vector."),
        ("ENTRY_BITS", fraction + datapath.ENTRY_INTEGER_BITS, "Bits of an entry, -1.0 to 1.0."),
    ):
        yield formula(f"SPECTRAL_{name}(bits)", f"(bits) + {growth}", comment)
    yield formula(
        "SPECTRAL_SUM_BITS(bits, block)",
        f"(bits) + {datapath.SUM_GROWTH} + $clog2(block)",
        "Bits of a sum of dyads, which is signed.",
    )
    yield constant("SPECTRAL_ROLE_BITS", (len(ROLES) - 1).bit_length(), "Bits of a sample's role.")
    for code, role in enumerate(ROLES):
        yield constant(f"SPECTRAL_ROLE_{role.upper()}", code, f"Code of the role {role}.")
