"""The commands run without the calls and modules that only POSIX systems have."""

import subprocess
import sys

PROGRAM = """
import os, signal, sys
import numba, matplotlib.figure, scipy.interpolate  # these choose their own calls by the platform
for name in "fork getloadavg getuid sched_getaffinity setsid killpg mkfifo pread sysconf".split():
    delattr(os, name)
del signal.SIGHUP, signal.SIGKILL, signal.SIGPIPE, signal.SIGALRM
sys.modules.update(dict.fromkeys(["resource", "fcntl", "pwd", "grp", "termios"]))
from isophote.cli.main import main
for line in sys.argv[1:]:
    assert main(line.split()) == 0, line
"""


def test_coding_a_report_and_the_bench_need_no_posix_call(tmp_path, pictures):
    (tmp_path / "sweep.toml").write_text('peers = "none"\nbpp = 8')
    lines = [
        "encode pictures/a.png a.iph",
        "decode a.iph a.dpx",
        "report a.dpx --sweep sweep.toml --jobs 1 --out report",
        "bench --case memory --mosaic 64x64",
    ]
    command = [sys.executable, "-c", PROGRAM, *lines]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "this system does not report it" in done.stdout
