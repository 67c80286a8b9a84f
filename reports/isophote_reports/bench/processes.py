"""What only a whole process shows: peak memory, and the time to start."""

import contextlib
import importlib.util
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

import isophote
from isophote.errors import IsophoteError
from isophote.picture.chroma import convert
from isophote.picture.picture import Picture
from isophote_reports.bench.row import Row
from isophote_reports.bench.timing import best_times
from isophote_reports.bench.workload import Workload

_ISOPHOTE = (sys.executable, "-m", "isophote")
_SHORT_CLIP, _LONG_CLIP = 30, 300
_SAME_MEMORY = 1.05
_SMALL_PICTURE = (256, 256)

# A child inherits its parent's peak memory, so a small process stands between this one and it.
_WATCH = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[2:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
with open(sys.argv[1], "w") as file:
    print(peak * (1 if sys.platform == "darwin" else 1024), file=file)
sys.exit(status)
"""


def _send_clip(pipe: IO[bytes], frame: Picture, count: int) -> None:
    samples = b"FRAME\n" + b"".join(plane.tobytes() for plane in frame.planes)
    with contextlib.suppress(BrokenPipeError), pipe:  # the encoder's status tells of its failure
        pipe.write(f"YUV4MPEG2 W{frame.width} H{frame.height} F60:1 Ip C420jpeg\n".encode())
        for _ in range(count):
            pipe.write(samples)


def _peak_megabytes(frame: Picture, count: int) -> list[float]:
    """Of `encode - -` and `decode - -`, with one piped into the other."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as running:
        peaks = [Path(folder, name) for name in ("encode", "decode")]
        sender = running.enter_context(ThreadPoolExecutor(1))
        stages: list[subprocess.Popen[bytes]] = []
        for peak in peaks:
            command = [sys.executable, "-c", _WATCH, str(peak), *_ISOPHOTE, peak.name, "-", "-"]
            source = stages[0].stdout if stages else subprocess.PIPE
            stage = subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE)
            stages.append(running.enter_context(stage))
        encoder, decoder = stages
        assert encoder.stdin and encoder.stdout and decoder.stdout
        encoder.stdout.close()
        sender.submit(_send_clip, encoder.stdin, frame, count)
        received = sum(map(len, iter(partial(decoder.stdout.read, 1 << 20), b"")))
        expected = count * sum(plane.nbytes for plane in frame.planes)
        if encoder.wait() or decoder.wait() or received < expected:
            raise IsophoteError(f"the clip of {count} frames did not come through the pipes")
        return [int(peak.read_text()) / 1e6 for peak in peaks]


def memory(work: Workload) -> Iterator[Row]:
    """Frames are 8-bit 4:2:0 at half the mosaic's width and height: 1080p by default."""
    if not importlib.util.find_spec("resource"):
        yield Row("peak memory", None, "MB", note="this system does not report it")
        return
    picture = work.mosaic(*(-(-side // 2) for side in work.size))
    frame = convert(picture, replace(picture.format, space="ycbcr", chroma="420"))
    _peak_megabytes(frame, 1)  # the compiler's memory is not the codec's
    short, long = (_peak_megabytes(frame, count) for count in (_SHORT_CLIP, _LONG_CLIP))
    for direction, few, many in zip(("encode", "decode"), short, long, strict=True):
        note = f"{frame.width}x{frame.height} Y4M through pipes"
        yield Row(f"{direction} peak, {_LONG_CLIP} frames", many, "MB", at_most=400, note=note)
        measure = f"{direction} peak against {_SHORT_CLIP} frames"
        yield Row(measure, many / few, "x", at_most=_SAME_MEMORY)


def _run(*words: str, **environment: str) -> str:
    """Run a command, and give what it says on standard error."""
    done = subprocess.run(
        [*_ISOPHOTE, *words], env=os.environ | environment, capture_output=True, text=True
    )
    if done.returncode:
        raise IsophoteError(f"`isophote {words[0]}` failed: {done.stderr.strip()}")
    return done.stderr


@contextlib.contextmanager
def _small_encode(work: Workload) -> Iterator[tuple[Path, list[str]]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        isophote.write(folder / "small.png", work.mosaic(*_SMALL_PICTURE))
        yield folder, ["encode", str(folder / "small.png"), str(folder / "small.iph")]


def start_up(work: Workload) -> Iterator[Row]:
    with _small_encode(work) as (_, encode):
        _run(*encode)
        calls = [partial(_run, "--help"), partial(_run, *encode)]
        help_seconds, encode_seconds = best_times(calls, work.repeats, time.perf_counter)
    yield Row("isophote --help", help_seconds, "s", at_most=0.3)
    note = "{}x{} PNG".format(*_SMALL_PICTURE)
    yield Row("small encode, warm cache", encode_seconds, "s", at_most=1.5, note=note)


def first_call(work: Workload) -> Iterator[Row]:
    """In an empty cache of its own, so the user's is left as it is."""
    with _small_encode(work) as (folder, encode):
        start = time.perf_counter()
        said = _run(*encode, NUMBA_CACHE_DIR=str(folder / "cache"))
        seconds = time.perf_counter() - start
    yield Row("small encode, empty cache", seconds, "s", at_most=45)
    yield Row("messages that say why", said.count("compiling"), "", at_least=1)
