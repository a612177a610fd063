"""A host that runs once, on pins or through an adapter that nobody has named."""

import pytest

from hd44780_fonts import load_font
from hd44780_parts import find_module
from hd44780_sim.common.units import MS, US
from hd44780_sim.hosts.buses import Buses, KnownWiring
from hd44780_sim.hosts.presses import parse_press
from hd44780_sim.simulation import Simulation

RS, RW, E, DATA, LED, SDA, SCL, LATCH = 12, 3, 11, (5, 4, 9, 2), 13, 18, 19, 10


class Host:
    """A driver for four lines. A subclass says how the pins are reached."""

    def __init__(self, **known):
        self.simulation = Simulation(find_module("16x2"), load_font("japanese"))
        self.buses = Buses(self.simulation, "host", KnownWiring(**known))
        self.now, self.levels, self.driven = 100 * MS, 0, 0

    def tick(self, time=2 * US):
        self.now += time
        return self.now

    def pin(self, line, level):
        """None lets go of it."""
        self.levels = self.levels & ~(1 << line) | bool(level) << line
        self.driven = self.driven & ~(1 << line) | (level is not None) << line
        self.buses.drive(self.tick(), self.levels, self.driven)

    def level(self, line):
        mask, levels = self.buses.sense(self.tick())
        return (levels & mask) >> line & 1

    def nibble(self, rs, nibble):
        self.pin(RS, rs)
        for bit, line in enumerate(DATA):
            self.pin(line, nibble >> bit & 1)
        self.pin(E, 1)
        self.pin(E, 0)

    def rest(self):
        self.tick(3 * MS)

    def send(self, rs, *codes):
        for code in codes:
            self.nibble(rs, code >> 4)
            self.nibble(rs, code & 15)
            self.rest()

    def start(self):
        for nibble in (3, 3, 3, 2):
            self.nibble(0, nibble)
            self.tick(5 * MS)
        self.send(0, 0x28, 0x0C, 0x06, 0x01)
        return self

    def greet(self):
        self.start().send(1, *b"Hello, world")
        return self.finish()

    def finish(self):
        assert self.buses.conclude(self.tick())
        return self.simulation.finish()


class Polling(Host):
    def start(self):
        self.pin(RW, 0)
        return super().start()

    def read(self, rs):
        for line in DATA:
            self.pin(line, None)
        self.pin(RS, rs)
        self.pin(RW, 1)
        byte = 0
        for _ in range(2):
            self.pin(E, 1)
            byte = byte << 4 | sum(self.level(line) << bit for bit, line in enumerate(DATA))
            self.pin(E, 0)
        self.pin(RW, 0)
        return byte

    def rest(self):
        assert any(not self.read(0) & 0x80 for _ in range(2000))


class OnI2c(Host):
    def __init__(self, address=0x27, places=(0, 2, 4, 5, 6, 7), register=(), **known):
        super().__init__(**known)
        self.address, self.places, self.register = address, places, register

    def write(self, address, *content):
        answered = self.buses.i2c_start(self.tick(100 * US), address, False)
        return answered and all(self.buses.i2c_write(self.tick(90 * US), each) for each in content)

    def ask(self, *register):
        assert self.write(self.address, *register)
        assert self.buses.i2c_start(self.tick(100 * US), self.address, True)
        return self.buses.i2c_read(self.now)

    def port(self, byte):
        assert self.write(self.address, *self.register, byte)

    def nibble(self, rs, nibble):
        for e in (0, 1, 0):
            bits = (rs, e, *(nibble >> bit & 1 for bit in range(4)))
            self.port(sum(bit << place for bit, place in zip(bits, self.places, strict=True)))


class BitBanging(OnI2c):
    def write(self, address, *content):
        self.pin(SDA, 0)
        answers = []
        for byte in (address << 1, *content):
            for bit in [*(byte >> at & 1 for at in range(7, -1, -1)), 1]:
                self.pin(SCL, 0)
                self.pin(SDA, None if bit else 0)
                self.pin(SCL, None)
            answers.append(not self.level(SDA) and self.buses.sense(self.now)[0])
        for line, level in ((SCL, 0), (SDA, 0), (SCL, None), (SDA, None)):
            self.pin(line, level)
        return all(answers)


class Shifting(OnI2c):
    def port(self, byte):
        self.pin(LATCH, 0)
        self.buses.shift_out(self.tick(), US, SDA, SCL, byte)
        self.tick(8 * US)
        self.pin(LATCH, 1)


