"""Show a stream's header, its slices, where the bits went, and each syntax element.

With a golden run at hand, IN may be a bare payload or a dump of video beats.
"""

import argparse
import itertools
import json
import operator
import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from isophote.cli.console import counted
from isophote.cli.options import at_least
from isophote.cli.streams import add_dump_options, open_stream_or_dump
from isophote.errors import ConfigError, StreamError

if TYPE_CHECKING:
    from isophote.inspection import Inspection
    from isophote.vectors.dumps.video import Video

_ROWS_SHOWN = 16
_FRAME_TITLE = "  frame       offset       bytes     payload      bpp  CRC"
_FRAME_ROW = "{frame:7} {offset:#12x} {bytes:11,} {payload_bytes:11,} {payload_bpp:8.3f}  {crc} {}"
_VIDEO_TITLE = "  frame       beats  CRC"
_VIDEO_ROW = "{frame:7} {beats:11,}  {crc} {}"
_SLICE_TITLE = "  slice       offset       bytes      x      y  width height  check"
_SLICE_ROW = "{slice:7} {offset:#12x} {bytes:11,} {left:6} {top:6} {width:6} {height:6}  {check} {}"


def _slices(text: str) -> slice:
    if text == "all":
        return slice(None)
    match = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", text)
    if not match or int(match[2] or match[1]) < int(match[1]):
        raise argparse.ArgumentTypeError(f"{text!r} is none of a number, FIRST-LAST and all")
    return slice(int(match[1]), int(match[2] or match[1]) + 1)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN", help="a stream or a dump, or - for a pipe")
    add("--frame", type=at_least(0), default=0, metavar="N", help="to look into (default: 0)")
    add(
        "--slice",
        type=_slices,
        metavar="N|FIRST-LAST|all",
        help="the slices to list and parse (default: the first half a megapixel)",
    )
    add("--elements", action="store_true", help="list each syntax element with its bit offset")
    add("--json", action="store_true", help="print JSON, with every frame and slice")
    add_dump_options(parser)


def _header_lines(header: dict[str, Any]) -> Iterator[str]:
    size, video = header["macroblock_bytes"], header["video"]
    facts = {
        "format": f"version {header['format_version']}",
        "source": header["source"],
        "coded as": header["coded"] if header["coded"] != header["source"] else "",
        "video": ", ".join(
            f"{name} {':'.join(map(str, value)) if isinstance(value, tuple) else value}"
            for name, value in video.items()
            if value not in ((0, 0), "unknown", "p")
        ),
        "options": ", ".join(f"{name} {value}" for name, value in header["config"].items()),
        "slices": "{slice_columns} across, {slice_rows} down, ".format(**header)
        + "of {slice_width}x{slice_height}; ".format(**header)
        + (f"{size} bytes a macro-block" if size else "variable rate"),
        **header["summary"],
    }
    width = max(map(len, facts))
    return (f"{name:{width}}  {value}" for name, value in facts.items() if value != "")


def _table(title: str, rows: Iterable[str], count: int, limit: int | None) -> Iterator[str]:
    yield f"\n{title}"
    yield from itertools.islice(rows, limit)
    if limit is not None and count > limit:
        yield f"and {count - limit:,} more, which --json lists"


def _verdict(record: dict[str, Any]) -> str:
    return "ok" if record["intact"] else "DAMAGED"


