import itertools
import operator

import numpy as np
import pytest

from isophote.signal import Interval

INTERVALS = [Interval(a, b) for a, b in itertools.combinations_with_replacement(range(-4, 5), 2)]


def values(interval):
    return range(interval.low, interval.high + 1)


def hull(results):
    results = list(results)
    return Interval(min(results), max(results))


@pytest.mark.parametrize(
    ("on_intervals", "on_integers", "legal"),
    [
        (operator.add, operator.add, lambda b: True),
        (operator.sub, operator.sub, lambda b: True),
        (operator.mul, operator.mul, lambda b: True),
        (operator.floordiv, operator.floordiv, lambda b: 0 not in b),
        (operator.lshift, operator.lshift, lambda b: b.low >= 0),
        (operator.rshift, operator.rshift, lambda b: b.low >= 0),
        (lambda a, b: a.clip(-9, b), min, lambda b: True),
        (lambda a, b: a.clip(b, 9), max, lambda b: True),
    ],
)
def test_each_operation_gives_exactly_the_hull_of_its_results(on_intervals, on_integers, legal):
    for a, b in itertools.product(INTERVALS, filter(legal, INTERVALS)):
        assert on_intervals(a, b) == hull(on_integers(x, y) for x in values(a) for y in values(b))


@pytest.mark.parametrize("rule", [abs, operator.neg, lambda x: 3 - x, lambda x: -2 * x + 1])
def test_rules_on_one_operand_give_the_hull_too(rule):
    for interval in INTERVALS:
        assert rule(interval) == hull(map(rule, values(interval)))


def test_bounds_from_numpy_do_not_wrap():
    assert (Interval(np.uint8(0), np.uint8(255)) << 60).high == 255 * 2**60


def test_a_divisor_that_may_be_zero_is_refused():
    with pytest.raises(ZeroDivisionError):
        Interval(0, 9) // Interval(-1, 1)