def shows_the_greeting(report):
    return (report.rows[0].rstrip(), report.errors) == ("Hello, world", [])


def test_pins_are_worked_out_and_named():
    report = Host().greet()
    assert shows_the_greeting(report)
    assert report.notes == ["The wiring was worked out as --pins rs=12,e=11,d4=5,d5=4,d6=9,d7=2"]


@pytest.mark.parametrize("blinks", [50, 45_000])
def test_a_busy_led_is_no_bus_line_however_long_the_text_is_in_coming(blinks):
    host = Host().start()
    for count in range(blinks):
        host.pin(LED, count % 2)
    host.send(1, *b"Hello, world")
    assert shows_the_greeting(host.finish())


def test_a_host_that_polls_is_answered_before_its_wiring_is_known():
    host = Polling().start()
    host.send(1, *b"Hello, world")
    host.send(0, 0x84)
    assert host.read(1) == ord("o")
    assert shows_the_greeting(host.finish())
    assert host.buses.route.wiring["rw"] == RW


def test_what_was_pretended_to_a_poller_is_what_the_report_says_it_read():
    host = Polling()
    host.pin(RW, 0)
    host.nibble(0, 3)
    busy = host.read(0)
    host.tick(5 * MS)
    assert host.greet().reads[0] == busy == 0xFF


def test_a_poller_that_takes_its_lines_back_after_each_nibble_is_let_go_on():
    class Retaking(Polling):
        def read(self, rs):
            nibbles = []
            for _ in range(2):
                for line in DATA:
                    self.pin(line, None)
                self.pin(RS, 0), self.pin(RW, 1), self.pin(E, 1)
                nibbles.append(self.level(DATA[3]))
                self.pin(E, 0)
                for line in DATA:
                    self.pin(line, 0)
                self.pin(RW, 0)
                self.tick(self.gap)
            return nibbles[0] << 7

    for Retaking.gap in (0, 20 * US, 70 * US):
        report = Retaking().greet()
        assert shows_the_greeting(report) and report.verdict == "pass"


def test_a_poller_that_was_told_ready_too_soon_is_not_blamed(monkeypatch):
    """As happens while a wrong guess at the data lines takes Clear for something quick."""
    monkeypatch.setattr("hd44780_sim.hosts.routing.busy_flag._LONG", 100 * US)

    class Early(Polling):
        def start(self):
            self.pin(RW, 0)
            self.nibble(0, 2)
            self.tick(MS)
            self.send(0, 0x01, 0x28, 0x0C, 0x06)
            return self

    report = Early().greet()
    assert shows_the_greeting(report) and report.verdict == "pass"


def test_a_wiring_that_was_given_is_kept_to_with_a_second_opinion():
    crossed = {"rs": RS, "e": E, "d4": 4, "d5": 5, "d6": 9, "d7": 2}
    report = Host(wiring=crossed).greet()
    assert not shows_the_greeting(report)
    assert "other pins: --pins rs=12,e=11,d4=5,d5=4," in report.notes[0]


@pytest.mark.parametrize(
    ("address", "places", "note"),
    [
        (0x3F, (0, 2, 4, 5, 6, 7), "--address 0x3F --backpack usual"),
        (0x20, (6, 4, 0, 1, 2, 3), "--address 0x20 --backpack mjkdz"),
        (0x3E, (4, 7, 3, 2, 1, 0), "--backpack pcf8574:rs=4,e=7,d4=3,d5=2,d6=1,d7=0"),
    ],
)
def test_a_backpack_is_found_and_its_note_can_be_typed(address, places, note):
    report = OnI2c(address, places).greet()
    assert shows_the_greeting(report)
    assert note in report.notes[0]
    assert shows_the_greeting(OnI2c(address, places, backpack=note.split()[-1]).greet())


def test_an_mcp23008_answers_from_its_registers_from_the_first():
    host = OnI2c(0x20, (1, 2, 3, 4, 5, 6), register=[0x09])
    assert host.ask(0x00) == 0xFF
    host.write(0x20, 0x00, 0x01)
    assert host.ask(0x00) == 0x01
    assert "MCP23008" in host.greet().notes[0]


def test_the_plate_has_buttons_and_three_lamps():
    host = OnI2c(0x20, (7, 5, 4, 3, 2, 1), register=[0x13])
    host.buses.press(parse_press("UP@1s"))
    host.write(0x20, 0x00, 0x1F, 0x00)
    host.write(0x20, 0x0C, 0x1F)
    host.write(0x20, 0x14, 0x80)
    host.start().send(1, *b"Hello, world")
    assert host.ask(0x12) & 0x1F == 0x1F
    host.now = 1100 * MS
    assert host.ask(0x12) & 0x1F == 0x17
    report = host.finish()
    assert shows_the_greeting(report)
    assert report.backlight_colour == (255, 0, 255)


