"""Which of its golden run's files a dump stands for, and the dump read as that."""

import math
from pathlib import Path

from isophote.errors import IsophoteError
from isophote.picture.picture import PictureFormat
from isophote.vectors import beats
from isophote.vectors.dumps.payload import Payload
from isophote.vectors.dumps.template import Template
from isophote.vectors.dumps.video import Video, starts_a_frame
from isophote.vectors.dumps.words import Words, is_text, read_words

VIDEO, CODED_VIDEO, PAYLOAD, SLICE_BYTES = "video", "coded-video", "payload", "slice-bytes"
GOLDEN_FILES = {
    "input.hex": VIDEO,
    "output.hex": VIDEO,
    "coded_input.hex": CODED_VIDEO,
    "coded_output.hex": CODED_VIDEO,
    "payload.hex": PAYLOAD,
    "slice_bytes.hex": SLICE_BYTES,
}

_CHANCE = 32  # one slice in so many is well above the share that passes a CRC-8 by luck

Dump = Video | Payload


def holds_by_name(path: str) -> str | None:
    return GOLDEN_FILES.get(Path(path).name)


def words_of(data: bytes, name: str) -> Words:
    """Of text, or else one for each byte."""
    try:
        return read_words(data) if is_text(data) else Words.of_bytes(data)
    except IsophoteError as error:
        raise IsophoteError(f"{name}: {error}") from None


def read_video(data: bytes, name: str, form: PictureFormat) -> Video:
    if is_text(data):
        return Video.of_words(form, words_of(data, name))
    return Video.of_bytes(form, data)


def fits(video: Video) -> bool:
    """Whether its words are wide enough for its format's samples."""
    return video.words.blank or 4 * video.words.width >= beats.sample_bits(video.format)


def _misfit(dump: Dump, template: Template) -> float:
    """How far its length is from the golden run's."""
    if isinstance(dump, Payload):
        size, wanted = len(dump.data), sum(int(plan.lengths.sum()) for plan in template.frames)
    else:
        size, wanted = dump.words.count, len(template.frames) * beats.beats_in(dump.format)
    return abs(math.log((size + 1) / (wanted + 1)))


def read_dump(
    data: bytes, name: str, template: Template, holds: str | None = None, likely: str | None = None
) -> Dump:
    """As what it `holds`, if that is known.

    Otherwise a slice that passes its check shows a payload, and `tuser` on the first word shows
    video. With neither sign it is what is `likely`, or else what its length suits best.
    """
    words, text, header = words_of(data, name), is_text(data), template.header

    def video(form: PictureFormat) -> Video:
        return Video.of_words(form, words) if text else Video.of_bytes(form, data)

    if holds in (VIDEO, CODED_VIDEO):
        return video(header.source if holds == VIDEO else header.coded)
    payload = Payload.of_words(template, words)
    if holds == PAYLOAD:
        if payload is None:
            raise IsophoteError(
                f"{name}: has words of {words.width} digits; a payload has a byte in each, "
                "or 2, 4, 8 or more with the first lowest, and no flags"
            )
        return payload
    videos = {VIDEO: video(header.source)}
    videos[CODED_VIDEO] = videos[VIDEO] if header.coded == header.source else video(header.coded)
    choices: dict[str, Dump] = {kind: each for kind, each in videos.items() if fits(each)}
    if payload:
        first, choices[PAYLOAD] = next(payload.runs()), payload
        intact = first.intact()
        beyond_chance = first.check_sizes[intact].sum() > 2 + len(first) / _CHANCE
        if beyond_chance or (intact.all() and not payload.shortfall()):
            return payload
    for kind in sorted(videos, key=lambda kind: kind != likely):
        if starts_a_frame(videos[kind].format, videos[kind].words):
            return videos[kind]
    if likely in choices:
        return choices[likely]
    return min(choices.values(), key=lambda dump: _misfit(dump, template), default=videos[VIDEO])
