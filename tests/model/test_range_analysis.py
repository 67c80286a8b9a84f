import random
from itertools import product

import pytest

from isophote.range_analysis import bound, bounds, invariant
from isophote.signal import Interval

OPERATIONS = [
    *(
        "{} + {}",
        "{} - {}",
        "{} * {}",
        "{} // (abs({}) + 1)",
        "{} * -3",
        "5 - {}",
        "-{}",
        "abs({})",
    ),
    *("{} >> 1", "{} << 2", "{} % 3", "{} % -2", "7 // (abs({}) + 1)", "({}).bit_length()"),
    *("min({}, {})", "max({}, {})", "{} if {} else {}"),
    *(f"{{}} if {{}} {relation} {{}} else {{}}" for relation in ("<", "<=", ">", ">=", "==", "!=")),
]


def draw_expression(rng, depth):
    if depth == 0:
        return rng.choice(["a", "b", "a", "b", "(2 * a)", str(rng.randrange(4))])
    operands = (draw_expression(rng, rng.randrange(depth)) for _ in range(4))
    return f"({rng.choice(OPERATIONS).format(*operands)})"


def every_result(rule, *intervals):
    results = [rule(*values) for values in product(*(range(i.low, i.high + 1) for i in intervals))]
    return Interval(min(results), max(results))


def test_a_bound_holds_every_result_of_any_rule():
    rng = random.Random(0)
    for _ in range(1500):
        text = f"lambda a, b: {draw_expression(rng, 3)}"
        inputs = [Interval(*sorted(rng.choices(range(-7, 8), k=2))) for _ in range(2)]
        assert every_result(eval(text), *inputs) in bound(eval(text), *inputs), (text, inputs)


@pytest.mark.parametrize(
    "rule",
    [
        lambda a, b: min(a, b),
        lambda a, b: min(max(a, -2), 3),
        lambda a, b: min(max(a, b - 2), b + 3) - b,
        lambda a, b: 3 * a + b - 2 * a,
        lambda a, b: a if 2 * a > 5 else 4,
        lambda a, b: (4 * a >> a.bit_length()) if a > 0 else 2,
        lambda a, b: a % 4,
    ],
)
def test_clips_sums_and_branches_are_bounded_exactly(rule):
    inputs = Interval(-9, 12), Interval(-4, 6)
    assert bound(rule, *inputs) == every_result(rule, *inputs)


def test_each_interval_of_a_list_varies_on_its_own():
    assert bounds(lambda v: (v[0] - v[1], v[0] - v[0]), [Interval(0, 3)] * 2) == [
        Interval(-3, 3),
        Interval(0, 0),
    ]


def test_a_loop_is_followed_until_its_range_stops_growing():
    def halving(held):
        return bound(lambda state, added: (state >> 1) + added, held, Interval(0, 8))

    assert invariant(Interval(1, 1), halving) == Interval(0, 15)
    with pytest.raises(OverflowError, match="has no bound"):
        invariant(Interval(0, 0), lambda held: held + 1)
