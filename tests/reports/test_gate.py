import io
import json

import pytest

import isophote
from isophote.errors import ConfigError
from isophote_reports.data_files import write_json
from isophote_reports.gate import read_baseline, regressions

SWEEP = "bpp = [4, 6]"


@pytest.fixture
def report(measure, pictures):
    return measure(pictures, SWEEP)


@pytest.fixture
def earlier(report):
    text = io.StringIO()
    write_json(text, report)
    return json.loads(text.getvalue())


@pytest.fixture
def gate(tmp_path):
    def check(earlier, report, db=0, percent=0):
        (tmp_path / "earlier.json").write_text(json.dumps(earlier))
        return list(
            regressions(read_baseline(tmp_path / "earlier.json", None, db, percent), report)
        )

    return check


def test_the_same_or_better_results_pass_and_peers_do_not_count(report, earlier, gate):
    assert gate(earlier, report) == []
    for row in earlier["results"]:
        if row["peer"]:
            row["bytes"] = 1
        else:
            row.update(psnr_db=row["psnr_db"] - 1, bytes=row["bytes"] + 1, max_error=999)
    assert gate(earlier, report) == []


@pytest.mark.parametrize(
    ("key", "change", "finding"),
    [
        ("psnr_db", lambda psnr: psnr + 0.001, "PSNR fell from"),
        ("psnr_db", lambda _: "lossless", "PSNR fell from lossless to"),
        ("bytes", lambda size: size - 1, "size grew"),
        ("max_error", lambda error: error - 1, "worst error rose"),
    ],
)
def test_the_least_loss_is_named(report, earlier, gate, key, change, finding):
    row = earlier["results"][4]
    row[key] = change(row[key])
    (line,) = gate(earlier, report)
    assert line.startswith(f"b.png with bpp=6: {finding}")


def test_tolerances_forgive_what_they_name_and_no_more(report, earlier, gate):
    row = earlier["results"][0]
    row.update(psnr_db=row["psnr_db"] + 0.1, bytes=round(row["bytes"] / 1.02))
    assert gate(earlier, report, db=0.11, percent=2.1) == []
    assert len(gate(earlier, report, db=0.09, percent=1.9)) == 2


def test_what_cannot_be_compared_fails(measure, pictures, crops, earlier, gate):
    isophote.write(pictures[1], crops[5])
    assert gate(earlier, measure(pictures[:2], "bpp = 4")) == [
        "b.png: has other pixels than it had",
        "c.png: is not in this report",
        "bpp=6: is not in this sweep",
    ]


def test_a_configuration_that_is_now_refused_fails(measure, pictures, earlier, gate):
    earlier["results"][0]["configuration"] = "bpp=0.0625"
    (line,) = gate(earlier, measure(pictures, "bpp = [0.0625, 4, 6]"))
    assert line.startswith("a.png with bpp=0.0625: is now refused: ")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data.update(results=[]), "holds no result"),
        (lambda data: data.update(format="isophote-report-2"), "has the format"),
        (lambda data: data.update(noise_db=40), "was made with --noise-db 40"),
        (lambda data: data.pop("pictures"), "is damaged"),
        (lambda data: data["results"][0].update(psnr_db=float("nan")), "is damaged"),
    ],
)
def test_a_baseline_that_could_prove_nothing_is_refused(report, earlier, gate, change, cause):
    change(earlier)
    with pytest.raises(ConfigError, match=cause):
        gate(earlier, report)
