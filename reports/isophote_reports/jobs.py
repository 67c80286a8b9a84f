"""One unit of a sweep: a picture through one configuration, to a real stream and back."""

import functools
import hashlib
import json
import warnings
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

import isophote
import isophote_fixedpoint
from isophote.errors import ConfigError, IsophoteError, IsophoteWarning, PictureError
from isophote.picture.picture import Picture
from isophote.quality import Distortion, distortion
from isophote_reports import perceptual
from isophote_reports.curves import Result
from isophote_reports.distributions import Histograms, histograms, pool
from isophote_reports.peers import PEERS
from isophote_reports.setting import Setting
from isophote_reports.sources import Source

Record = dict[str, Any]  # JSON: "unsuited" alone, or "result" and whatever else the job asked for


@functools.cache
def code_version() -> str:
    """A hash of the sources that shape a result. An edit to the model makes old results stale."""
    digest = hashlib.sha256()
    for package in isophote_fixedpoint.__file__, isophote.__file__, __file__:
        for file in sorted(Path(package).parent.rglob("*.py")):
            digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


@dataclass(frozen=True)
class Job:
    source: Source
    setting: Setting
    version: str  # of the code that asks
    context: str  # what else shapes the result: files that the setting names, a peer's version
    distributions: bool = False
    flip: bool = False
    maps: bool = False
    structure: bool = False

    @property
    def key(self) -> str:
        """The same for the same work, wherever the picture lies and whatever it is called."""
        picture = self.source.digest, self.source.reading.noise_db
        asked = self.distributions, self.flip, self.maps, self.structure
        seen = self.source.seen_as if self.flip or self.maps or self.structure else ""
        text = json.dumps([picture, self.setting.name, self.context, asked, seen])
        return hashlib.sha256(text.encode()).hexdigest()[:32]


def context_of(setting: Setting) -> str:
    if setting.peer:
        return PEERS[setting.peer].version
    try:
        return " ".join(hashlib.sha256(Path(f).read_bytes()).hexdigest() for f in setting.files)
    except OSError as error:
        raise IsophoteError(f"{error.filename}: cannot read: {error.strerror}") from None


def _code(job: Job) -> Iterator[tuple[Picture, Picture, int]]:
    """Each frame, its decoded picture, and the bytes of the stream that are charged to it."""
    form, setting = job.source.format, job.setting
    if setting.peer:
        for frame in job.source.read():
            size, decoded = PEERS[setting.peer].code(frame, *setting.options.values())
            yield frame, decoded, size
        return
    encoder, decoder = isophote.Encoder(form, setting.config(form)), isophote.Decoder()
    for number, frame in enumerate(job.source.read(), 1):
        data = encoder.feed(frame)
        if number == job.source.frames:
            data += encoder.finish()
        decoded = Picture.zeros(form, interleaved=True)
        for lines in decoder.feed(data):
            decoded.paste(lines.picture, 0, lines.top)
        yield frame, decoded, len(data)
    decoder.finish()


def _measure(job: Job) -> Record:
    size, ssims, flips, viewing = 0, [], [], job.source.reading.viewing
    total: Distortion | None = None
    counts: Histograms = {}
    worst: tuple[float, int, Picture, Picture] | None = None
    for number, (frame, decoded, frame_size) in enumerate(_code(job)):
        size += frame_size
        errors = distortion(frame, decoded)
        total = total + errors if total else errors
        if (ssim := perceptual.ssim(frame, decoded)) is not None:
            ssims.append(ssim)
        if job.flip:
            flips.append(perceptual.flip(frame, decoded, viewing))
        if job.distributions:
            pool(counts, histograms(frame, decoded))
        if worst is None or errors.psnr < worst[0]:
            worst = errors.psnr, number, frame, decoded
    assert total and worst
    form = job.source.format
    result = Result(
        bpp=8 * size / (form.width * form.height * job.source.frames),
        psnr=total.psnr,
        max_error=total.max_error,
        stream_bytes=size,
        channel_psnr=tuple(channel.psnr for channel in total.channels),
        ssim=round(fmean(ssims), 7) if ssims else None,
        flip=round(fmean(flips), 6) if flips else None,
    )
    record: Record = {"result": asdict(result)}
    if job.distributions:
        record["histograms"] = {name: values.tolist() for name, values in counts.items()}
    if job.maps or job.structure:
        from isophote_reports import views  # most jobs need no matplotlib

        _, record["frame"], frame, decoded = worst
        if job.maps:
            record["views"] = views.picture_views(frame, decoded, job.setting.config(form), viewing)
        if job.structure:
            record["structure"] = views.structure_view(frame, decoded, viewing)
    return record


def run_job(job: Job) -> Record:
    """Runs on a worker. A configuration that does not suit the picture gives its reason."""
    if (job.version, job.context) != (code_version(), context_of(job.setting)):
        raise IsophoteError(
            "a worker's Isophote, peer package or option file differs from the one that the "
            "report began with; make them the same, and run it again"
        )
    warnings.simplefilter("ignore", IsophoteWarning)  # the survey has noted them
    try:
        return _measure(job)
    except (ConfigError, PictureError) as error:
        return {"unsuited": str(error)}
