"""`hd44780 run driver.py`, for a design in Amaranth."""

import gc
import re

import pytest

pytestmark = pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")
PLAIN = """
    from amaranth import *
    from words import START

    class Pace(Elaboratable):
        def __init__(self):
            self.ms = Signal(8)
        def elaborate(self, platform):
            m = Module()
            m.d.sync += self.ms.eq(self.ms + (self.ms < 200))
            return m

    class Board(Elaboratable):
        def __init__(self, letter):
            self.letter = letter
            self.go, self.shift = Signal(init=1), Signal(2)
            self.lcd_rs, self.lcd_e, self.lcd_data = Signal(), Signal(), Signal(8)
        def elaborate(self, platform):
            m = Module()
            m.submodules.pace = pace = Pace()
            step = pace.ms[3:] - 3
            m.d.comb += self.lcd_data.eq(Array([*START, self.letter + self.shift])[step[:2]])
            m.d.comb += self.lcd_rs.eq(step == 2)
            m.d.comb += self.lcd_e.eq(self.go & (pace.ms[:3] == 2) & (step >= 0) & (step < 3))
            return m  # end

    if __name__ == "__main__":
        raise SystemExit("this would program a board")
"""


@pytest.fixture
def run_plain(program, run_file):
    program("START = [0x38, 0x0C]", name="words.py")
    yield lambda *options, text=PLAIN: run_file(program(text), "--clock", "1kHz", *options)
    gc.collect()  # Amaranth warns of the unused designs then, and not in a later test


def test_a_component_that_polls_on_a_split_bus(run_file, examples):
    outcome = run_file(examples / "hdl/greeter.py", "--set", "text=42", "--set", "clk_hz=2e6")
    assert (outcome.status, outcome.text[0]) == (0, "42")
    assert {read >> 7 for read in outcome.report["reads"]} == {0, 1}
    assert "--clock clk=2MHz" in " ".join(outcome.report["notes"])


def test_an_elaboratable_with_an_argument_an_input_and_a_class_beneath(run_plain):
    outcome = run_plain("--set", "letter=0x41", "--set", "shift=2")
    assert (outcome.status, outcome.text[0], outcome.rules) == (0, "C", set())


def test_no_output_replaces_a_module_that_it_imports(run_plain, tmp_path):
    outcome = run_plain("--set", "letter=65", "--html", str(tmp_path / "words.py"))
    assert outcome.status == 2 and "is an input" in outcome.printed


def test_what_it_does_as_it_is_imported_changes_no_file(run_plain, program):
    kept = program("mine", name="top.v")
    text = PLAIN.replace("from words", f"open({str(kept)!r}, 'w').write('new'); from words")
    assert run_plain("--set", "letter=65", text=text).text[0] == "A"
    assert kept.read_text() == "mine"


@pytest.mark.parametrize(
    ("options", "last_line", "message"),
    [
        ("", "return m", "argument: 'letter'. Give each a value with --set"),
        ("--top Nope", "return m", "there are Pace, Board"),
        ("--set letter=1 --set nope=1", "return m", "no input 'nope'.* parameters letter"),
        ("--set letter=1", "return 1 / 0", r"program\.py:25: ZeroDivisionError"),
        ("--set letter=1", "platform.request('lcd')", r"program\.py:25: it asks the platform"),
    ],
)
def test_a_design_that_cannot_be_made_is_told_why(run_plain, options, last_line, message):
    outcome = run_plain(*options.split(), text=PLAIN.replace("return m  # end", last_line))
    assert outcome.status == 2 and re.search(message, outcome.printed)
