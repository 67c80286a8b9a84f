"""One step of a cocotb runner, as a program: JOB.json, then `build` or `test`."""

import json
import os
import sys
from pathlib import Path

from cocotb_tools.runner import get_runner


def main() -> None:
    job, step = json.loads(Path(sys.argv[1]).read_text()), sys.argv[2]
    os.environ.pop("PYTEST_CURRENT_TEST", None)  # with it, the runner renames its results
    runner = get_runner(job["simulator"])
    if step == "build":
        runner.build(
            sources=[job["source"]],
            includes=job["includes"],
            parameters=job["parameters"],
            build_args=job["build_options"],
            hdl_toplevel=job["top"],
            build_dir=job["folder"],
            always=True,
        )
        return
    runner.sources = runner.vhdl_sources = runner.verilog_sources = []  # which `build` would set
    runner.test(
        test_module=os.environ["COCOTB_TEST_MODULES"],
        hdl_toplevel=job["top"],
        hdl_toplevel_lang="verilog",
        gpi_interfaces=["vpi"],
        parameters=job["parameters"],
        plusargs=job["plusargs"],
        waves=job["waves"],
        build_dir=job["folder"],
        test_dir=Path.cwd(),
        results_xml=os.environ["COCOTB_RESULTS_FILE"],
    )


if __name__ == "__main__":
    main()
