"""The values that the signals of `signals.py` take in one frame."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from isophote.inpaint.body import Group, Plan, write_body
from isophote.inpaint.decoder import output_plane, solver_for, stored_words
from isophote.inpaint.masks import laplacian
from isophote.inpaint.projection import solve_weights
from isophote.inpaint.settings import Settings
from isophote.picture.picture import CHROMA_SHIFTS, PictureFormat

Array = NDArray[np.integer]
Observed = dict[str, list[Array]]  # one array for each plane; 2-D if the signal is per pixel


def observe(settings: Settings, planes: Sequence[Array], plans: Sequence[Plan]) -> Observed:
    """Code the plans and decode them again, keeping every signal."""
    observed: Observed = defaultdict(list, {"colour.plane": list(planes)})
    _, groups = write_body(settings, plans)
    for members, plan, group in zip(settings.groups, plans, groups, strict=True):
        for member, plane in enumerate(members):
            for name, values in _plane_signals(settings, plan, group, member, plane):
                observed[name].append(values.copy())
    return observed


def _plane_signals(
    settings: Settings, plan: Plan, group: Group, member: int, plane: int
) -> Iterator[tuple[str, Array]]:
    labels = group.chains.labels
    yield "mask.label", labels
    for name, values in (
        ("tonal.target", plan.targets),
        ("value.prediction", group.knots.predictions),
        ("value.index", group.knots.indices),
    ):
        at_knots = np.zeros(labels.shape, np.int32)
        at_knots.flat[group.chains.knots] = values[:, member]
        yield name, at_knots

    solver, stored = solver_for(settings, group), stored_words(settings, group, member)
    yield "value.stored", stored
    solved = solver.multigrid(stored)
    curve, pyramid = laplacian(solved.astype(np.int64)), solver.pyramid
    yield "multigrid.value", solved
    yield "multigrid.laplacian", curve
    yield "multigrid.residual", curve.clip(~pyramid.high, pyramid.high) * (labels == 0)
    yield "multigrid.coarse_value", np.append(pyramid.value[pyramid.scratch.size :], 0)
    yield "multigrid.coarse_source", np.append(pyramid.source[pyramid.scratch.size :], 0)

    projected, products = solver.inpaint(stored), solver.products
    yield "projection.pull", solver.read(solver.pull)
    yield "projection.solution", solver.read(solver.solution)
    yield "projection.curvature", np.array([products.pap, products.pas, products.sas])
    yield "projection.slope", np.array([products.pr, products.sr])
    yield "projection.weight", np.array(solve_weights(products))
    yield "projection.value", projected
    yield "output.plane", output_plane(settings, plane, int(group.bases[member]), projected)


def per_pixel(form: PictureFormat, observed: Observed) -> dict[str, NDArray[np.int32]]:
    """The signals that have a value at each pixel, as `Coder.trace` gives them."""
    across, down = CHROMA_SHIFTS[form.chroma]
    covering = np.ix_(np.arange(form.height) >> down, np.arange(form.width) >> across)
    return {
        name: np.array([first, *(plane[covering] for plane in others)], np.int32)
        for name, (first, *others) in observed.items()
        if first.ndim == 2
    }
