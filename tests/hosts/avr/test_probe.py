"""The probe, on our own chips and on chips with one choice changed."""

import contextlib
import io
import re
import shutil

import pytest

from hd44780_parts.chips import CHIPS
from hd44780_sim.cli.main import main
from hd44780_sim.common.pins import RS, RW, E
from hd44780_sim.hosts.avr.boards import UNO
from hd44780_sim.hosts.avr.probe.expected import CHOICES
from hd44780_sim.model import ModelEngine
from hd44780_sim.model.bus import BusInterface
from hd44780_sim.model.execution import Execution
from hd44780_sim.model.registers import Registers
from hd44780_sim.toolchain.arduino import Build, compile_sketch

PINS = "--pins=rs=12,rw=10,e=11,d4=5,d5=4,d6=3,d7=2"


def command(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(list(map(str, words)))
    return status, out.getvalue(), err.getvalue()


@pytest.fixture(scope="module")
def probe(arduino, tmp_path_factory):
    """Call with options for the run. It gives what the sketch printed."""
    sketch, built = (
        tmp_path_factory.mktemp("sketch") / "probe/probe.ino",
        tmp_path_factory.mktemp("b"),
    )
    sketch.parent.mkdir()
    assert command("probe", "-o", sketch)[0] == 0
    assert compile_sketch(Build(sketch, UNO.fqbn, UNO.clock_hz, built)) is None
    yield lambda *options: command("run", built / "probe.ino.elf", *options)[2]
    shutil.rmtree(built)


@pytest.fixture(scope="module")
def report(probe):
    return probe("--engine", "lockstep")


@pytest.fixture
def judge(tmp_path):
    def judge(text, encoding="utf-8"):
        (tmp_path / "report.txt").write_bytes(text.encode(encoding))
        status, out, err = command("probe", tmp_path / "report.txt")
        return status, out + err

    return judge


def test_our_own_core_agrees(report, judge):
    status, said = judge(report)
    assert status == 0 and "agrees with the simulation in all 15" in said
    assert "Its times fit hd44780u, splc780d, st7066u." in said


@pytest.mark.slow
@pytest.mark.parametrize("khz", [190, 350])
@pytest.mark.parametrize("chip", CHIPS)
def test_it_finds_the_chip_and_its_oscillator(probe, judge, chip, khz):
    status, said = judge(probe("--chip", chip, "--osc", f"{khz}kHz"))
    fitting = re.search(r"fit (.*)\.", said)[1].split(", ")
    assert status == 0 and chip in fitting and ("ks0066u" in fitting) == (chip == "ks0066u")
    found = re.search(r"in kHz(.*)", said)[1].split()[list(CHIPS).index(chip)]
    assert abs(int(found) - khz) <= 1


def latched_status(old, model):
    if not model._pins & E or not hasattr(model, "latch"):
        model.latch = None
    if model._pins & E and model._pins & RW:
        model.latch = old(model) if model.latch is None else model.latch
        return model.latch
    return old(model)


def unlatching(old, model, pins):
    if not pins & E:
        model.latch = None
    old(model, pins)


def late_counter(old, model):
    is_late = 0 <= model._edge - model._execution.ready_edge < 3
    if not is_late or model._execution._transfer & (RS | RW) != RS:
        return old(model)
    old(model)
    model._registers.step(up=False)
    value = old(model)
    model._registers.step(up=True)
    return value


def timing_out(old, model, pins):
    if model._edge - getattr(model, "strobed", 0) > 200_000:
        model._interface.second_nibble = False
    model.strobed = model._edge
    old(model, pins)


def held_by_reads(old, bus, pins, busy):
    if pins & RW and not bus.second_nibble:
        bus._held_nibble = 0xC0
    return old(bus, pins, busy)


def toggling_when_busy(old, bus, pins, busy):
    if busy and pins & (RS | RW) != RW and not bus.eight_bit:
        bus.second_nibble = not bus.second_nibble
    return old(bus, pins, busy)


def never_one_line(old, registers, code):
    return old(registers, code | 8 if code >> 5 == 1 else code)


def keeping_the_address(old, registers, code):
    address = registers.address()
    loads = old(registers, code)
    if code >> 5 == 1:
        old(registers, 0x80 | address)
    return loads


def reloading(old, registers):
    old(registers)
    registers.load_data()


def stopping_at(is_at_the_end):
    def store_data(old, registers):
        counter, stops = registers.counter, is_at_the_end(registers)
        old(registers)
        if stops:
            registers.counter = counter

    return store_data


CHANGES = {
    "ddram-at-power-on": [
        (Registers, "wipe_cell", lambda old, r: (old(r), r.ddram.__setitem__(9, 0)))
    ],
    "held-enable": [(ModelEngine, "bus", latched_status), (ModelEngine, "set_pins", unlatching)],
    "counter-at-ready": [(ModelEngine, "bus", late_counter)],
    "lost-nibble": [(ModelEngine, "_take_strobe", timing_out)],
    "read-then-write": [(BusInterface, "strobe", held_by_reads)],
    "strobe-while-busy": [(BusInterface, "strobe", toggling_when_busy)],
    "instruction-00": [
        (Execution, "begin", lambda old, e, code, edge: code and old(e, code, edge))
    ],
    "late-function-set": [(Registers, "obey", never_one_line)],
    "read-after-home": [(Registers, "obey", lambda old, r, code: old(r, code) and code != 2)],
    "read-after-write": [(Registers, "store_data", reloading)],
    "change-of-lines": [(Registers, "obey", keeping_the_address)],
    "outside-ddram": [(Registers, "obey", lambda old, r, code: code != 0xA8 and old(r, code))],
    "ends-of-lines": [
        (Registers, "store_data", stopping_at(lambda r: r.counter == 0 and not r.increment))
    ],
    "end-of-cgram": [
        (Registers, "store_data", stopping_at(lambda r: r.in_cgram and r.counter == 63))
    ],
}
# A chip that is never in one-line mode cannot show what happens there.
ALSO = {"late-function-set": {"change-of-lines", "outside-ddram", "ends-of-lines"}}


@pytest.mark.slow
@pytest.mark.parametrize("name", CHOICES)
def test_it_notices_a_changed_choice_and_no_other(probe, judge, monkeypatch, name):
    def changed(old, new):
        return lambda *arguments, **options: new(old, *arguments, **options)

    options = ["--random-memory=1"] * (name == "cgram-at-power-on")
    for owner, method, new in [] if options else CHANGES[name]:
        monkeypatch.setattr(owner, method, changed(getattr(owner, method), new))
    status, said = judge(probe(PINS, *options))
    assert status == 1
    assert set(re.findall(r"DIFFERS +([\w-]+):", said)) == {name, *ALSO.get(name, ())}


def test_a_module_that_does_not_answer(probe, judge):
    status, said = judge(probe(PINS.replace("rw=10,", ""), "--at=0.5s"))
    assert status == 2 and "check its wires, and R/W on pin 10" in said


def test_a_report_as_people_save_it(report, judge):
    stamped = report.replace("Serial: ", "12:34:56.789 -> ").replace("\n", "\r\n")
    assert judge(stamped, "utf-16") == judge(report)
    assert judge(f"{report[:400]}\ufffd\n{report}{report[:700]}") == judge(report)


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ("nibble = 45", "nibble = 0C", 1, "module 0C, here 45"),
        ("time-of-home = 15", "time-of-home = ", 1, "fit none of our chips"),
        ("time-of-clear = 15", "time-of-clear = ", 1, "cannot be timed"),
        ("nibble = 45", "nibble = 4", 2, "'4' should be 1 bytes in hex"),
        ("time-of-read", "", 2, "no line for time-of-read"),
        ("probe = 1", "probe = 2", 2, "another version"),
        ("=", "?", 2, "not the probe's report"),
    ],
)
def test_other_reports(report, judge, old, new, status, message):
    outcome = judge(report.replace(old, new))
    assert outcome[0] == status and message in outcome[1]
