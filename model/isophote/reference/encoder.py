"""From pictures to a stream."""

from collections.abc import Iterable
from types import ModuleType

from isophote.config import Config
from isophote.errors import ConfigError, PictureError, StreamError
from isophote.picture.picture import Picture
from isophote.reference import chroma, container
from isophote.reference.bits import BitReader
from isophote.reference.classic import encoder as classic
from isophote.reference.colour.lifting import each_pixel
from isophote.reference.colour.parameters import choose_frame_transform
from isophote.reference.display import encoder as display
from isophote.reference.header import CODERS, Header, check_header, video_fields
from isophote.reference.planes import CHROMA_FORMATS, GREY, Format, Plane, format_of, planes_of

# Each has `choose_parameters`, `read_parameters` and `encode_frame`.
PROFILES: dict[str, ModuleType] = {"display": display, "classic": classic}


def choose_coded_format(config: Config, source: Format) -> Format:
    """format.md 9."""
    if config.chroma is None or source.space == GREY:
        return source
    coded = source.coded_with(CHROMA_FORMATS.index(config.chroma))
    if config.max_error is not None and coded.bits_per_16_pixels < source.bits_per_16_pixels:
        raise ConfigError(
            f"--chroma {config.chroma} discards colour detail beyond any --max-error; "
            "leave one of them out"
        )
    return coded


def choose_header(config: Config, picture: Picture) -> Header:
    """Everything that the options decide. From here on the encoder reads only the header."""
    if config.codec != "structure":
        raise ConfigError(f"the plain model has no --codec {config.codec}; use isophote.encode")
    profile, source = config.profile or "display", format_of(picture)
    coded = choose_coded_format(config, source)
    try:
        video = video_fields(picture.format.video)
        header = Header(CODERS.index(profile), *source, coded.chroma, *video)  # type: ignore[arg-type]
        check_header(header)
    except StreamError as fault:
        raise PictureError(f"a stream cannot hold {picture.format}: {fault}") from None
    return PROFILES[profile].choose_parameters(config, header)


def encode_frame(header: Header, source: list[Plane]) -> container.Frame:
    """Chroma conversion, the colour transform, and then the profile's coder."""
    profile = PROFILES[CODERS[header.coder]]
    parameters = profile.read_parameters(header)
    channels = chroma.convert(source, header.source, header.coded)
    klt = choose_frame_transform(parameters.colour, channels, header.coded)
    transform = parameters.colour.read_frame_transform(BitReader(klt))
    planes = each_pixel(transform.forward, channels)
    frame_parameters, bodies = profile.encode_frame(parameters, transform, planes)
    return container.Frame(klt + frame_parameters, bodies)


def checked_frames(clip: Picture | Iterable[Picture]) -> list[Picture]:
    frames = list(clip) if isinstance(clip, Iterable) else [clip]
    if not frames:
        raise PictureError("there are no frames to encode")
    for number, frame in enumerate(frames):
        if not isinstance(frame, Picture):
            raise PictureError(
                "encode takes a Picture; use Picture.from_array() or isophote.read()"
            )
        if frame.format != frames[0].format:
            raise PictureError(f"frame {number} is {frame.format}, unlike frame 0")
        frame.check_range()
    return frames


def encode(picture: Picture | Iterable[Picture], config: Config | None = None) -> bytes:
    """The stream of a picture, or of the frames of a clip, as `isophote.encode` gives it."""
    if not isinstance(config, Config | None):
        raise ConfigError(f"give the options as an isophote.Config, not {config!r}")
    frames = checked_frames(picture)
    header = choose_header(config or Config(), frames[0])
    stream = container.stream_header(header)
    for number, frame in enumerate(frames):
        stream += container.write_frame(header, number, encode_frame(header, planes_of(frame)))
    return stream + container.end_mark(len(frames))
