"""Every refusal of the model. A message names the cause and, where there is one, the remedy."""


class IsophoteError(Exception):
    """Base of every refusal."""


class ConfigError(IsophoteError):
    """Options that are out of range, contradict each other or do not suit the picture."""


class PictureError(IsophoteError):
    """A picture, or a picture file, that cannot be read or written exactly."""


class StreamError(IsophoteError):
    """A stream that is foreign, truncated, damaged or of a later version."""


class IsophoteWarning(UserWarning):
    """Something in the input was dropped or assumed, such as an alpha channel."""
