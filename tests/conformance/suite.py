"""The frozen cases of manifest.json (docs/format.md 8)."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path

import numpy as np

import isophote
from isophote import Config, PictureFormat, VideoInfo
from isophote.config import OPTIONS
from isophote.picture.patterns import pattern

FOLDER = Path(__file__).parent
INPUTS = FOLDER / "inputs"


def read_manifest(folder=FOLDER):
    return json.loads((folder / "manifest.json").read_text(encoding="utf-8"))


def stream_path(name, folder=FOLDER):
    return folder / "streams" / f"{name}.iph"


def source_of(case):
    """Frame n is its pattern with the seed n. A pattern uses no random generator."""
    video = {k: tuple(v) if isinstance(v, list) else v for k, v in case.get("video", {}).items()}
    form = PictureFormat(*case["format"], VideoInfo(**video))
    return [pattern(name, form, seed) for seed, name in enumerate(case["frames"])]


def config_of(case):
    config = Config(**case["options"])
    files = {k: str(INPUTS / v) for k, v in case["options"].items() if OPTIONS[k].names_file(v)}
    return replace(config, **files)


def stream_hash(data):
    return hashlib.sha256(data).hexdigest()


def samples_hash(frames):
    """Of every plane of every frame in turn, with two bytes to a sample, the low one first."""
    planes = (np.asarray(plane, "<u2").tobytes() for frame in frames for plane in frame)
    return stream_hash(b"".join(planes))


def pictures_hash(pictures):
    return samples_hash(picture.planes for picture in pictures)


def encode(case):
    return isophote.encode(source_of(case), config_of(case))
