"""The one bench that the regression shares, and the count of clocks in pytest's summary."""

import pytest


@pytest.fixture(scope="session")
def lockstep_bench():
    from .bench import LockstepBench

    return LockstepBench()


def pytest_terminal_summary(terminalreporter):
    reports = terminalreporter.stats.get("passed", [])
    runs = [dict(report.user_properties) for report in reports]
    runs = [run for run in runs if "clocks_compared" in run]
    if runs:
        clocks = sum(run["clocks_compared"] for run in runs)
        simulators = " and ".join(sorted({run["simulator"] for run in runs}))
        terminalreporter.write_line(
            f"lockstep: every output compared on {clocks:,} clocks, "
            f"in {len(runs)} cocotb runs on {simulators}"
        )
