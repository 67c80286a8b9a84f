"""``python -m tests.fingerprints CODER`` prints hashes of that coder's streams and pictures."""

import hashlib
import json
import sys

import numba

import isophote
from tests.coder_cases import cases


def fingerprints(coder, threads=1):
    hashes = []
    for picture, config in cases(coder):
        stream = isophote.encode(picture, config, threads)
        samples = b"".join(plane.tobytes() for plane in isophote.decode(stream, threads).planes)
        hashes.append([hashlib.sha256(data).hexdigest() for data in (stream, samples)])
    return hashes


if __name__ == "__main__":
    build = {"cpu": numba.config.CPU_NAME, "jit": not numba.config.DISABLE_JIT}
    print(json.dumps({"build": build, "hashes": fingerprints(sys.argv[1])}))
