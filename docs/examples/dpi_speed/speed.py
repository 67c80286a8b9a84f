"""A 1080p clip through the C library and through DPI, beside the Python call in the same run.

Usage: python speed.py [PICTURE]. It needs cc, and verilator on PATH.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import isophote
from isophote.picture.patterns import photograph

HERE = Path(__file__).resolve().parent
WIDTH, HEIGHT, FRAMES, PASSES = 1920, 1080, 4, 9
SIZES = {"PIXELS": WIDTH * HEIGHT, "FRAMES": FRAMES}


def clip() -> np.ndarray:
    """A picture repeated over the frame, and moving."""
    tile = (isophote.read(sys.argv[1]) if sys.argv[1:] else photograph()).to_array()
    frame = np.pad(tile, ((0, HEIGHT), (0, WIDTH), (0, 0)), "wrap")[:HEIGHT, :WIDTH]
    return np.stack([np.roll(frame, 5 * number, axis=1) for number in range(FRAMES)])


def build(folder: Path) -> dict[str, list[str]]:
    export = [sys.executable, "-m", "isophote", "export", "dpi", "--out", "."]
    library = [str(HERE / "speed.c"), "isophote_dpi.c"]
    in_c = ["cc", "-O2", "-I.", *(f"-D{k}={v}" for k, v in SIZES.items()), *library, "-o", "speed"]
    flags = ["-CFLAGS", f"-std=c++20 -O2 -DSECONDS_ONLY -I{folder}", "-MAKEFLAGS", "OPT_FAST=-O2"]
    sources = ["isophote_pkg.sv", str(HERE / "speed.sv"), *library, "--top-module", "speed"]
    in_sv = ["verilator", "--binary", *flags, *(f"-G{k}={v}" for k, v in SIZES.items()), *sources]
    for command in export, in_c, in_sv:
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    bench = "obj_dir/Vspeed"
    return {"C": ["./speed"], "DPI, batches": [bench, "+batches"], "DPI, singly": [bench]}


def python_pass(frames: list[isophote.Picture]) -> tuple[float, float, bytes]:
    start = time.process_time()
    stream = isophote.encode(frames)
    middle = time.process_time()
    for _ in isophote.decode_frames(stream):
        pass
    return middle - start, time.process_time() - middle, stream


def measure(folder: Path) -> None:
    samples = clip()
    frames = [isophote.Picture.from_array(frame) for frame in samples]
    decoded = np.stack([each.to_array() for each in isophote.decode_frames(python_pass(frames)[2])])
    checksum = int(decoded.sum(axis=(0, 1, 2), dtype=np.int64) @ [1 << 16, 1, 1 << 8])
    samples[..., [0, 2, 1]].tofile(folder / "clip.bin")  # R, B, G: tdata from its top
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": folder}
    option = f"+options=--size {WIDTH}x{HEIGHT}"
    callers = {
        name: subprocess.Popen([*words, option], **pipes) for name, words in build(folder).items()
    }
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in ("Python", *callers)}
    for _ in range(PASSES):
        times["Python"].append(python_pass(frames)[:2])
        for name, caller in callers.items():
            print(file=caller.stdin, flush=True)
            encoding, decoding, total = caller.stdout.readline().split()
            if int(total) != checksum:
                sys.exit(f"{name} has other pixels than Python")
            times[name].append((float(encoding), float(decoding)))
    for caller in callers.values():
        caller.communicate()
    rates = {name: FRAMES * WIDTH * HEIGHT / 1e6 / np.min(t, axis=0) for name, t in times.items()}
    for name, (encode, decode) in rates.items():
        shares = "{:.2f} and {:.2f} of Python".format(*rates[name] / rates["Python"])
        print(f"{name:14} encodes {encode:5.1f} and decodes {decode:5.1f} Mpixel/s: {shares}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch))
