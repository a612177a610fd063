"""For every claim, a fault in the design's source that makes that very claim fail."""

import importlib.util
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import hd44780_hdl

from .configurations import Filter, Whole

ASYNC = Whole("hd44780u", 540_000)
SYNC = Whole("hd44780u", 540_000, "sync")
FILTERED = Whole("hd44780u", 48_000_000, "filtered")
FILTER = Filter(48_000_000, 1)
UNTIL_BF_FALLS = 10  # the fewest steps from an execution, with a clock a tick


class Fault(NamedTuple):
    """`right` becomes `wrong` in one file of `hd44780_hdl.core`."""

    name: str
    claim: str
    configuration: Whole | Filter
    file: str
    right: str
    wrong: str
    steps: int = 2  # that it takes to show

    def planted(self, folder):
        return planted(folder, f"core/{self.file}", self.right, self.wrong)


def planted(folder, file, right, wrong):
    """A copy of the package, made in `folder` and imported, in which `right` is `wrong`."""
    copy = folder / "faulty_hdl"
    shutil.copytree(Path(hd44780_hdl.__file__).parent, copy)
    source = copy / file
    text = source.read_text()
    assert text.count(right) == 1, f"{file} no longer has {right!r} once"
    source.write_text(text.replace(right, wrong))

    for name in [name for name in sys.modules if name.partition(".")[0] == copy.name]:
        del sys.modules[name]
    spec = importlib.util.spec_from_file_location(copy.name, copy / "__init__.py")
    package = sys.modules[copy.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return package


_LOW_BITS_LOST = (
    SYNC,
    "address_counter.py",
    "cells.place(new_cell), place",
    "0, place",
    UNTIL_BF_FALLS,
)

# fmt: off
FAULTS = (
    Fault("DB is driven in a write", "db_is_driven_only_in_a_read",
          ASYNC, "bus.py", "self.e & self.rw\n", "self.e\n"),
    Fault("a refused strobe moves the toggle", "a_refused_strobe_changes_nothing",
          ASYNC, "bus.py", "self.four_bit & (accepted | reads_status)", "self.four_bit"),
    Fault("a status read overwrites the byte", "the_byte_is_stable_while_busy",
          ASYNC, "bus.py", "with m.If(~self.busy):", "with m.If(~self.busy | reads_status):"),
    Fault("the synchronous front end takes DB after E has fallen", "the_byte_is_stable_while_busy",
          SYNC, "bus.py", "            register.db.eq(self.db_i),\n        ]\n        return",
          "        ]\n        m.d.comb += register.db.eq(self.db_i)\n        return"),
    Fault("the filtered front end takes DB after E has fallen", "the_byte_is_stable_while_busy",
          FILTERED, "bus.py", "pins.taken.db", "pins.level.db"),
    Fault("data can change the width", "the_width_and_the_toggle_are_as_specified",
          ASYNC, "bus.py", "completes & ~self.rs &", "completes &"),
    Fault("the host's turn lasts two clocks", "no_transfer_executes_twice",
          SYNC, "decoder.py", "start.eq(self.turn &", "start.eq((self.turn | execute) &"),
    Fault("Clear has an ordinary instruction's time", "each_has_executed_when_bf_falls",
          SYNC, "busy_timer.py", "nearly(chip.clear_ticks), quick", "quick, quick", 3),
    Fault("the data register follows the RAM", "nothing_changes_in_between",
          SYNC, "decoder.py", "self.take_ram.eq(self.read)", "self.take_ram.eq(self.turn)", 3),
    Fault("Set address loses its low bits", "the_counter_is_as_specified", *_LOW_BITS_LOST),
    Fault("Set address loses its low bits", "a_byte_reads_back", *_LOW_BITS_LOST),
    Fault("a write to CGRAM shifts the display", "the_shift_is_as_specified",
          SYNC, "decoder.py", " & ~self.in_cgram", "", UNTIL_BF_FALLS),
    Fault("Entry mode swaps I/D and S", "the_mode_is_as_specified",
          SYNC, "decoder.py", "mode.shift_on_write, mode.increment",
          "mode.increment, mode.shift_on_write", UNTIL_BF_FALLS),
    Fault("N changes CGRAM's addresses", "the_status_is_as_specified",
          SYNC, "address_counter.py", "self.two_lines & ~in_cgram", "self.two_lines"),
    Fault("the counter passes the end of CGRAM", "the_counter_is_in_range",
          SYNC, "address_counter.py", "Mux(past_cgram, 0,", "Mux(0, 0,", 3),
    Fault("the shift passes the end of a line", "the_shift_is_in_range",
          SYNC, "cells.py", "~ones & ~wraps", "~ones"),
    Fault("BF falls a clock late", "bf_falls_within_the_execution_time",
          SYNC, "busy_timer.py", "self._clocks_per_tick) - 2", "self._clocks_per_tick) - 1", 3),
    Fault("every turn writes", "a_byte_stays_until_overwritten_or_cleared",
          SYNC, "decoder.py", "self.take_byte | wipe", "self.turn", 3),
    Fault("a short frame runs on to COM9", "exactly_one_com_is_selected",
          SYNC, "drivers.py", " & self.goes_on", ""),
    Fault("CL1 comes in every slot", "a_row_has_200_or_400_pulses",
          SYNC, "timing_generator.py", "row.first_slot & beat.dot[0]", "beat.dot[0]", 3),
    Fault("CL1 never comes", "every_row_ends",
          SYNC, "timing_generator.py", "row.first_slot & beat.dot[0]", "0", 6),
    Fault("a lone nibble 2 is not recognised", "3_3_3_2_leaves_4_bit_mode_in_step",
          ASYNC, "bus.py", '"001-----"', '"0011----"'),
    Fault("the vote is of two samples too few", "each_legal_fall_gives_one_strobe",
          FILTER, "pin_filter.py", "2 * self._ignored + 1", "2 * self._ignored - 1", 10),
    Fault("one sample of E outvotes the rest", "nothing_else_gives_a_strobe",
          FILTER, "logic.py", "at_least[len(bits) // 2]", "at_least[0]", 10),
    Fault("the levels are taken a clock late", "a_strobe_takes_the_levels_meant",
          FILTER, "pin_filter.py", "eq(earlier[-1])", "eq(earlier[-2])", 10),
)
# fmt: on
