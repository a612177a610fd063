"""The one loop and its stop rule, on hosts that are a few lines of Python."""

import itertools
import signal

import pytest

from hd44780_sim.adapters.wires import four_lines
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.units import MS, SECOND, US
from hd44780_sim.hosts.buses import Buses, KnownWiring
from hd44780_sim.hosts.host import Host, Limits, run_host
from hd44780_sim.simulation.readout import new_simulation

WIRING = four_lines(0, 1, 2, 3, rs=4, e=5)


def nibble(rs, value, rest=50 * US):
    levels = value | rs << 4
    yield from [(levels, US), (levels | 1 << 5, US), (levels, rest)]


def send(rs, *codes):
    for code in codes:
        yield from nibble(rs, code >> 4, US)
        yield from nibble(rs, code & 15, 3 * MS if (rs, code) == (0, 1) else 100 * US)


def wait(time):
    yield None, time


def start():
    yield 0, 100 * MS
    for value in (3, 3, 3, 2):
        yield from nibble(0, value, 5 * MS)
    yield from send(0, 0x28, 0x0C, 0x06, 0x01)


def show(text, first=0x80):
    yield from send(0, first)
    yield from send(1, *text.encode())


class Steps(Host):
    limits = Limits(quiet=SECOND, longest=4 * SECOND)

    def __init__(self, *steps):
        self.simulation = new_simulation("16x2", None, None, None, 270_000, "model", 0xFFF)
        self.buses = Buses(self.simulation, "steps", KnownWiring(WIRING))
        self.steps, self.due = itertools.chain(*steps), 0

    def run_until(self, time):
        while self.due <= time:
            if not (step := next(self.steps, None)):
                self.has_ended, time = True, self.due
                break
            if step[0] is not None:
                self.buses.drive(self.due, step[0], 0x3F)
            self.due += step[1]
        self.buses.advance(time)
        return time

    def run(self, **options):
        self.is_whole = run_host(self, self.simulation, **options)
        self.time, self.report = self.simulation.time, self.simulation.finish()
        self.row, self.notes = self.report.rows[0].rstrip(), " ".join(self.report.notes)
        return self


def forever(make):
    return itertools.chain.from_iterable(map(make, itertools.count()))


def test_a_host_that_ends_needs_no_note():
    run = Steps(start(), show("Hi")).run()
    assert (run.row, run.notes, run.report.verdict) == ("Hi", "", "pass")


def test_a_quiet_display_is_stopped_with_no_claim_about_later():
    run = Steps(start(), show("Hi"), wait(3 * SECOND), show("Ho")).run()
    assert run.row == "Hi" and SECOND < run.time < 1.2 * SECOND
    assert "with no new screen. It may show more later" in run.notes


def test_a_refresh_without_a_pause_is_followed_to_its_late_change():
    run = Steps(start(), forever(lambda count: show("Ok!" if count > 1500 else "Ok "))).run()
    assert run.row == "Ok!"


def test_each_new_screen_earns_more_time():
    waits = (700 * MS, 900 * MS, 1500 * MS)
    steps = [each for time in waits for each in (wait(time), show(f"{time // MS}"))]
    assert Steps(start(), show("0"), *steps, wait(99 * SECOND)).run().row == "1500"


def test_a_host_that_is_slow_to_start_gets_the_whole_limit():
    assert Steps(start(), wait(3 * SECOND), show("Late"), wait(99 * SECOND)).run().row == "Late"


@pytest.mark.parametrize("length", range(9, 17))
@pytest.mark.parametrize("changes", [False, True])
def test_clear_in_a_loop_ends_on_a_whole_screen(length, changes):
    host = Steps(start(), forever(lambda n: show(f"{n * changes:x>{length}}", first=0x01)))
    host.limits = Limits(300 * MS, 300 * MS)
    run = host.run()
    assert len(run.row) == length and "the usual limit" in run.notes
    assert {len(screen.rows[0].rstrip()) for screen in run.report.screens} == {length}


@pytest.mark.parametrize("limit", range(1000, 1300, 13))
def test_a_slow_driver_that_starts_again_and_again_ends_on_its_text(limit):
    def again(_):
        for rs, code in [(0, 0x28), (0, 1), (0, 12), (0, 6), (0, 6), (1, 72), (1, 105), (0, 0)]:
            yield from itertools.chain(nibble(rs, code >> 4, US), nibble(rs, code & 15, 20 * MS))

    wake = [nibble(0, value, 20 * MS) for value in (3, 3, 3, 2)]
    host = Steps([(0, 100 * MS)], *wake, forever(again))
    host.limits = Limits(SECOND, limit * MS)
    assert host.run().row == "Hi" == host.report.screens[0].rows[0].rstrip()


def test_text_that_blinks_ends_lit():
    def blink(_):
        yield from itertools.chain(send(0, 1), wait(900 * MS), show("Alarm"), wait(100 * MS))

    assert Steps(start(), forever(blink)).run().row == "Alarm"


def test_the_last_input_is_waited_for():
    host = Steps(start(), show("Hi"), wait(6 * SECOND), show("Ho"), wait(99 * SECOND))
    assert host.run(not_before=6 * SECOND).row == "Ho"


def test_work_ends_a_run_early():
    host = Steps(start(), show("Hi"), wait(99 * SECOND))
    host.work = 1.0
    assert host.run().time < 200 * MS and "limit of work" in host.notes


def test_at_is_exact_and_lists_no_half_screen():
    run = Steps(start(), show("One"), wait(SECOND), show("Second")).run(at=1124 * MS)
    assert run.time == 1124 * MS and run.row.startswith("Se") and run.row != "Second"
    assert [screen.rows[0].rstrip() for screen in run.report.screens] == ["One"]
    with pytest.raises(InputError, match="cannot be negative"):
        Steps().run(at=-1)


def test_ctrl_c_still_gives_the_report():
    def interrupt():
        signal.raise_signal(signal.SIGINT)
        yield from wait(99 * SECOND)

    run = Steps(start(), show("Hi"), interrupt()).run(at=50 * SECOND)
    assert (run.row, run.is_whole) == ("Hi", False) and "Interrupted at" in run.notes


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        (list, "no text has reached it"),
        (lambda: [show("Hi"), wait(SECOND), send(0, 1)], "leaves the display blank"),
        (lambda: [show("Hi"), wait(SECOND), send(0, 8)], "leaves the display switched off"),
    ],
)
def test_a_blank_display_has_its_reason(steps, cause):
    assert cause in Steps(start(), *steps()).run(at=2 * SECOND).notes
