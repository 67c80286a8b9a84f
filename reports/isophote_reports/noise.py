"""Seeded white Gaussian noise, as Lebowsky and Bona add to their test picture."""

import numpy as np

from isophote.picture.picture import Picture


def add_noise(picture: Picture, db: float, frame: int = 0) -> Picture:
    """The picture with noise `db` below its peak: 40 dB at 8 bits is a deviation of 2.55."""
    form = picture.format
    deviation = form.peak * 10 ** (-db / 20)
    random = np.random.RandomState(frame)  # the one generator whose output numpy has frozen
    noisy = Picture.zeros(form, interleaved=True)
    for target, plane in zip(noisy.planes, picture.planes, strict=True):
        target[...] = np.rint(random.normal(plane, deviation)).clip(0, form.peak)
    return noisy
