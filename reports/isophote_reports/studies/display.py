"""Rate and quality of the display profile, from whole streams.

python -m isophote_reports.studies.display TABLE PICTURES... [--peers CSV]
"""

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import isophote
from isophote import Picture
from isophote.picture.chroma import convert
from isophote.picture.files import find_pictures
from isophote.quality import distortion
from isophote.scan.paths import SCANS
from isophote_reports.curves import Result
from isophote_reports.peer_table import PeerRow, read_peer_table
from isophote_reports.peers import PEERS

MOST_DB = 70  # what a picture counts as in a mean, however good it is
GENERATIONS = (1, 2, 3, 5, 10)
SUMMARY = ("Mean bpp", "Mean dB", "Least dB", "Worst error")

Options = dict[str, Any]
Pictures = dict[str, Picture]
Table = Iterator[Sequence[object]]

TARGETS: list[Options] = [
    *({"bpp": bpp} for bpp in (4, 6, 8, 10, 12)),
    {"bpp": 8, "slice": "32x8"},
    {"bpp": 8, "slice": "32x8", "scan": "helix"},
    *({"max_error": bound} for bound in (0, 1, 2, 3)),
]
CHOICES: list[Options] = [
    {},
    *({"scan": scan} for scan in SCANS[1:]),
    *({"slice": f"65536x{height}"} for height in (8, 32, 64, 512)),
    *({"slice": size} for size in ("32x32", "256x128")),
    *({"colour": colour} for colour in ("none", "rct", "ycocg-r", "satellite", "klt")),
]


def recode(picture: Picture, options: Options) -> tuple[int, Picture]:
    stream = isophote.encode(picture, isophote.Config(**options))
    return len(stream), isophote.decode(stream)


def judge(source: Picture, size: int, decoded: Picture) -> Result:
    errors = distortion(source, decoded)
    return Result(8 * size / (source.width * source.height), errors.psnr, errors.max_error)


def measure(picture: Picture, options: Options) -> Result:
    return judge(picture, *recode(picture, options))


def flags(options: Options) -> str:
    words = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in options.items())
    return f"`{words}`" if words else "the defaults"


def summary(results: Iterable[Result]) -> list[str]:
    bpp, db, error = np.transpose([(r.bpp, r.psnr, r.max_error or 0) for r in results])
    quality = [f"{np.minimum(db, MOST_DB).mean():.2f}", f"{db.min():.2f}"]
    return [
        f"{bpp.mean():.2f}",
        *(quality if error.any() else ["lossless"] * 2),
        f"{error.max():.0f}",
    ]


def targets(pictures: Pictures, peers: list[PeerRow]) -> Table:
    yield "Codec", "Setting", *SUMMARY
    for options in TARGETS:
        yield "Isophote", flags(options), *summary(measure(p, options) for p in pictures.values())
    for key in dict.fromkeys((row.codec, row.setting) for row in peers):
        found = {row.picture: row.result for row in peers if (row.codec, row.setting) == key}
        if set(pictures) <= set(found):
            yield *key, *summary(found[name] for name in pictures)


def each_picture(pictures: Pictures, peers: list[PeerRow]) -> Table:
    """dB and worst error at 8 bpp."""
    found = {(row.codec, row.picture): row.result for row in peers if row.setting == "8 bpp"}
    codecs = [
        c for c in dict.fromkeys(c for c, _ in found) if all((c, n) in found for n in pictures)
    ]
    yield "Picture", "Isophote", "Isophote, 32x8", *codecs
    for name, picture in pictures.items():
        results = [measure(picture, {"bpp": 8, "slice": size}) for size in (None, "32x8")]
        results += [found[codec, name] for codec in codecs]
        yield (
            name,
            *(f"{r.psnr:.2f} ({r.max_error})" if r.max_error else "lossless" for r in results),
        )


