from cocotb_tests.traffic.plan import RUNS, chosen_seed
from tests.coverage.functional import TRANSFER_BINS, WRAP_BINS, table_of


def test_the_regression_fills_every_bin():
    assert len(TRANSFER_BINS) == 12 * 2 * 3 * 4 * 2 and len(WRAP_BINS) == 36
    assert table_of(RUNS, chosen_seed()).empty_bins() == []


def test_traffic_that_only_starts_up_leaves_bins_empty():
    table = table_of([run for run in RUNS if run.suite == "start-up"], 1)
    assert ("Clear", 8, 16, 6, "idle") not in table.empty_bins()
    assert {("Read data", 4, 11, 5, "busy"), WRAP_BINS[-1]} <= set(table.empty_bins())
    assert "Empty: " in str(table)
