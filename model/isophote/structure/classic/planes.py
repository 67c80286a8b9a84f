"""Between a band of a picture and the planes that the loop works on (classic.md 1).

The planes are padded to whole macro-blocks and all have the size of the first: a subsampled one
keeps its samples at the positions of grid A.
"""

import numpy as np
from numpy.typing import NDArray

from isophote.colour.transform import Transform, identity
from isophote.picture.picture import Picture, PictureFormat, Plane
from isophote.structure.classic.loop import Samples
from isophote.structure.classic.walk import Walk


def _padded(plane: Plane, height: int, width: int) -> Plane:
    below, beside = height - plane.shape[0], width - plane.shape[1]
    return np.pad(plane, ((0, below), (0, beside)), "edge") if below or beside else plane


def _sites(samples: Samples, route: Walk, form: PictureFormat) -> list[NDArray[np.int32]]:
    """A view of each plane's own samples."""
    planes = samples.reshape(-1, route.height, route.width)
    shifts = zip(planes, form.plane_shifts, strict=True)
    return [plane[:: 1 << down, :: 1 << across] for plane, (across, down) in shifts]


def to_planes(source: Picture, route: Walk, transform: Transform) -> Samples:
    shapes = source.format.resized(route.width, route.height).plane_shapes
    padded = [_padded(plane, *shape) for plane, shape in zip(source.planes, shapes, strict=True)]
    if transform != identity(len(padded)):
        return transform.forward(padded).reshape(len(padded), -1)
    samples = np.zeros((len(padded), route.height * route.width), np.int32)
    for sites, plane in zip(_sites(samples, route, source.format), padded, strict=True):
        sites[:] = plane
    return samples


def from_planes(samples: Samples, route: Walk, transform: Transform, out: Picture) -> None:
    shapes = zip(_sites(samples, route, out.format), out.format.plane_shapes, strict=True)
    planes = [sites[:height, :width] for sites, (height, width) in shapes]
    if transform != identity(len(planes)):
        transform.inverse_into(planes, out.planes, out.bit_depth)
    else:
        for channel, plane in zip(out.planes, planes, strict=True):
            channel[:] = plane


def per_pixel(samples: Samples, route: Walk, form: PictureFormat) -> NDArray[np.int32]:
    """As (planes, height, width), with a subsampled value repeated over the pixels it covers."""
    y, x = np.ogrid[: form.height, : form.width]
    shifts = zip(_sites(samples, route, form), form.plane_shifts, strict=True)
    return np.stack([sites[y >> down, x >> across] for sites, (across, down) in shifts])
