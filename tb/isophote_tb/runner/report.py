"""The result of a regression as text, as a coverage table and as JUnit XML."""

import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from isophote_tb.runner.account import Account
from isophote_tb.runner.simulation import Outcome, Verdict

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Group(NamedTuple):
    """The coverage bins of one name in one block, counted over all its cases."""

    block: str
    name: str
    declared: list[str]
    hits: Counter[str]

    @property
    def fault(self) -> str | None:
        if strays := sorted(self.hits.keys() - set(self.declared)):
            return f"bins that the block does not declare: {', '.join(strays)}"
        if empty := [name for name in self.declared if not self.hits[name]]:
            return f"empty bins: {', '.join(empty)}"
        return None


def outcome_text(outcome: Outcome) -> str:
    """One line for a case, then its measurements and failures."""
    count = outcome.tests
    tests = "refused" if outcome.case.refused else f"{count} test{'s' * (count != 1)}"
    mark = "FAIL" if outcome.failures else "pass" if count or outcome.case.refused else "none"
    details = [f"{name}: {value:.4f}" for name, value in outcome.measurements.items()]
    details += [f"{verdict.test}: {verdict.failure}" for verdict in outcome.failures]
    details += [f"left out: {v.test}: {v.left_out}" for v in outcome.verdicts if v.left_out]
    details += [f"{kind}: {text}" for kind, text in outcome.evidence.items()]
    lines = [textwrap.indent(detail.rstrip(), " " * 6) for detail in details]
    return "\n".join([f"{mark}  {outcome.case}  ({tests}, {outcome.seconds:.1f} s)", *lines])


class Report:
    """All outcomes together. `whole` says that every test ran, so that every bin must be hit."""

    def __init__(self, outcomes: Sequence[Outcome], whole: bool, account: Account) -> None:
        self._outcomes, self._account = outcomes, account
        self._tests = sum(outcome.tests for outcome in outcomes)
        # A block that failed has left bins empty for that reason, which is reported already.
        failed = {outcome.case.entry.name for outcome in outcomes if outcome.failures}
        # Part of the tests need not count every group, and a row of zeros would read as a gap.
        self._groups = [
            group
            for group in _groups(outcomes)
            if (whole and group.block not in failed) or any(group.hits.values())
        ]
        self._checks = [
            Verdict(f"coverage of {group.block} {group.name}", failure=group.fault)
            for group in self._groups
            if whole and group.block not in failed
        ]
        ran = self._tests or failed
        self._checks.append(Verdict("tests", failure=None if ran else "no test ran"))
        self._checks += account.verdicts if self._tests else []
        self.failures = sum(len(outcome.failures) for outcome in outcomes)
        self.failures += sum(check.failure is not None for check in self._checks)

    def coverage_table(self) -> str:
        """Each bin with its hits."""
        rows = [("block", "group", "bin:hits")]
        for group in self._groups:
            names = dict.fromkeys([*group.declared, *group.hits])
            rows.append((group.block, group.name, "  ".join(f"{n}:{group.hits[n]}" for n in names)))
        block_width, name_width = (max(len(row[column]) for row in rows) for column in (0, 1))
        return "".join(f"{b:{block_width}}  {n:{name_width}}  {hits}\n" for b, n, hits in rows)

    def summary(self) -> str:
        """What was checked, faults of the run as a whole, and the last line."""
        lines = self._account.lines()
        lines += [f"FAIL  {c.test}: {c.failure}" for c in self._checks if c.failure]
        verdict = f"FAILED: {self.failures} failed" if self.failures else "PASSED"
        builds = sum(not outcome.case.refused for outcome in self._outcomes)
        return "\n".join([*lines, f"{verdict} (tests: {self._tests}, builds: {builds})"])

    def junit(self) -> bytes:
        root = ElementTree.Element("testsuites", name="isophote regress")
        for outcome in self._outcomes:
            evidence = "".join(f"\n{kind}: {text}" for kind, text in outcome.evidence.items())
            _add_suite(root, str(outcome.case), outcome.verdicts, evidence)
        suite = _add_suite(root, "regression", self._checks, "")
        properties = ElementTree.Element("properties")
        suite.insert(0, properties)
        for name, value in self._account.statements():
            ElementTree.SubElement(properties, "property", name=name, value=_in_xml(value))
        ElementTree.SubElement(suite, "system-out").text = _in_xml("\n".join(self._account.lines()))
        for total in ("tests", "failures", "errors"):
            root.set(total, str(sum(int(suite.get(total, 0)) for suite in root)))
        ElementTree.indent(root)
        return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _groups(outcomes: Sequence[Outcome]) -> Iterator[Group]:
    for name, entry in {o.case.entry.name: o.case.entry for o in outcomes}.items():
        hits: dict[str, Counter[str]] = defaultdict(Counter)
        for outcome in outcomes:
            for group, counts in outcome.coverage.items() if outcome.case.entry is entry else ():
                hits[group].update(counts)
        for group in dict.fromkeys([*entry.block.bins, *hits]):
            declared = [str(value) for value in entry.block.bins.get(group, ())]
            yield Group(name, group, declared, hits[group])


def _in_xml(text: str) -> str:
    return _NOT_XML.sub("?", text)


def _add_suite(
    root: ElementTree.Element, name: str, verdicts: list[Verdict], note: str
) -> ElementTree.Element:
    """As Jenkins's junit-10.xsd has it. Every fault is a failure, so `errors` is always 0."""
    name = _in_xml(name)
    suite = ElementTree.SubElement(root, "testsuite", name=name, tests=str(len(verdicts)))
    suite.set("failures", str(sum(verdict.failure is not None for verdict in verdicts)))
    suite.set("errors", "0")
    suite.set("skipped", str(sum(verdict.left_out is not None for verdict in verdicts)))
    suite.set("time", f"{sum(verdict.seconds for verdict in verdicts):.3f}")
    for verdict in verdicts:
        test = ElementTree.SubElement(suite, "testcase", classname=name, name=_in_xml(verdict.test))
        test.set("time", f"{verdict.seconds:.3f}")
        if verdict.failure is not None:
            failure = ElementTree.SubElement(test, "failure", message=_in_xml(verdict.failure))
            failure.text = _in_xml(verdict.failure + note)
        elif verdict.left_out is not None:
            ElementTree.SubElement(test, "skipped", message=_in_xml(verdict.left_out))
    return suite
