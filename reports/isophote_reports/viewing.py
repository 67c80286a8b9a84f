"""How code values become the colours that a viewer sees, for FLIP and for the page's pictures."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from isophote.colour.presets import ycbcr_matrix
from isophote.picture.chroma import convert
from isophote.picture.picture import Picture, PictureFormat

_BLACK, _LUMA_SPAN, _CHROMA_SPAN = 16, 219, 224  # of limited range, at 8 bits


@dataclass(frozen=True)
class Viewing:
    """What the user says of the inputs. The defaults are those of ffmpeg."""

    matrix: str = "bt601"
    range: str | None = None  # "limited" or "full", in place of what a file says

    def limited(self, form: PictureFormat) -> bool:
        """YCbCr is limited unless it says otherwise, grey is full unless it does, RGB always."""
        stated = self.range or form.video.range
        return form.space != "rgb" and (
            stated == "limited" or (stated == "unknown" and form.space == "ycbcr")
        )

    def describe(self, form: PictureFormat) -> str:
        """Nothing for a picture that is shown as it is."""
        words = [f"BT.{self.matrix.removeprefix('bt')}"] if form.space == "ycbcr" else []
        if words or self.limited(form):
            assumed = " (assumed)" * (not self.range and form.video.range == "unknown")
            words.append(f"{'limited' if self.limited(form) else 'full'} range{assumed}")
        return ", ".join(words)

    def rgb(self, picture: Picture) -> NDArray[np.float32]:
        """(H, W, 3), from 0 to 1."""
        form = picture.format
        planes = convert(picture, replace(form, chroma="444")).planes * (3 // form.channels)
        samples = np.stack(planes, axis=2).astype(np.float32)
        black, luma, chroma = 0, form.peak, form.peak
        if self.limited(form):
            black, luma, chroma = (
                n << form.bit_depth - 8 for n in (_BLACK, _LUMA_SPAN, _CHROMA_SPAN)
            )
        if form.space == "ycbcr":
            middle = 1 << form.bit_depth - 1
            to_rgb = np.linalg.inv(ycbcr_matrix(self.matrix)) / (luma, chroma, chroma)
            samples -= np.array([black, middle, middle], np.float32)
            return (samples @ to_rgb.T.astype(np.float32)).clip(0, 1)
        return ((samples - np.float32(black)) / np.float32(luma)).clip(0, 1)
