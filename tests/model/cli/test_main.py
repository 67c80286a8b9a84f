import logging
import os
import signal
import subprocess
import sys
import time
import warnings

import pytest

import isophote
from isophote.cli.main import COMMANDS, main

COMMAND = [sys.executable, "-m", "isophote"]
Y4M_HEADER = b"YUV4MPEG2 W64 H16 F25:1 Cmono\n"
Y4M_FRAME = b"FRAME\n" + bytes(range(256)) * 4


@pytest.fixture
def outcome(monkeypatch, capsys):
    """The status and the messages of a command whose work is `action`."""

    def run(action):
        monkeypatch.delenv("ISOPHOTE_DEBUG", raising=False)
        monkeypatch.setattr("isophote.cli.inspect.run", lambda args: action() or 0)
        return main(["inspect", "a.iph"]), capsys.readouterr().err

    return run


def test_help_for_every_command_loads_nothing_heavy():
    program = f"""
import sys
from isophote.cli.main import main
statuses = [main([*words, "--help"]) for words in [[], *([name] for name in {list(COMMANDS)})]]
heavy = {{"numpy", "numba", "scipy", "matplotlib", "cocotb"}} & sys.modules.keys()
sys.exit(f"{{statuses}} {{heavy}}" if any(statuses) or heavy else 0)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert all(f"usage: isophote {name}" in done.stdout for name in COMMANDS)


def test_the_version_is_that_of_the_distribution(capsys):
    from importlib.metadata import version

    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"isophote {version('isophote')}\n"


def test_every_public_name_can_be_imported():
    assert all(getattr(isophote, name).__name__ == name for name in isophote.__all__)
    assert not hasattr(isophote, "Pipeline")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "begin with a command"),
        ("--bpp 8 encode", "begin with a command"),
        ("encdoe a b", "did you mean encode?"),
        ("encode a", "required: OUT.iph"),
        ("encode a b c", "unexpected argument c"),
        ("encode a b --color rct", "did you mean --colour?"),
        ("encode a b --max_error=2", "did you mean --max-error?"),
        ("encode a b --bpp 7,5", "not a number such as 8 or 7.5"),
        ("encode a b --scan helics", "did you mean helix?"),
        ("encode a b --threads 0", "from 1 up"),
        ("decode a b --region 8x8", "WxH+X+Y"),
        ("decode a b --salvage --frame 0", "leave out --region and --frame"),
        ("inspect a --slice 5-2", "FIRST-LAST"),
    ],
)
def test_a_mistake_in_usage_gets_at_most_two_lines(words, message, capsys):
    assert main(words.split()) == 2
    out, err = capsys.readouterr()
    assert message in err
    assert (out, err.count("\n") <= 2) == ("", True)


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (isophote.PictureError("a.png: bad"), 2, "isophote: error: a.png: bad\n"),
        (PermissionError(13, "Permission denied", "a"), 2, "error: a: Permission denied\n"),
        (MemoryError(), 2, "out of memory"),
        (KeyboardInterrupt(), 130, "isophote: interrupted\n"),
        (ValueError("one\ntwo\nthree"), 3, "internal error: ValueError: one\nThis"),
    ],
)
def test_every_failure_has_its_status_and_no_traceback(
    outcome, monkeypatch, error, status, message
):
    def fail():
        raise error

    monkeypatch.setattr(os, "_exit", lambda status: None)
    found, messages = outcome(fail)
    assert found == status
    assert message in messages
    assert messages.count("\n") <= 2


def test_closed_standard_streams_are_no_cause_for_a_traceback(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", None)
    monkeypatch.setattr(sys, "stdout", None)
    assert main(["inspect", "-"]) == 2
    assert capsys.readouterr().err == "isophote: error: standard input: the stream is empty\n"
    sys.stdin.close()
    sys.stdout.close()


def test_a_warning_and_the_notice_of_compilation_are_a_line_each(outcome):
    def work():
        warnings.warn("alpha was dropped", isophote.IsophoteWarning, stacklevel=1)
        logging.getLogger("isophote.compile").info("compiling")

    assert outcome(work) == (0, "isophote: warning: alpha was dropped\nisophote: compiling\n")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_old_output_and_nothing_else(tmp_path, number):
    output = tmp_path / "clip.iph"
    output.write_bytes(b"old")
    with subprocess.Popen(
        [*COMMAND, "encode", "-", output],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as job:
        job.stdin.write(Y4M_HEADER + Y4M_FRAME * 20)
        job.stdin.flush()
        while job.poll() is None and sum(path.stat().st_size for path in tmp_path.iterdir()) == 3:
            time.sleep(0.02)
        job.send_signal(number)
        assert job.wait() == 128 + number
        assert job.stderr.read().endswith(b"isophote: interrupted\n")
    assert list(tmp_path.iterdir()) == [output]
    assert output.read_bytes() == b"old"


def test_a_full_disk_leaves_no_output(tmp_path):
    import resource

    done = subprocess.run(
        [*COMMAND, "encode", "-", tmp_path / "clip.iph"],
        input=Y4M_HEADER + Y4M_FRAME * 20,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert done.returncode == 2
    assert done.stderr.endswith(b"clip.iph: cannot write: File too large\n")
    assert not list(tmp_path.iterdir())


def test_a_reader_that_has_gone_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*COMMAND, "encode", "-", "-"],
        input=Y4M_HEADER + Y4M_FRAME,
        stdout=writing,
        stderr=subprocess.PIPE,
    )
    os.close(writing)
    assert done.returncode == 141
    assert all(b"compiling" in line for line in done.stderr.splitlines())


def test_a_clip_goes_through_pipes_unchanged_and_in_silence():
    clip = b"YUV4MPEG2 W64 H16 F30000:1001 Ip A1:1 Cmono\n" + Y4M_FRAME * 3
    run = {"capture_output": True, "check": True}
    coded = subprocess.run([*COMMAND, "encode", "-", "-", "--max-error", "0"], input=clip, **run)
    decoded = subprocess.run([*COMMAND, "decode", "-", "-"], input=coded.stdout, **run)
    assert decoded.stdout == clip
    assert all(b"compiling" in line for line in (coded.stderr + decoded.stderr).splitlines())