@pytest.mark.parametrize("light", [0x62, 0x60])
def test_grove_and_its_light(light):
    host = OnI2c()
    for register, value in ((0, 0), (8, 0xAA), (4, 10), (3, 20), (2, 30)):
        assert host.write(light, register, value)
    for code in (0x28, 0x28, 0x28, 0x0C, 0x01):
        host.write(0x3E, 0x80, code)
    host.tick(3 * MS)
    host.write(0x3E, 0x40, *b"Hello, world")
    report = host.finish()
    assert (shows_the_greeting(report), report.findings) == (True, [])
    assert '"backlight_colour": [10, 20, 30]' in report.to_json()


def test_a_shift_register_on_any_three_lines():
    report = Shifting(places=(1, 2, 6, 5, 4, 3)).greet()
    assert shows_the_greeting(report)
    assert "data on 18, clock on 19, latch on 10" in report.notes[0]


@pytest.mark.parametrize("wiring", [None, {"sda": SDA, "scl": SCL}])
def test_i2c_that_the_host_makes_itself_is_acknowledged(wiring):
    assert shows_the_greeting(BitBanging(wiring=wiring).greet())


def test_a_scan_finds_one_display_and_then_the_one_in_use():
    host = OnI2c(0x3F)
    assert [address for address in range(3, 120) if host.write(address)] == [0x27]
    host.start().send(1, *b"Hello")
    assert [address for address in range(3, 120) if host.write(address)] == [0x3F]


def test_an_address_that_was_given_is_the_only_one():
    host = OnI2c()
    host.buses = Buses(host.simulation, "host", KnownWiring(address=0x3F))
    assert not host.write(0x27, 0)
    assert not host.buses.conclude(host.now)
    assert "Nothing answered at I²C address 0x27" in host.buses.stimulus.notes[0]


def test_another_kind_of_display_gets_no_verdict():
    host = OnI2c()
    host.write(0x3C, 0x00, 0xAE, 0xD5, 0x80, 0xA8, 0x3F, 0x8D, 0x14, 0xAF)
    host.write(0x3C, 0x40, *(count * 37 % 256 for count in range(200)))
    assert not host.buses.conclude(host.now)
    assert host.simulation.finish().errors == []


