"""A fault in the source of the text port, the enable, Wishbone or the ASIC fails its lockstep."""

import functools

import pytest

from cocotb_tests.ports.bench import play
from cocotb_tests.ports.plan import RUNS
from tests.formal.faults import planted

TEXT, RAM, GLYPHS = "core/text_port.py", "core/asic_ram.py", "core/asic_glyphs.py"

# The run that must fail, the file, and what is changed in it.
# fmt: off
FAULTS = {
    "the text ignores a carry of the shift": ("text-20x4", TEXT, " + place[3])", ")"),
    "rows 2 and 3 repeat rows 0 and 1": ("text-20x4", TEXT, "row[1], module.columns", "row[1], 0"),
    "a 16x1 splits a column late": ("text-16x1", TEXT, "column >= half", "column > half"),
    "a dark display has text": ("text-20x4", TEXT, "is_scanned & self.display_on", "is_scanned"),
    "an unscanned line has text": ("text-20x4", TEXT, "on_glass & is_scanned", "on_glass"),
    "a change of N gives no pulse":
        ("text-20x4", TEXT, "Cat(self.shift, self.two_lines)", "Cat(self.shift)"),
    "the same code again gives a pulse":
        ("text-20x4", "controller.py", " & (ram.read_data != ram.write_data)", ""),
    "a paused write gives a pulse":
        ("text-80x1-paused", "controller.py", "running & ram.stores", "ram.stores"),
    "a pause stops the text port":
        ("text-80x1-paused", "controller.py", "DomainRenamer(TEXT_DOMAIN)(text)", "text"),
    "reset waits for the enable":
        ("asic-awake", "controller.py", " | ResetSignal(allow_reset_less=True)", ""),
    "CGRAM wakes unknown": ("asic-glyphs", RAM, "(in_cgram | ~self.awake)", "in_cgram"),
    "the scan sees DDRAM before the wipe":
        ("asic-awake", RAM, "Mux(self.awake, byte, SPACE)", "byte"),
    "the filter wakes unknown":
        ("asic-filtered", "core/bus.py", "full_reset=self._full_reset", "full_reset=False"),
    "the ROM lacks its last row": ("asic-glyphs", GLYPHS, "ROWS = 11", "ROWS = 10"),
    "a write does not wait": ("wishbone", "wishbone.py", " & ~(waits & finds_busy)", ""),
    "Function set can choose four bits":
        ("wishbone", "wishbone.py", "EIGHT_BITS = 0x10", "EIGHT_BITS = 0"),
    "a write ignores SEL": ("wishbone", "wishbone.py", " & self.wb_sel[0]", ""),
    "a master that gave up gets its ACK later":
        ("wishbone", "wishbone.py", "answers.eq(accessing & asks)", "answers.eq(accessing)"),
    "clearing an event wins over a new one":
        ("wishbone", "wishbone.py", "events & ~cleared | happens", "(events | happens) & ~cleared"),
    "a 40x4's lower rows repeat the upper":
        ("wishbone-40x4", "wishbone.py", "chips[1].text_code", "chips[0].text_code"),
}
# fmt: on


@functools.cache
def steps_of(run):
    return list(RUNS[run][1]())


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_the_lockstep_catches_it(fault, tmp_path):
    run, *change = FAULTS[fault]
    with pytest.raises(AssertionError, match="mismatch after clock"):
        play(RUNS[run][0], steps_of(run), tmp_path, package=planted(tmp_path, *change))
