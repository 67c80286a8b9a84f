"""Every refusal of the model. A message names the cause and, where there is one, the remedy."""


class IsophoteError(Exception):
    """Base of every refusal."""


class ConfigError(IsophoteError):
    """Options that are out of range, contradict each other or do not suit the picture."""


class PictureError(IsophoteError):
    """A picture, or a picture file, that cannot be read or written exactly."""


class StreamError(IsophoteError):
    """A stream that is foreign, truncated, damaged or of a later version.

    `frame`, `slice` and `offset` (in bytes from the stream's start) locate the fault, if known.
    """

    def __init__(
        self,
        reason: str,
        frame: int | None = None,
        slice: int | None = None,
        offset: int | None = None,
    ) -> None:
        places = (("frame {}", frame), ("slice {}", slice), ("byte {:#x}", offset))
        place = ", ".join(form.format(value) for form, value in places if value is not None)
        super().__init__(f"{place}: {reason}" if place else reason)
        self.reason = reason
        self.frame = frame
        self.slice = slice
        self.offset = offset


class IsophoteWarning(UserWarning):
    """Something in the input was dropped or assumed, such as an alpha channel."""