@pytest.mark.parametrize("writes", [1, 60, 3000])
def test_the_first_read_is_answered_rightly_however_late_it_comes(writes):
    host = Polling()
    host.rest = lambda: host.tick(3 * MS)
    host.pin(LED, 0)
    host.start().send(1, *(b"Hello, world" * 250)[:writes])
    host.pin(LED, 1)
    host.send(0, 0xA5)
    assert [host.read(0), host.read(0)] == [0x25, 0x25]
    host.send(0, 0x80)
    assert host.read(1) == b"Hello, world"[(writes - 1) // 80 * 80 % 12]
    report = host.finish()
    assert [each.rule for each in report.findings if each.level != "hint"] == []
    assert f"rw={RW}" in report.notes[-1]


def test_a_scan_alone_leaves_no_note_of_an_unanswered_address():
    host = OnI2c()
    assert [address for address in range(8, 0x78) if host.write(address)] == [0x27]
    assert not host.buses.conclude(host.tick())
    assert host.buses.stimulus.notes == []


def test_a_scan_of_both_ranges_finds_one_display():
    host = OnI2c()
    assert [each for each in (*range(0x20, 0x28), *range(0x38, 0x40)) if host.write(each)] == [0x20]


def test_a_host_that_asks_which_chip_it_has_finds_the_usual_one_and_is_not_blamed():
    host = OnI2c(0x20)
    assert [each for each in range(8, 0x78) if host.write(each)] == [0x27]
    host.write(0x20, 0x00, 0xFF)
    assert host.ask(0x00) == 0x00
    host.tick(3 * MS)
    report = host.greet()
    assert report.rows[0].startswith("Hello, world")
    assert [each.rule for each in report.findings if each.level == "error"] == []


@pytest.mark.parametrize(("first", "is_shown"), [(0x38, True), (0xAE, False)])
def test_control_bytes_beside_groves_address_need_a_function_set(first, is_shown):
    host = OnI2c()
    for control, code in ((0x80, first), (0x80, 0x0C), *((0x40, each) for each in b"Hello")):
        host.write(0x3C, control, code)
    assert host.buses.conclude(host.tick()) == is_shown
    assert host.simulation.finish().rows[0].startswith("Hello") == is_shown


@pytest.mark.parametrize("has_started", [False, True])
def test_a_button_on_a_former_output_is_left_to_its_pull_up(has_started):
    host = Host().start() if has_started else Host()
    host.pin(LED, 0)
    host.pin(LED, None)
    assert host.buses.sense(host.tick()) == (0, 0)


def test_pins_that_the_source_names_give_a_faulty_driver_its_verdict():
    host = Host()
    host.buses.router.suggest(
        {"rs": RS, "e": E, **{f"d{4 + at}": line for at, line in enumerate(DATA)}}
    )
    for nibble in (9, 1, 7, 14):
        host.nibble(1, nibble)
    assert "busy-write" in [each.rule for each in host.finish().findings]


def test_a_memory_test_through_a_backpack_reads_back_what_it_wrote():
    def read(rs):
        byte = 0
        for _ in range(2):
            host.port(0xFA | rs)
            host.port(0xFE | rs)
            assert host.buses.i2c_start(host.tick(100 * US), host.address, True)
            byte = byte << 4 | host.buses.i2c_read(host.now) >> 4
            host.port(0xFA | rs)
        host.port(0x08)
        return byte

    host = OnI2c().start()
    assert [read(0), read(0)] == [0, 0]
    for byte in [1 << bit for bit in range(8)] * 4:
        host.send(0, 0x80)
        host.send(1, byte)
        host.send(0, 0x80)
        assert read(1) == byte
    assert [each.rule for each in host.finish().findings if each.level == "error"] == []


def test_an_expanders_set_up_is_not_taken_for_an_oddly_wired_pcf8574():
    host = OnI2c(0x20)
    for register, value in ((0, 255), (1, 255), (12, 0), (13, 0), (0x12, 0), (0x13, 0)):
        host.write(0x20, register, value)
    assert [host.ask(0), host.ask(12)] == [255, 0]
    host.write(0x20, 0, 255)
    host.write(0x20, 12, 1)
    assert [host.ask(0), host.ask(12)] == [255, 1]
    assert not host.buses.conclude(host.tick())


@pytest.mark.parametrize("first", [0x40, 0x4E, 0xC0])
def test_a_shift_register_is_not_taken_for_i2c_though_it_begins_like_an_address(first):
    host = Shifting(places=(0, 3, 4, 5, 6, 7))
    for line in (SDA, SCL, LATCH):  # data falls before the clock, as in a start
        host.pin(line, 0)
    host.port(first & ~8)
    host.buses.advance(host.tick(100 * MS))
    assert host.greet().rows[0].startswith("Hello, world")


def test_a_second_enable_is_pointed_out_but_a_blinking_light_is_not(monkeypatch):
    def notes(*, has_second):
        host = Host().start()
        for level in (1, 0) * 8:
            host.pin(LED, level)
        host.send(1, *b"Hello, world" * 9)
        if has_second:
            with monkeypatch.context() as patch:
                patch.setitem(globals(), "E", LATCH)
                host.start()
        return " ".join(host.finish().notes)

    assert "second E on 10" in notes(has_second=True)
    assert "--module" not in notes(has_second=False)


class Citing(Polling):
    """Writes blind, then hurries, and only then reads. It may run ahead between its reads."""

    def __init__(self):
        super().__init__()
        self.buses.stimulus.cites_places = True
        self.count = 0

    def pin(self, line, level):
        self.count += 1
        self.buses.place = f"step {self.count}"
        super().pin(line, level)

    def rest(self):
        Host.rest(self)

    def story(self):
        self.start()
        while not self.buses.is_settled:
            self.send(1, *b"Hello, world, and all who are in it")
        assert "rw" not in self.buses.route.wiring
        self.send(0, 0x80)
        self.send(1, *b"Later")
        for nibble in (4, 1, 4, 2):
            self.nibble(1, nibble)
        self.rest()
        self.send(1, *b"on and on" * 3)
        status = self.read(0)
        report = self.finish()
        return report.rows, [each.message for each in report.findings], status


def test_places_and_a_late_first_read_outlast_the_settling_of_the_route():
    rows, messages, status = Citing().story()
    assert rows[0].startswith("LaterA") and "It came from step" in messages[0] and status == 33
