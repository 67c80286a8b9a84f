"""The configurations that a report runs, read from TOML (docs/reports.md)."""

import itertools
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from isophote.config import OPTIONS, flag, suggestion
from isophote.config_file import options_in, read_toml
from isophote.errors import ConfigError
from isophote.pipeline import missing_file_hint
from isophote_reports.curves import Curve, Point
from isophote_reports.names import printable
from isophote_reports.peers import installed_peers
from isophote_reports.setting import RATE_KEYS, Setting, spell

BUILT_IN = Path(__file__).with_name("sweeps")
_TABLE_KEYS = {"curve": ("name", "chart", "peers"), "detail": ("name", "maps")}
_PEER_CHOICES = ("all", "live", "none")
_ONLY_CHART = "Rate against PSNR"
_MOST_SETTINGS = 10_000
_UNSAID = (("codec", "structure"), ("profile", "display"))  # defaults that no name spells


@dataclass(frozen=True)
class Detail:
    """A configuration that gets distributions and structure maps, and perhaps a page a picture."""

    name: str
    maps: bool


@dataclass
class Sweep:
    settings: dict[str, Setting] = field(default_factory=dict)  # by configuration
    charts: dict[str, list[Curve]] = field(default_factory=dict)  # by title
    peers: dict[str, str] = field(default_factory=dict)  # which each chart shows
    details: dict[str, Detail] = field(default_factory=dict)  # by configuration
    live: list[Curve] = field(default_factory=list)


