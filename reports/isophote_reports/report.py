"""A finished sweep, gathered from the journal and arranged for the page and the data files."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from isophote.cli.console import counted
from isophote.errors import ConfigError
from isophote_reports.curves import Chart, Curve, Result, Results
from isophote_reports.distributions import Histograms, pool
from isophote_reports.journal import Journal
from isophote_reports.names import printable
from isophote_reports.peer_table import PeerRow, peer_curves
from isophote_reports.schedule import Schedule
from isophote_reports.sources import Source
from isophote_reports.summary import Comparison, Summary, compare, summarise

_SMALL_AREA = 64 * 64


def _cautions(sources: Sequence[Source]) -> Iterator[str]:
    """What would make a mean over these pictures mislead."""
    kinds = {(s.format.bit_depth, s.format.bits_per_pixel) for s in sources}
    if len(kinds) > 1:
        yield (
            "The pictures differ in depth or chroma format, so their rates and errors are not "
            "alike; report each format apart to compare means."
        )
    if small := [s.name for s in sources if s.format.width * s.format.height < _SMALL_AREA]:
        yield (
            f"Headers and padding swell the rate of {counted(len(small), 'very small picture')}, "
            f"such as {small[0]}, and with it every mean rate."
        )


class Report:
    """Holds the figures of every result. Images stay in the journal until they are written."""

    def __init__(
        self,
        schedule: Schedule,
        journal: Journal,
        unreadable: dict[str, str],
        peer_rows: Sequence[PeerRow],
    ) -> None:
        self._schedule, self._journal = schedule, journal
        self.sweep = schedule.sweep
        self.sources = {source.name: source for source in schedule.sources}
        self.noise_db = schedule.sources[0].reading.noise_db
        self.unreadable = unreadable
        self.unsuited: dict[
            tuple[str, str], list[str]
        ] = {}  # pictures, by configuration and reason
        self.results: Results = {}
        self.histograms: dict[str, Histograms] = {}  # by detail's configuration
        self.notes = list(_cautions(schedule.sources))
        for configuration in self.sweep.settings:
            for picture in self.sources:
                self._take(configuration, picture)
        if not any(self.is_ours(configuration) for configuration in self.results):
            (configuration, reason), (picture, *_) = next(iter(self.unsuited.items()))
            raise ConfigError(f"no configuration suits any picture; {picture}: {reason}")
        self._listed_peers = self._take_peers(peer_rows)

    def record(self, configuration: str, picture: str) -> dict[str, Any]:
        return dict(self._journal[self._schedule.job(self.sources[picture], configuration).key])

    def is_ours(self, configuration: str) -> bool:
        setting = self.sweep.settings.get(configuration)
        return setting is not None and setting.peer is None

    def _take(self, configuration: str, picture: str) -> None:
        record = self.record(configuration, picture)
        if reason := record.get("unsuited"):
            self.unsuited.setdefault((configuration, printable(reason)), []).append(picture)
            return
        fields = record["result"] | {"channel_psnr": tuple(record["result"]["channel_psnr"])}
        self.results.setdefault(configuration, {})[picture] = Result(**fields)
        if "histograms" in record:
            pool(self.histograms.setdefault(configuration, {}), record["histograms"])

    def _take_peers(self, rows: Sequence[PeerRow]) -> list[Curve]:
        if rows and self.noise_db is not None:
            self.notes.append(
                "The --peers figures are left out: they are of pictures without noise."
            )
            return []
        curves, results = peer_curves(rows, list(self.sources.values()))
        if rows and not curves:
            self.notes.append(
                f"The --peers figures are left out: none of their pictures, such as "
                f"{rows[0].picture}, is in this report."
            )
        self.results |= results
        return curves

    @cached_property
    def summaries(self) -> dict[str, Summary]:
        return {name: summarise(results) for name, results in self.results.items()}

    @cached_property
    def charts(self) -> list[Chart]:
        """Without the points, curves and charts that have no result."""
        peers = {"all": self._listed_peers + self.sweep.live, "live": self.sweep.live, "none": []}
        charts = []
        for title, curves in self.sweep.charts.items():
            if ours := self._measured(curves):
                theirs = self._measured(peers[self.sweep.peers.get(title, "none")])
                charts.append(Chart(title, ours + theirs))
        return charts

    def _measured(self, curves: Sequence[Curve]) -> tuple[Curve, ...]:
        measured = []
        for curve in curves:
            points = [point for point in curve.points if point.configuration in self.results]
            points.sort(key=lambda point: self.summaries[point.configuration].bpp)
            if points:
                measured.append(Curve(curve.name, tuple(points), curve.peer))
        return tuple(measured)

    @cached_property
    def comparisons(self) -> dict[str, list[Comparison]]:
        """By chart's title."""
        return {chart.title: compare(chart, self.results) for chart in self.charts}
