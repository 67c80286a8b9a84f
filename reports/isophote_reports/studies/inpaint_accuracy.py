"""The inpainting decoder against the exact solve: by mask, then by word length and cycle count.

python -m isophote_reports.studies.inpaint_accuracy PICTURES...
"""

import itertools
import sys
from collections import defaultdict

import isophote
from isophote.inpaint.schedule import cost
from isophote.picture.files import find_pictures
from isophote.picture.picture import Picture
from isophote.quality import max_error, psnr
from isophote_reports.exact_inpainting import StoredData, share_within_one

MASKS = list(itertools.product(("dither", "edge"), (0.05, 0.1, 0.2)))
SWEPT_MASK = ("dither", 0.05)  # the hardest that the defaults must meet
CYCLES, FRACTION_BITS = (0, 1, 2, 3, 4), (0, 2, 4, 6, 8)

Figures = tuple[float, float, int]  # PSNR gap in dB, percentage within 1 LSB, largest difference


def compare(source: Picture, exact: Picture, decoded: Picture) -> Figures:
    gap = abs(psnr(source, decoded) - psnr(source, exact))
    return gap, share_within_one(decoded, exact), max_error(decoded, exact)


def main(paths: list[str]) -> None:
    by_mask: dict[tuple[str, float], list[Figures]] = defaultdict(list)
    by_schedule: dict[tuple[int, int], list[Figures]] = defaultdict(list)
    for path in find_pictures(paths):
        source = isophote.read(path)
        for mask, density in MASKS:
            stream = isophote.encode(
                source, isophote.Config(codec="inpaint", mask=mask, density=density)
            )
            data = StoredData.of(stream)
            exact = data.exact_picture()
            by_mask[mask, density].append(compare(source, exact, isophote.decode(stream)))
            if (mask, density) == SWEPT_MASK:
                for fields in itertools.product(CYCLES, FRACTION_BITS):
                    by_schedule[fields].append(
                        compare(source, exact, data.decoded_picture(*fields))
                    )

    print("| Mask | Largest PSNR gap | Within 1 LSB, mean | Worst picture | Largest difference |")
    print("|---|---|---|---|---|")
    for (mask, density), results in by_mask.items():
        gaps, shares, differences = zip(*results, strict=True)
        within = f"{sum(shares) / len(shares):.4f}% | {min(shares):.4f}%"
        print(f"| {mask}, {density:.0%} | {max(gaps):.3f} dB | {within} | {max(differences)} |")

    print("\n| Cycles | Operations a sample |", *(f"{bits} bits |" for bits in FRACTION_BITS))
    print("|---" * (2 + len(FRACTION_BITS)) + "|")
    for cycles in CYCLES:
        work = cost((source.height, source.width), cycles).operations / source.planes[0].size
        cells = []
        for bits in FRACTION_BITS:
            gaps, shares, _ = zip(*by_schedule[cycles, bits], strict=True)
            cells.append(f"{min(shares):.2f}%, {max(gaps):.3f} dB |")
        print(f"| {cycles} | {work:.0f} |", *cells)


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
