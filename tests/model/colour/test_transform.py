import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isophote.colour.factorise import factorise
from isophote.colour.fixed import FIXED, RCT, YCOCG_R
from isophote.colour.lifting import Step
from isophote.colour.quantise import quantise
from isophote.colour.transform import Transform
from isophote.errors import ConfigError, StreamError
from tests.model.colour.paper import M_TEST3

ROTATION = quantise(factorise(M_TEST3))
CODED = {name: FIXED[name] for name in ("none", "rct", "ycocg-r", "satellite")} | {"klt": ROTATION}


@st.composite
def steps(draw):
    target, shift = draw(st.integers(0, 2)), draw(st.integers(0, 3) | st.integers(0, 30))
    row = [draw(st.integers(-(1 << shift), 1 << shift)) * (r != target) for r in range(3)]
    even = shift > 0 and draw(st.booleans())
    offset = 1 << shift - 1 if even else draw(st.integers(0, (1 << shift) - 1))
    return Step(target, tuple(row), shift, offset, draw(st.booleans()), even)


transforms = st.builds(
    Transform, st.lists(steps(), max_size=6).map(tuple), st.permutations(range(3)).map(tuple)
)


def noise(depth, count):
    corners = np.array(list(itertools.product((0, (1 << depth) - 1), repeat=3))).T
    return np.hstack([corners, np.random.default_rng(1).integers(1 << depth, size=(3, count))])


def in_fractions(transform, pixel):
    r = list(pixel)
    for step in transform.steps:
        exact = Fraction(
            sum(c * x for c, x in zip(step.coefficients, r, strict=True)), 2**step.shift
        )
        term = (
            round(exact)
            if step.ties_to_even
            else (exact + Fraction(step.offset, 2**step.shift)) // 1
        )
        r[step.target] = (-1) ** step.negate * r[step.target] + term
    return [r[register] for register in transform.order]


@given(transforms)
def test_any_steps_match_exact_fractions_and_are_undone(transform):
    samples = noise(16, 60)
    planes = transform.forward(samples)
    assert planes.T.tolist() == [in_fractions(transform, pixel) for pixel in samples.T.tolist()]
    assert np.array_equal(transform.inverse(planes), samples)


@given(transforms, st.sampled_from([2, 8, 16]))
def test_no_plane_leaves_its_proven_range(transform, depth):
    planes = transform.forward(noise(depth, 3000))
    for plane, (low, high) in zip(planes, transform.ranges(depth), strict=True):
        assert low <= plane.min() <= plane.max() <= high


@given(transforms, st.integers(8, 16))
def test_ranges_are_exactly_those_of_the_format_page(transform, depth):
    unknowns = np.identity(3 + len(transform.steps), dtype=object)
    ends, r = [(0, 2**depth - 1)] * 3, list(unknowns[:3])
    for step, error in zip(transform.steps, unknowns[3:], strict=True):
        unit = Fraction(1, 2**step.shift)
        ends.append(((step.offset + 1 - step.ties_to_even) * unit - 1, step.offset * unit))
        term = sum(c * unit * x for c, x in zip(step.coefficients, r, strict=True)) + error
        r[step.target] = (-1) ** step.negate * r[step.target] + term
    for register, found in zip(transform.order, transform.ranges(depth), strict=True):
        reach = r[register][:, np.newaxis] * np.array(ends, object)
        assert found == (math.ceil(reach.min(axis=1).sum()), math.floor(reach.max(axis=1).sum()))


def worst_source_error(transform, bounds):
    samples = noise(8, 2000)
    planes = transform.forward(samples)
    errors = itertools.product(*({-e, min(1 - e, 0), 0, max(e - 1, 0), e} for e in bounds))
    return max(np.abs(transform.inverse(planes + np.c_[list(e)]) - samples).max() for e in errors)