def read_sweep(path: Path, figure_7: bool = False) -> Sweep:
    """With `figure_7`, a sweep that has no curve of the classic profile gets the paper's two."""
    sweep = Sweep()
    _add_file(sweep, path)
    if figure_7 and all(setting.coder != "classic" for setting in sweep.settings.values()):
        _add_file(sweep, BUILT_IN / "figure-7.toml")
    first_chart, (first_curve, *_) = next(iter(sweep.charts.items()))
    sweep.peers.setdefault(first_chart, "all")
    if not sweep.details:
        middle = first_curve.points[len(first_curve.points) // 2].configuration
        sweep.details[middle] = Detail(middle, maps=True)
    if set(sweep.peers.values()) != {"none"}:
        _add_live_peers(sweep)
    return sweep


def _add_live_peers(sweep: Sweep) -> None:
    for name, peer in installed_peers().items():
        points = []
        for value in peer.values:
            label = f"{peer.option}={value}"
            setting = Setting(f"{name} {label}", {peer.option: value}, name)
            sweep.settings[setting.name] = setting
            points.append(Point(setting.name, label))
        sweep.live.append(Curve(name, tuple(points), peer=True))


def _add_file(sweep: Sweep, path: Path) -> None:
    shared = _plain_keys(read_toml(path), str(path))
    tables = {kind: _tables(shared.pop(kind, []), kind, path) for kind in _TABLE_KEYS}
    if not shared and not any(tables.values()):
        raise ConfigError(f"{path}: names no configuration; write a line such as bpp = [6, 8, 12]")
    if not tables["curve"] and not tables["detail"]:
        tables["curve"], shared = [shared], {}
    every_table = {key: shared.pop(key) for key in ("peers",) if key in shared}
    for kind, add in (("curve", _add_curves), ("detail", _add_details)):
        for number, table in enumerate(tables[kind], 1):
            place = f"{path}, [[{kind}]] {number}" if len(tables[kind]) > 1 else str(path)
            table = _plain_keys(table, place)
            own = {key: table.pop(key) for key in _TABLE_KEYS[kind] if key in table}
            try:
                lists = _lists(_inherited(shared, table) | table, _TABLE_KEYS[kind])
                add(sweep, lists, every_table | own, path)
            except ConfigError as error:
                reason = str(error).removeprefix(f"{path}: ")
                raise ConfigError(f"{place}: {reason}") from None


def _inherited(shared: dict[str, Any], table: dict[str, Any]) -> dict[str, Any]:
    """The options at the top of the file. A table that sets its rate sets it alone."""
    sets_rate = any(key in table for key in RATE_KEYS)
    return {key: value for key, value in shared.items() if not (sets_rate and key in RATE_KEYS)}


def _plain_keys(table: dict[str, Any], place: str) -> dict[str, Any]:
    plain = {key.lower().replace("-", "_"): value for key, value in table.items()}
    if len(plain) < len(table):
        raise ConfigError(f"{place}: a key is given twice, in two spellings; keep one")
    return plain


def _tables(value: Any, kind: str, path: Path) -> list[dict[str, Any]]:
    tables = value if isinstance(value, list) else [value]
    if not all(isinstance(table, dict) for table in tables):
        raise ConfigError(f"{path}: {kind} must be a table; begin it with a line [[{kind}]]")
    return tables


def _lists(table: dict[str, Any], others: tuple[str, ...]) -> dict[str, list[Any]]:
    """Each option with its values, checked one by one."""
    lists = {}
    for key, given in table.items():
        if key not in OPTIONS and key != "ratio":
            known = [*OPTIONS, "ratio", *(name for name in (*others, *_TABLE_KEYS) if name != key)]
            raise ConfigError(f"the key {key!r} does not belong here; {suggestion(key, known)}")
        values = given if isinstance(given, list) else [given]
        if not values:
            raise ConfigError(f"{key} is an empty list; give it a value or leave it out")
        lists[key] = list(dict.fromkeys(_accept(key, value) for value in values))
    return lists


def _accept(key: str, value: object) -> object:
    if key != "ratio":
        return OPTIONS[key].accept(key, value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not 1 <= value <= 1000:
        raise ConfigError(f"ratio takes a number from 1 to 1000, such as 3 for 3:1, not {value!r}")
    return float(value)


def _combinations(lists: dict[str, list[Any]]) -> list[dict[str, Any]]:
    products = itertools.islice(itertools.product(*lists.values()), _MOST_SETTINGS + 1)
    found = [dict(zip(lists, values, strict=True)) for values in products]
    if len(found) > _MOST_SETTINGS:
        raise ConfigError(f"the lists multiply to over {_MOST_SETTINGS} configurations; cut them")
    return found


def _add_setting(sweep: Sweep, options: dict[str, Any], path: Path) -> str:
    """The setting's name keeps files as they were written, so that it is the same in any folder."""
    if "ratio" in options and "bpp" in options:
        raise ConfigError("ratio and bpp both set the rate; keep one")
    if options.get("codec", "structure") == "structure":
        options = dict(item for item in options.items() if item not in _UNSAID)
    fields = {key: value for key, value in options.items() if key != "ratio"}
    setting = Setting(spell(options) or "default", options | options_in(fields, path.absolute()))
    for file in setting.files:
        if not Path(file).is_file():
            key = next(key for key, value in setting.options.items() if value == file)
            hint = missing_file_hint(key, options[key])
            raise ConfigError(f"{flag(key)} {options[key]}: there is no file {file}{hint}")
    return sweep.settings.setdefault(setting.name, setting).name


def _text(own: dict[str, Any], key: str, default: str = "") -> str:
    if not isinstance(value := own.get(key, default), str):
        raise ConfigError(f"{key} takes text in quotes, not {value!r}")
    return printable(value.strip()) or default


def _word(key: str, value: object) -> str:
    """A choice such as "helix" speaks for itself; a number needs its key."""
    return printable(value) if isinstance(value, str) else spell({key: value})


def _add_curves(sweep: Sweep, lists: dict[str, list[Any]], own: dict[str, Any], path: Path) -> None:
    """The first rate key with several values runs along a curve. Other lists make more curves."""
    title = _text(own, "chart", _ONLY_CHART)
    if "peers" in own:
        word = str(own["peers"]).strip().lower()
        peers = {"true": "all", "false": "none"}.get(word, word)
        if peers not in _PEER_CHOICES:
            raise ConfigError(f'peers takes "all", "live" or "none", not {own["peers"]!r}')
        sweep.peers[title] = peers
    rates = sorted((key for key in RATE_KEYS if key in lists), key=lambda key: len(lists[key]) < 2)
    along = {key: lists[key] for key in rates[:1]}
    curves: dict[str, list[Point]] = {}
    for options in _combinations(lists):
        fixed = {key: value for key, value in options.items() if key not in along}
        varied = [_word(key, value) for key, value in fixed.items() if len(lists[key]) > 1]
        named = ", ".join([name, *varied]) if (name := _text(own, "name")) else spell(fixed)
        label = spell({key: options[key] for key in along}) or "default rate"
        point = Point(_add_setting(sweep, options, path), label)
        curves.setdefault(named or "display", []).append(point)
    chart = sweep.charts.setdefault(title, [])
    for name, points in curves.items():
        if any(curve.name == name for curve in chart):
            raise ConfigError(f"two curves of one chart are called {name!r}; give each a name")
        chart.append(Curve(name, tuple(points)))


def _add_details(
    sweep: Sweep, lists: dict[str, list[Any]], own: dict[str, Any], path: Path
) -> None:
    if not isinstance(maps := own.get("maps", True), bool):
        raise ConfigError(f"maps takes true or false, not {maps!r}")
    if any(len(values) > 1 for values in lists.values()):
        raise ConfigError("a [[detail]] is one configuration; give each option one value")
    known = set(sweep.settings)
    configuration = _add_setting(sweep, {key: values[0] for key, values in lists.items()}, path)
    name = _text(own, "name", configuration)
    if configuration in sweep.details or name in (other.name for other in sweep.details.values()):
        raise ConfigError(f"{name} is in two [[detail]] tables; keep one")
    sweep.details[configuration] = Detail(name, maps)
    if configuration not in known:
        first_chart = sweep.charts.setdefault(next(iter(sweep.charts), _ONLY_CHART), [])
        first_chart.append(Curve(name, (Point(configuration, "detail"),)))
