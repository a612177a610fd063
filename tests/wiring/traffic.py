"""Right traffic from hosts of many styles, and the unrelated signals that lie beside it."""

import random
from dataclasses import dataclass

NS, US, MS = 10**3, 10**6, 10**9
PINS = {**{f"d{bit}": bit for bit in range(8)}, "rs": 8, "rw": 9, "e": 10, "e2": 11}
DB, RS, RW, E, E2 = 0xFF, 1 << 8, 1 << 9, 1 << 10, 1 << 11

# Single strobes on DB7-4, then whole instructions.
START_UPS = {
    4: {
        "datasheet": ([3, 3, 3, 2], [0x28, 0x08, 0x01, 0x06, 0x0C]),
        "LiquidCrystal": ([3, 3, 3, 2], [0x28, 0x0C, 0x01, 0x06]),
        "33 32": ([3, 3, 3, 2], [0x06, 0x0C, 0x28, 0x01]),
        "02 28": ([0, 2], [0x28, 0x0C, 0x06, 0x01]),
        "03 03 03 02": ([0, 3, 0, 3, 0, 3, 0, 2], [0x28, 0x0C, 0x01, 0x06]),
        "2 28": ([2], [0x28, 0x0E, 0x01, 0x80]),
    },
    8: {
        "datasheet": ([3, 3, 3], [0x38, 0x08, 0x01, 0x06, 0x0C]),
        "LiquidCrystal": ([], [0x38, 0x38, 0x38, 0x38, 0x0C, 0x01, 0x06]),
        "38 38": ([], [0x38, 0x38, 0x0C, 0x06, 0x01]),
        "30 38 0C 01": ([3, 3, 3], [0x38, 0x0C, 0x01]),
        "38 0E": ([], [0x38, 0x0E, 0x06, 0x01]),
        "38": ([], [0x38, 0x0F, 0x01, 0x06, 0x80]),
    },
}
PHRASES = [
    *(b"Hello, world!", b"Temp: 23.5\xdfC", b"Humidity 41%", b"12:34:56", b"SYSTEM READY"),
    *(b"Press any key", b"Volume: 7", b"192.168.0.17", b"Now playing", b"FPGA + LCD"),
    *(b"Menu > Setup", b"V=4.98 I=0.12", b"Count: 1024", b"Layer 3/120", b"door is open"),
    *(b"Mon 14 Feb", b"Enter PIN:", b"Guten Tag", b"RPM 3400", b"Score 00950"),
]
KANA = b"\xba\xdd\xc6\xc1\xca \xbe\xb6\xb2"
GLYPHS = [(0, 10, 31, 31, 14, 4, 0, 0), (4, 14, 14, 14, 31, 0, 4, 0), (6, 9, 9, 6, 0, 0, 0, 0)]


@dataclass
class Style:
    """How a host drives the bus.

    writing: port (all pins at once), pins (one at a time), masks (clears the data, then sets it)
        or late (sets the data while E is high).
    step: the time from one write of the pins to the next.
    rest, between: the wait after a byte, and between its halves.
    shared: other levels that the data lines take after each byte, for keys, lights or memory.
    """

    width: int = 4
    start_up: str = "LiquidCrystal"
    writing: str = "port"
    polls: bool = False
    idles_high: bool = False
    step: int = 2 * US
    rest: int = 60 * US
    between: int = 0
    shared: int = 0

    @classmethod
    def random(cls, rng):
        width = rng.choice([4, 4, 8])
        polls = rng.random() < 0.25
        return cls(
            width,
            rng.choice(list(START_UPS[width])),
            rng.choice(["port", "port", "pins", "pins", "masks", "late"]),
            polls,
            not polls and rng.random() < 0.1,
            rng.choice([1, 2, 4, 5, 10]) * US + rng.randrange(500) * NS,
            rest := rng.choice([60, 60, 100, 200, 2500]) * US,
            rng.choice([0, 0, rest]),
            rng.choice([0, 0, 0, 0, 1, 6]),
        )


