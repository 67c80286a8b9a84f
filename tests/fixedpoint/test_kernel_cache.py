"""Each run is a new process, over a package whose kernel takes a constant from two imports away."""

import os
import subprocess
import sys

import pytest

SOURCES = {
    "__init__.py": "",
    "constants.py": "GAIN = 3\n",
    "rules.py": """
from isophote_fixedpoint.jit import inline
from isophote_sample.constants import GAIN

@inline
def amplify(value):
    return GAIN * value
""",
    "loops.py": """
from isophote_fixedpoint.jit import kernel
from isophote_sample import rules

@kernel
def run(value):
    return rules.amplify(value)
""",
}
PROGRAM = """
import logging
logging.basicConfig()
logging.getLogger("isophote.compile").setLevel("INFO")
from isophote_sample.loops import run
print(run(7), "loaded" if run.stats.cache_hits else "compiled")
"""


class Install:
    def __init__(self, root):
        self.package, self.cache = root / "site" / "isophote_sample", root / "cache"
        self.package.mkdir(parents=True)
        for name, text in SOURCES.items():
            (self.package / name).write_text(text)
        (root / "tmp").mkdir()
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")} | {
            "PYTHONPATH": str(root / "site"),
            "XDG_CACHE_HOME": str(self.cache),
            "TMPDIR": str(root / "tmp"),
        }

    def start(self):
        command = [sys.executable, "-B", "-c", PROGRAM]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, env=self.environment, **pipes)

    def run(self):
        output, messages = self.start().communicate()
        assert ("compiling kernels" in messages) == ("compiled" in output), messages
        return output.strip()

    def entries(self):
        return [path for path in self.cache.rglob("*") if path.is_file()]


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


def test_an_edit_to_an_imported_file_is_seen_even_at_the_same_size_and_time(install):
    assert [install.run(), install.run()] == ["21 compiled", "21 loaded"]
    constants = install.package / "constants.py"
    before = constants.stat()
    constants.write_text("GAIN = 5\n")
    os.utime(constants, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert install.run() == "35 compiled"
    assert len(install.entries()) == 1


def test_a_read_only_install_with_no_home_cache_still_has_one(install):
    install.cache.write_text("a file where the folder should be, which stops root too")
    install.package.chmod(0o555)
    assert [install.run(), install.run()] == ["21 compiled", "21 loaded"]
    assert sorted(path.name for path in install.package.iterdir()) == sorted(SOURCES)
    install.package.chmod(0o755)


def test_jobs_that_start_together_leave_one_good_entry(install):
    jobs = [install.start() for _ in range(4)]
    assert [job.communicate()[0].split()[0] for job in jobs] == ["21"] * 4
    assert len(install.entries()) == 1
    assert install.run() == "21 loaded"


def test_a_damaged_entry_is_compiled_again_and_replaced(install):
    install.run()
    [entry] = install.entries()
    damaged = bytearray(entry.read_bytes())
    damaged[len(damaged) // 2] ^= 1
    entry.write_bytes(damaged)
    assert [install.run(), install.run()] == ["21 compiled", "21 loaded"]


@pytest.mark.parametrize("source", ["-", "-c"])
def test_a_kernel_with_no_source_file_runs_uncached(install, source):
    program = "from isophote_fixedpoint.jit import kernel\nprint(kernel(lambda x: x + 1)(7))"
    command = [sys.executable, source, program]
    done = subprocess.run(
        command, input=program, env=install.environment, capture_output=True, text=True
    )
    assert (done.stdout, install.entries()) == ("8\n", []), done.stderr


USERS_JOB = """
import os
import numpy as np
from isophote_fixedpoint.jit import kernel
import mine.tables
from mine import rules

SCALE = int(os.environ["SCALE"])

def lookup(table):
    return kernel(lambda index: table[index])

@kernel
def run(value):
    return SCALE * rules.bias(value) + mine.tables.GAMMA[2000]

entry = lookup(mine.tables.GAMMA)
print(run(1), entry(2000), len(run.stats.cache_hits), len(entry.stats.cache_hits))
"""
USERS_RULES = """
from isophote_fixedpoint.jit import inline
if True:
    from .constants import OFFSET

@inline
def bias(value):
    return value {} OFFSET
"""


def test_a_users_kernel_follows_their_rules_tables_and_constants(install):
    site = install.package.parent
    (site / "mine").mkdir()
    (site / "job.py").write_text(USERS_JOB)

    def run(sign="+", offset=10, gamma=0, scale=1):
        (site / "mine/rules.py").write_text(USERS_RULES.format(sign))
        (site / "mine/constants.py").write_text(f"OFFSET = {offset}")
        table = f"import numpy\nGAMMA = numpy.zeros(4096, int)\nGAMMA[2000] = {gamma}"
        (site / "mine/tables.py").write_text(table)
        environment = install.environment | {"SCALE": str(scale)}
        return subprocess.check_output([sys.executable, "-B", site / "job.py"], env=environment)

    assert [run(), run()] == [b"11 0 0 0\n", b"11 0 1 1\n"]
    assert run("-").split()[0] == b"-9"
    assert run("-", 20).split()[0] == b"-19"
    assert run("-", 20, 100).split()[:2] == [b"81", b"100"]
    assert run("-", 20, 100, 2).split()[0] == b"62"
