"""Isophote: the bit-accurate golden model of a display compression path.

The names listed here are the public interface. Each is imported on first use, so that the command
line starts quickly. Every submodule but `reference` and `stages` is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from isophote.config import Config as Config
    from isophote.decoder import Decoder as Decoder
    from isophote.decoder import decode as decode
    from isophote.decoder import decode_frames as decode_frames
    from isophote.encoder import Encoder as Encoder
    from isophote.encoder import encode as encode
    from isophote.errors import ConfigError as ConfigError
    from isophote.errors import IsophoteError as IsophoteError
    from isophote.errors import IsophoteWarning as IsophoteWarning
    from isophote.errors import PictureError as PictureError
    from isophote.errors import StreamError as StreamError
    from isophote.picture.files import read as read
    from isophote.picture.files import read_frames as read_frames
    from isophote.picture.files import write as write
    from isophote.picture.files import write_frames as write_frames
    from isophote.picture.picture import Picture as Picture
    from isophote.picture.picture import PictureFormat as PictureFormat
    from isophote.picture.picture import VideoInfo as VideoInfo
    from isophote.recovery import salvage as salvage

__version__ = "1.0.0"

_MODULES = {
    "config": ["Config"],
    "decoder": ["Decoder", "decode", "decode_frames"],
    "encoder": ["Encoder", "encode"],
    "errors": ["ConfigError", "IsophoteError", "IsophoteWarning", "PictureError", "StreamError"],
    "picture.files": ["read", "read_frames", "write", "write_frames"],
    "picture.picture": ["Picture", "PictureFormat", "VideoInfo"],
    "recovery": ["salvage"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name in ("reference", "stages"):
        return importlib.import_module(f"isophote.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'isophote' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"isophote.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