def _text(inspection: "Inspection", chosen: range, args: argparse.Namespace) -> Iterator[str]:
    header = inspection.header()
    yield from _header_lines(header)
    if not inspection.frames:
        return

    frames = (_FRAME_ROW.format(_verdict(frame), **frame) for frame in inspection.frames)
    yield from _table(_FRAME_TITLE, frames, len(inspection.frames), _ROWS_SHOWN)

    yield f"\nWhere the {'first ' if inspection.cut_short else ''}{inspection.size:,} bytes went"
    for name, size in inspection.byte_shares().items():
        yield f"  {name.replace('_', ' '):14}{size:>15,} {size / inspection.size:>8.2%}"
    if not chosen:
        return

    listed = itertools.islice(inspection.slices(), chosen.start, None)
    count = len(chosen) if args.slice else header["slice_columns"] * header["slice_rows"]
    slices = (_SLICE_ROW.format(_verdict(item), **item) for item in itertools.islice(listed, count))
    yield from _table(
        f"Frame {args.frame}\n{_SLICE_TITLE}", slices, count, None if args.slice else _ROWS_SHOWN
    )

    shares = inspection.bit_shares(chosen)
    total, width = sum(share["bits"] for share in shares.values()), max(map(len, ["", *shares]))
    span = f"{counted(len(chosen), 'slice')} from slice {chosen.start}"
    yield f"\nWhere the bits went, in {span} of frame {args.frame}"
    for name, share in shares.items():
        counts = "{count:>11,} elements {bits:>12,} bits".format(**share)
        yield f"  {name:{width}} {counts} {share['bits'] / max(total, 1):>8.2%}"
    if args.elements:
        yield f"\n  slice    byte.bit    in body  bits  {'element':{width}}        value  place"
        for item in inspection.elements(chosen):
            place = " ".join(f"{k}={item[k]}" for k in ("x", "y", "channel") if item[k] is not None)
            yield (
                f"{item['slice']:7} {item['bit'] >> 3:#9x}.{item['bit'] & 7} {item['offset']:10} "
                f"{item['bits']:>5}  {item['name']:{width}} {item['value']:>12}  {place}"
            ).rstrip()


def _json(inspection: "Inspection", chosen: range, args: argparse.Namespace) -> Iterator[str]:
    """Lists go out an item a line, so that a frame's elements need never be in memory."""
    encode = json.JSONEncoder(default=operator.index).encode
    values = {
        "header": inspection.header(),
        "bytes": inspection.size,
        "byte_shares": inspection.byte_shares(),
        "frame": args.frame,
        "parsed_slices": {"first": chosen.start, "count": len(chosen)},
        "bit_shares": inspection.bit_shares(chosen),
    }
    lists = {"frames": iter(inspection.frames), "slices": inspection.slices()}
    if args.elements:
        lists["elements"] = inspection.elements(chosen)
    yield "{"
    yield from (f'"{key}": {encode(value)},' for key, value in values.items())
    for key, items in lists.items():
        yield f'"{key}": ['
        for item, following in itertools.pairwise(itertools.chain(items, [None])):
            yield f"  {encode(item)}{',' if following else ''}"
        yield "],"
    yield f'"error": {encode(inspection.error and str(inspection.error))}'
    yield "}"


def _show_video(video: "Video", args: argparse.Namespace) -> None:
    from isophote.inspection import video_account

    if args.slice or args.elements:
        raise ConfigError(
            "is a dump of video, which has no syntax; leave out --slice and --elements"
        )
    account = video_account(video)
    if args.json:
        print(json.dumps(account, indent=2))
    else:
        flags = "with tuser and tlast" if video.has_flags else "of tdata alone"
        print(f"{counted(account['beats'], 'beat')} of {video.format}, {flags}\n\n{_VIDEO_TITLE}")
        for frame in account["frames"]:
            print(_VIDEO_ROW.format("; ".join(frame["faults"]) or "ok", **frame))
    if account["error"]:
        raise StreamError(account["error"])


def run(args: argparse.Namespace) -> int:
    from isophote.bitstream.source import open_source
    from isophote.inspection import Inspection
    from isophote.vectors.dumps.payload import Payload
    from isophote.vectors.dumps.video import Video

    with open_stream_or_dump(args) as opened:
        if isinstance(opened, Video):
            _show_video(opened, args)
            return 0
        stream = opened.stream() if isinstance(opened, Payload) else opened
        with open_source(stream) as source:
            if isinstance(opened, Payload):
                inspection = Inspection(source, args.frame, opened.relocation(source))
                inspection.error = opened.fault() or inspection.error
            else:
                inspection = Inspection(source, args.frame)
            show = _json if args.json else _text
            for line in show(inspection, inspection.choose(args.slice), args):
                print(line)
            if inspection.error:
                raise inspection.error
    return 0