def choices(pictures: Pictures, _: list[PeerRow]) -> Table:
    yield "Options", "dB at 6 bpp", "dB at 8 bpp"
    for options in CHOICES:
        rows = ([measure(p, options | {"bpp": bpp}) for p in pictures.values()] for bpp in (6, 8))
        yield flags(options), *(summary(results)[1] for results in rows)


def _scaled(picture: Picture) -> Picture:
    return Picture.from_array((picture.to_array().astype(np.int32) * 1023 + 127) // 255, 10)


def _binned(picture: Picture) -> Picture:
    """Half the size, each sample the sum of four, so that all ten bits carry detail."""
    samples = picture.to_array()[: picture.height & ~1, : picture.width & ~1]
    return Picture.from_array(samples.reshape(len(samples) // 2, 2, -1, 2, 3).sum((1, 3)), 10)


def _video(picture: Picture) -> Picture:
    return convert(picture, replace(picture.format, space="ycbcr", chroma="420"))


def formats(pictures: Pictures, _: list[PeerRow]) -> Table:
    """For pictures of 8-bit RGB."""
    quarter: list[Options] = [{"bpp": 7.5}, {"bpp": 7.5, "slice": "32x8"}]
    sources: dict[str, tuple[Callable[[Picture], Picture], list[Options]]] = {
        "10-bit RGB, scaled": (_scaled, quarter),
        "10-bit RGB, 2x2 sums": (_binned, quarter),
        "8-bit YCbCr 4:2:0": (_video, [{"bpp": 4}, {"bpp": 6}]),
        "8-bit RGB": (lambda p: p, [{"bpp": bpp, "chroma": "420"} for bpp in (4, 6)]),
    }
    yield "Source", "Options", *SUMMARY
    for name, (prepare, settings) in sources.items():
        prepared = [prepare(picture) for picture in pictures.values()]
        for options in settings:
            yield name, flags(options), *summary(measure(p, options) for p in prepared)


def generations(pictures: Pictures, _: list[PeerRow]) -> Table:
    """Mean dB against the original, when each decoded picture is coded again."""
    settings: list[Options] = [{"bpp": 8}, {"bpp": 6}, {"bpp": 8, "slice": "32x8"}]
    yield "Options", *GENERATIONS
    for options in settings:
        latest, cells = dict(pictures), []
        for generation in range(1, GENERATIONS[-1] + 1):
            latest = {name: recode(picture, options)[1] for name, picture in latest.items()}
            if generation in GENERATIONS:
                cells.append(summary(judge(p, 0, latest[n]) for n, p in pictures.items())[1])
        yield flags(options), *cells


def jpeg_ls(pictures: Pictures, _: list[PeerRow]) -> Table:
    """Bits a pixel at the same error bound, with CharLS on the source's own channels."""
    yield "Picture", "Default dB", "Lossless", "JPEG-LS", "`--max-error 2`", "JPEG-LS"
    for name, picture in pictures.items():
        rates = []
        for bound in 0, 2:
            peer = judge(picture, *PEERS["JPEG-LS (live)"].code(picture, bound))
            rates += [measure(picture, {"max_error": bound}).bpp, peer.bpp]
        quality = f"{measure(picture, {}).psnr:.2f}".replace("inf", "lossless")
        yield name, quality, *(f"{bpp:.2f}" for bpp in rates)


TABLES = {
    "targets": targets,
    "pictures": each_picture,
    "choices": choices,
    "formats": formats,
    "generations": generations,
    "jpeg-ls": jpeg_ls,
}


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("pictures", nargs="+")
    parser.add_argument("--peers", type=Path, metavar="CSV", help="as for `isophote report`")
    args = parser.parse_args(argv)
    try:
        pictures = {Path(path).name: isophote.read(path) for path in find_pictures(args.pictures)}
        peers = read_peer_table(args.peers) if args.peers else []
        for number, row in enumerate(TABLES[args.table](pictures, peers)):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            if number == 0:
                print("|---" * len(row) + "|")
    except isophote.IsophoteError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
