"""What `isophote regress` does with its arguments."""

import argparse
from pathlib import Path

from isophote.atomic import Outputs
from isophote_rtl import Library
from isophote_tb.block import parameter_text
from isophote_tb.runner.catalogue import load_blocks
from isophote_tb.runner.regression import Regression
from isophote_tb.runner.report import Report, outcome_text
from isophote_tb.runner.request import Request
from isophote_tb.runner.tool import make_folder


def run(args: argparse.Namespace) -> int:
    if args.list:
        _list_blocks(args.block)
        return 0
    regression = Regression(_request(args))
    junit = args.junit or args.out / "junit.xml"
    make_folder(args.out)
    make_folder(junit.parent)

    # The files are opened first, so that a path that cannot be written costs no simulation.
    with (
        Outputs(regression.inputs) as outputs,
        outputs.open(junit) as junit_file,
        outputs.open(args.out / "coverage.txt") as coverage_file,
    ):
        outcomes = []
        for outcome in regression.run():
            print(outcome_text(outcome), flush=True)
            outcomes.append(outcome)
        report = Report(outcomes, regression.request.whole, regression.account(outcomes))
        junit_file.write(report.junit())
        coverage_file.write(report.coverage_table().encode())
    table = report.coverage_table()
    print(
        f"\n{table}" if table.count("\n") > 1 else "", f"JUnit: {junit}", report.summary(), sep="\n"
    )
    return 1 if report.failures else 0


def _request(args: argparse.Namespace) -> Request:
    pictures: list[Path] = []
    if args.pictures:
        from isophote.picture.files import find_pictures

        pictures = find_pictures(args.pictures)
    return Request(
        out=args.out,
        quick=args.quick,
        blocks=args.block,
        benches=args.bench,
        simulator=args.sim,
        rtl=args.rtl,
        options=args.design_options,
        dut=args.dut,
        strict=args.strict,
        seed=args.seed,
        cases=args.case,
        test=args.test,
        pictures=pictures,
        waves=args.waves,
        jobs=args.jobs,
        timeout=args.timeout,
    )


def _list_blocks(names: list[str]) -> None:
    library = Library.read()
    for name, _, block, _ in load_blocks(names):
        print(f"{name}: {library.modules[block.top]}")
        if inner := library.hierarchy(block.top)[:-1]:
            print(f"  uses      {', '.join(inner)}")
        for tier in ("quick", "full", "pictures", "refused"):
            for parameters in getattr(block, tier):
                print(f"  {tier:9} {parameter_text(parameters)}")
