"""The structure coder's bounds come from the plain model's rules, and hold when it runs."""

import inspect
from collections import defaultdict

import pytest

from isophote import Config, PictureFormat, reference
from isophote.pipeline import Pipeline
from isophote.range_analysis import hull
from isophote.reference.classic import gradients
from isophote.reference.display import analysis, contrast, prediction, quantiser, rate_buffer
from isophote.reference.display.rate_model import RateModel
from isophote.structure.display import signal_ranges
from tests.model.structure.display.samples import HOSTILE, patchwork

FORM = PictureFormat(64, 24)


def proven(**options):
    signals = Pipeline.for_source(Config(**options), FORM).coder.signals()
    return {signal.name: signal for signal in signals}


def forget():
    signal_ranges.macroblock_ranges.cache_clear()
    signal_ranges.stripe_ranges.cache_clear()


@pytest.mark.parametrize(
    ("module", "old", "new", "name"),
    [
        (prediction, "3 * green", "300 * green", "structure.exact"),
        (prediction, "3 * green", "300 * green", "output.lifted"),
        (prediction, "(7, 4, -4, 1)", "(47, 4, -44, 1)", "analysis.miss"),
        (quantiser, "magnitude * step_of", "2 * magnitude * step_of", "magnitude.distance"),
        (contrast, "(kept * activity + ADAPTATION", "(kept * activity + 7", "code.activity"),
        (
            rate_buffer,
            "macroblocks * self.rate + loan",
            "macroblocks * self.rate * 9",
            "ledger.available",
        ),
        (gradients, "margin * (gpa + gpb)", "margin * (gpa + gpb) * 9", "threshold.limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_edit_that_overflows_a_register_moves_its_bound(module, old, new, name):
    options = {"profile": "classic"} if module is gradients else {}
    source, original = inspect.getsource(module), dict(vars(module))
    assert source.count(old) == 1
    try:
        exec(source.replace(old, new), vars(module))
        forget()
        edited = proven(**options)[name]
    finally:
        vars(module).update(original)
        forget()
    assert edited.basis == "rules" and edited.proven not in edited.declared


def test_what_the_fast_model_does_not_expose_stays_within_its_bound(monkeypatch):
    seen = defaultdict(list)

    def watch(owner, rule, name, values=lambda result: [result]):
        original = getattr(owner, rule)

        def noting(*arguments, **named):
            result = original(*arguments, **named)
            seen[name] += values(result)
            return result

        monkeypatch.setattr(owner, rule, noting)

    signals = proven(bpp=4)
    watch(analysis, "less_lifts", "analysis.source", list)
    watch(analysis, "miss", "analysis.miss")
    watch(analysis, "block_misses", "analysis.block_miss", lambda m: list(map(max, m.values())))
    watch(analysis, "roughness", "analysis.roughness")
    watch(quantiser, "pull", "magnitude.pull")
    watch(rate_buffer.RateBuffer, "totals", "ledger.total", lambda totals: totals[1:])
    watch(rate_buffer.RateBuffer, "available", "ledger.available")
    watch(rate_buffer, "set_aside", "ledger.set_aside")
    watch(RateModel, "levels_to_save", "ledger.levels")
    for seed in range(3):
        reference.encode(patchwork(FORM, seed, HOSTILE), Config(bpp=4))
    assert set(seen) == {name for name, signal in signals.items() if not signal.probed}
    for name, values in seen.items():
        assert hull(*set(values)) in signals[name].proven, name
        assert signals[name].proven in signals[name].declared, name