class Host:
    """Keeps every rule. `changes` has the module's pins, and `driven` those that it drives."""

    def __init__(self, style):
        self.style = style
        self.enable = E
        self.lines = DB if style.width == 8 else 0xF0
        self.time, self.pins = 50 * MS, 0
        self.changes, self.driven = [(0, 0)], [-1]
        self.address = 0
        self.marks = []  # when each row was begun
        self._others = random.Random(style.step)

    def _set(self, mask, levels, driven=-1):
        self.time += self.style.step
        self.pins = self.pins & ~mask | levels & mask
        self.changes.append((self.time, self.pins))
        self.driven.append(driven)

    def strobe(self, rs, value):
        writing, enable = self.style.writing, self.enable
        if writing == "port":
            self._set(RS | RW | self.lines, rs | value)
        else:
            self._set(RS | RW, rs)
        if writing == "masks":
            self._set(self.lines, 0)
        if writing == "late":
            self._set(enable, enable)
        if writing == "pins":
            for bit in range(8 - self.style.width, 8):
                self._set(1 << bit, value)
        elif writing != "port":
            self._set(self.lines, value)
        self._set(enable, enable)
        self._set(enable, 0)
        if self.style.idles_high:
            self._set(enable, enable)

    def poll(self, status):
        let_go = ~self.lines
        self._set(RS | RW | self.lines, RW | self.lines, let_go)
        for part in self._parts(status):
            self._set(self.enable | self.lines, self.enable | part, let_go)
            self._set(self.enable, 0, let_go)
            self._set(self.lines, self.lines, let_go)

    def _parts(self, byte):
        return [byte] if self.style.width == 8 else [byte & 0xF0, byte << 4 & 0xF0]

    def write(self, rs, byte):
        for half, part in enumerate(self._parts(byte)):
            self.time += self.style.between * half
            self.strobe(rs, part)
        is_slow = not rs and byte < 4
        if rs:
            self.address += 1
        elif is_slow or byte >= 0x40:
            self.address = 0 if is_slow else byte & (0x7F if byte & 0x80 else 0x3F)
        if self.style.polls and is_slow:
            for _ in range(5):
                self.poll(0x80)
        self.time += max(2200 * US * is_slow, self.style.rest)
        for _ in range(self.style.shared):
            self._set(self.lines, self._others.getrandbits(8))
        if self.style.polls:
            self.poll(self.address)

    def start(self):
        nibbles, instructions = START_UPS[self.style.width][self.style.start_up]
        for nibble in nibbles:
            self.strobe(0, nibble << 4)
            self.time += 5 * MS
        for byte in instructions:
            self.write(0, byte)
            self.time += 5 * MS * (byte >> 4 == 3)
        return self

    def print(self, text, row=None):
        if row is not None:
            self.write(0, 0x80 + 0x40 * row)
        for code in text:
            self.write(RS, code)
        return self

    def define(self, glyphs, one_by_one=False):
        for number, glyph in enumerate(glyphs):
            if one_by_one or not number:
                self.write(0, 0x40 + 8 * number)
            self.print(glyph)
        return self

    def end(self):
        self.time += 5 * MS
        self._set(0, 0)
        return self.changes

    @property
    def used(self):
        """The names of the pins that it moves."""
        data = [f"d{bit}" for bit in range(8 - self.style.width, 8)]
        return ["rs", *["rw"] * self.style.polls, "e", *data]


def random_host(rng, style=None, mid_run=False):
    """One that has written two rows, perhaps with custom characters or kana."""
    host = Host(style or Style.random(rng))
    if not mid_run:
        host.start()
    top, bottom = rng.sample(PHRASES, 2)
    if not mid_run and rng.random() < 0.2:
        host.define(GLYPHS[: rng.randint(1, 3)])
        top += b"\0"
    elif rng.random() < 0.1:
        bottom = KANA
    host.print(top, 0).print(bottom, 1).end()
    return host


def unrelated(rng, end):
    """The times at which some other signal flips: a clock, PWM, a UART, an LED, or nothing."""
    kind = rng.choice(["clock", "pwm", "uart", "led", "button", "low", "high"])
    if kind in ("clock", "pwm"):
        period = rng.choice([100 * US, 333 * US] if kind == "clock" else [MS, 2040 * US])
        high = period // 2 if kind == "clock" else period * rng.randint(1, 9) // 10
        return [t + part for t in range(7 * US, end - period, period) for part in (0, high)]
    if kind == "uart":
        bits = [bit for code in b"setup done\r\n" for bit in (0, *map(int, f"{code:08b}"[::-1]), 1)]
        start = rng.randrange(end // 2, end)
        flips = [start + at * 104 * US for at, bit in enumerate(bits) if bit != [1, *bits][at]]
        return [0, *(time for time in flips if time < end)]
    count = {"led": 4, "button": rng.randint(1, 2), "low": 0, "high": 0}[kind]
    return [0] * (kind == "high") + sorted(rng.randrange(end // 2, end) for _ in range(count))


def on_lines(changes, wiring, others=None, bits=PINS):
    """The changes as activity: each pin on its line, and `others`, flips by line, beside them."""
    flips = {0: 0}
    before = 0
    for time, pins in changes:
        levels = sum((pins >> bits[pin] & 1) << line for pin, line in wiring.items())
        flips[time] = flips.get(time, 0) ^ levels ^ before
        before = levels
    for line, times in (others or {}).items():
        for time in times:
            flips[time] = flips.get(time, 0) ^ 1 << line
    levels = 0
    return [(time, levels := levels ^ flips[time]) for time in sorted(flips)]


def shuffled(rng, host, spare):
    """The host's activity on lines in any order, with so many unrelated ones: it and the wiring."""
    lines = list(range(len(host.used) + spare))
    rng.shuffle(lines)
    wiring = dict(zip(host.used, lines, strict=False))
    others = {line: unrelated(rng, host.time) for line in lines[len(wiring) :]}
    return on_lines(host.changes, wiring, others), wiring