@pytest.mark.parametrize("max_error", [0, 1, 2, 3, 7, 100])
@pytest.mark.parametrize("name", CODED)
def test_plane_error_bounds_keep_the_source_within_its_bound_and_use_most_of_it(name, max_error):
    worst = worst_source_error(CODED[name], CODED[name].plane_error_bounds(max_error))
    assert 0.9 * max_error - 1 <= worst <= max_error


@given(transforms, st.integers(1, 9))
def test_plane_error_bounds_hold_for_any_steps(transform, max_error):
    assert worst_source_error(transform, transform.plane_error_bounds(max_error)) <= max_error


def test_error_gains_are_the_squared_columns_of_the_inverse_matrix():
    assert YCOCG_R.error_gains == (3, 1 / 2, 3 / 4)
    assert RCT.error_gains == (3, 11 / 16, 11 / 16)


def test_strided_planes_go_in_and_come_back_clipped_without_touching_the_input():
    picture = np.array([[[0, 0, 0], [255, 255, 255], [9, 200, 30]]], np.uint8)
    planes = RCT.forward(tuple(np.moveaxis(picture, 2, 0)))
    planes[0] += [-5, 5, 1]
    before, out = planes.copy(), np.full_like(picture, 7)
    RCT.inverse_into(planes, tuple(np.moveaxis(out, 2, 0)), 8)
    assert out.tolist() == [[[0, 0, 0], [255, 255, 255], [10, 201, 31]]]
    assert np.array_equal(planes, before)


def test_planes_that_differ_in_shape_are_refused_not_broadcast():
    with pytest.raises(ConfigError, match="3 equal planes"):
        RCT.forward([np.zeros((2, 2), int), np.zeros((1, 2), int), np.zeros((1, 2), int)])


def test_the_byte_form_is_as_the_format_page_lays_it_out():
    transform = Transform((Step(1, (3, 0, -2), 2, 2, True, True),), (2, 0, 1))
    packed = bytes.fromhex("03 01 020001  01 03 02 00000002 00000003 fffffffe")
    assert transform.to_bytes() == packed
    assert Transform.from_bytes(packed) == transform


def test_damaged_bytes_are_refused_or_give_a_transform_that_cannot_overflow():
    packed, samples, accepted = ROTATION.to_bytes(), noise(16, 50), 0
    for bit in range(8 * len(packed)):
        try:
            transform = Transform.from_bytes(
                (int.from_bytes(packed) ^ 1 << bit).to_bytes(len(packed))
            )
        except StreamError:
            continue
        accepted += 1
        assert np.abs(transform.forward(samples)).max() <= 1 << 19
    assert 0 < accepted < 8 * len(packed)
    for length in range(len(packed)):
        with pytest.raises(StreamError):
            Transform.from_bytes(packed[:length])


def test_planes_of_more_than_four_extra_bits_are_refused():
    Transform((Step(0, (0, 7, 0)),), (0, 1, 2)).check_codable()
    with pytest.raises(ConfigError, match="plane of 13 bits"):
        Transform((Step(0, (0, 8, 0)),), (0, 1, 2)).check_codable()


def test_a_step_that_overflows_is_refused_though_the_planes_are_small():
    there_and_back = Transform((Step(0, (0, 4096, 0)), Step(0, (0, -4096, 0))), (0, 1, 2))
    with pytest.raises(StreamError, match="overflow 32 bits"):
        Transform.from_bytes(there_and_back.to_bytes())


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (Step(3, (0, 0, 0)), "no register 3"),
        (Step(0, (0, 1)), "2 coefficients"),
        (Step(0, (1, 0, 0)), "cannot be undone"),
        (Step(0, (0, 1 << 31, 0)), "does not fit"),
        (Step(0, (0, 1, 0), shift=32), "shift is 32"),
        (Step(0, (0, 1, 0), shift=1, offset=2), "offset is 2"),
        (Step(0, (0, 1, 0), ties_to_even=True), "one half"),
    ],
)
def test_a_malformed_step_is_refused(step, cause):
    with pytest.raises(ConfigError, match=cause):
        Transform((step,), (0, 1, 2))
