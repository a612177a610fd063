import re
import runpy

import pytest

from hd44780_fonts import FONT_NAMES, load_font
from hd44780_parts import CHIPS, find_module
from hd44780_sim.common.pins import DB, RS, RST, RW
from hd44780_sim.engines.lockstep import Mismatch
from hd44780_sim.engines.rtl import RtlEngine
from hd44780_sim.recordings.files.formats.script.playing import script_stimulus
from tests.soak.rounds import ROUND_CLOCKS, SETUPS, soak
from tests.soak.scripts import replay


class ShiftsTheWrongWay(RtlEngine):
    """On eight lines, takes instruction 1C for 18. It shows only with text on the glass."""

    def set_pins(self, pins):
        wrong = pins & (RS | RW | DB) == 0x1C
        super().set_pins(pins ^ 0x04 * wrong)


class IgnoresReset(RtlEngine):
    def set_pins(self, pins):
        super().set_pins(pins & ~RST)


def test_a_short_soak(tmp_path, capsys):
    assert soak(len(CHIPS) * ROUND_CLOCKS, 1, tmp_path)
    output = capsys.readouterr().out
    compared = re.search(r"No mismatch in ([\d,]+) clocks", output)[1]
    assert int(compared.replace(",", "")) >= 2_000_000
    assert all(chip in output for chip in CHIPS)


def test_the_whole_soak_has_every_chip_with_every_font():
    pairs = {(setup.chip, setup.font) for setup in SETUPS}
    assert pairs >= {(chip, font) for chip in CHIPS for font in FONT_NAMES}
    assert len(SETUPS) * ROUND_CLOCKS < 100_000_000


def shrunken(fault, folder):
    """The changes in the Python script, once it is seen to fail with the fault and only then."""
    assert not soak(ROUND_CLOCKS, 1, folder, make_design=fault)
    script = runpy.run_path(folder / "failure.py")
    setup, changes = script["SETUP"], script["CHANGES"]
    replay(setup, changes)
    with pytest.raises(Mismatch):
        replay(setup, changes, fault(setup.config))
    return changes


def test_a_failure_shrinks_to_a_small_script(tmp_path):
    assert len(shrunken(ShiftsTheWrongWay, tmp_path)) <= 16

    text = (tmp_path / "failure.lcd").read_text()
    assert "cmd 1C" in text and len(text.splitlines()) <= 9
    changes = script_stimulus(
        f"{text}wait 30ms", find_module("16x2"), load_font("japanese")
    ).changes
    with pytest.raises(Mismatch):
        replay(SETUPS[0], changes, ShiftsTheWrongWay(SETUPS[0].config))


def test_a_failure_that_no_lcd_script_can_show_leaves_the_other(tmp_path):
    (tmp_path / "failure.lcd").write_text("from an earlier failure")
    changes = shrunken(IgnoresReset, tmp_path)
    assert len(changes) <= 3 and any(pins & RST for _, pins in changes)
    assert not (tmp_path / "failure.lcd").exists()
