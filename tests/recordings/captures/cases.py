"""Captures made at random: a host, an adapter, an analyser, and one fault or none."""

import random
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from tests.recordings.files import rig
from tests.wiring import screens, traffic
from tests.wiring.traffic import MS, NS, PINS, RS, RW, US, E, Host, Style

SECOND = 1000 * MS
NAMES = {"rs": "RS", "rw": "R/W", "e": "E", **{f"d{bit}": f"DB{bit}" for bit in range(8)}}
# Beside the usual phrases, what is least like English and so most like a fault.
ODD_TEXTS = [
    *(traffic.KANA, b"0000000000", b"3.14159265358979", b"\xff" * 9, b"################"),
    *(b"A5 F0 3C 7E", b"\xa8p\xb8\xb3e\xbf \xbc\xb8p", b"xyzzy qwjk", b"ABCDEFGHIJKLMNOP"),
    *(b"-=-=-=-=-=-=", bytes(range(0xE0, 0xF0)), b"[====>     ]", b"00:00:01"),
]
PARALLEL_FAULTS = [
    *("crossed", "crossed", "reversed", "stuck", "stuck", "rw high", "rw left high"),
    *("bus width", "undersampled", "glitch", "hurried", "half lost"),
]
I2C_FAULTS = ["no answer", "nak", "undersampled", "hurried"]
SLOW_RATES = [1000 * rate for rate in (10, 20, 25, 50, 100, 200, 250, 500, 1000)]
ADAPTERS = [*["wires"] * 9, "PCF8574", "PCF8574", "MCP23008", "MCP23017", "Grove", "74HC595"]


@dataclass
class Case:
    """rules: those that name its fault. words: what their message must say."""

    adapter: str = ""
    fault: str | None = None
    rows: list = field(default_factory=list)
    rules: tuple = ()
    words: tuple = ()
    allowed: tuple = ()  # what its host's style really does break
    time: float | None = None
    path: object = None
    about: str = ""
    is_named: bool = False
    starts_up: bool = True


def flipped(changes, pin, start, end):
    """With a pulse the other way on that pin."""
    levels = dict(changes)
    for time in (start, end):
        levels.setdefault(time, max(change for change in changes if change[0] <= time)[1])
    return [(time, pins ^ pin * (start <= time < end)) for time, pins in sorted(levels.items())]


def crossed(changes, pairs):
    for a, b in pairs:
        both = 1 << a | 1 << b
        changes = [(t, pins ^ both * ((pins >> a ^ pins >> b) & 1)) for t, pins in changes]
    return changes


def sampled(activity, rate, phase=0):
    """By sample number: a change shows in the first sample after it, unless it is over by then."""
    return list(
        {-(-(time + phase * bool(time)) * rate // SECOND): w for time, w in activity}.items()
    )


def save(folder, kind, samples, names, rate):
    """As sigrok's own file, or with times rounded to the nanosecond and no rate stated."""
    path = folder / f"capture.{kind}"
    if kind == "sr":
        numbers, words = np.array(samples).T
        content = np.repeat(words.astype("<u2"), np.diff(numbers, append=numbers[-1] + 1))
        probes = "".join(f"probe{at}={name}\n" for at, name in enumerate(names, 1))
        metadata = f"[device 1]\ncapturefile=logic-1\nsamplerate={rate} Hz\n{probes}unitsize=2\n"
        return rig.write_zip(path, {"metadata": metadata, "logic-1": content.tobytes()})
    changes = [((number * 2 * 10**9 + rate) // (2 * rate) * NS, word) for number, word in samples]
    masks = {name: 1 << at for at, name in enumerate(names)}
    return rig.write(path, (rig.csv_text if kind == "csv" else rig.vcd_text)(changes, masks))


def i2c_lines(messages, half_bit):
    """SDA in bit 0 and SCL in bit 1, for messages of a rest, an address, bytes and an answer."""
    changes, now = [(0, 3)], 0
    for rest, address, payload, is_answered in messages:
        now += rest
        levels = [2]
        for byte in (address << 1, *payload[: len(payload) * is_answered]):
            for bit in [*(byte >> at & 1 for at in range(7, -1, -1)), int(not is_answered)]:
                levels += [bit, bit | 2]
        changes += [(now := now + half_bit, level) for level in (*levels, 0, 2, 3)]
    return [*changes, (now + MS, 3)]


def shifted(ports, step):
    """Data, clock and latch in bits 0 to 2."""
    changes, now = [(0, 0)], 0
    for rest, port in ports:
        now += rest
        bits = [port >> at & 1 for at in range(7, -1, -1)]
        levels = [level for bit in bits for level in (bit, bit | 2)]
        changes += [(now := now + step, level) for level in (*levels, 0, 4, 0)]
    return [*changes, (now + MS, 0)]


class Maker:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.case = case = Case(rng.choice(ADAPTERS))
        faults = {"wires": PARALLEL_FAULTS, "74HC595": [None]}.get(case.adapter, I2C_FAULTS)
        case.fault = rng.choice(faults) if rng.random() < 0.45 else None
        self.style = style = Style.random(rng)
        self.named = set()  # a fault in which wire goes where shows only on named channels
        if case.adapter != "wires":
            style.width = 8 if case.adapter == "Grove" else 4
            style.polls, style.idles_high, style.writing = False, False, "port"
            style.shared = 0
        style.width = {"bus width": 8, "half lost": 4}.get(case.fault, style.width)
        style.polls = {"rw left high": True, "hurried": False}.get(case.fault, style.polls)
        style.idles_high &= not style.polls
        style.start_up = rng.choice(list(traffic.START_UPS[style.width]))
        if case.fault == "glitch":
            style.step = max(style.step, 2 * US)
        if case.fault == "hurried":
            style.rest, style.between = 60 * US, 0
        case.allowed = ("address-setup",) * style.idles_high

    def make(self, folder):
        rng, case = self.rng, self.case
        host = self._host()
        changes, names, shortest = (self._wires if case.adapter == "wires" else self._serial)(host)
        rates = [rate * 10**6 for rate in (1, 2, 4, 8, 12, 16, 24)]
        least = 8 if case.fault == "glitch" or case.adapter != "wires" else 2
        rate = rng.choice([rate for rate in rates if rate * shortest >= least * SECOND])
        if case.fault == "undersampled":
            most = (0.9 if case.adapter == "wires" else 1.8) * SECOND / shortest
            rate = rng.choice([rate for rate in SLOW_RATES if most / 10 < rate < most])
        activity, names = self._probed(changes, names)
        kind = rng.choice(["csv", "vcd", *["sr"] * (rate * activity[-1][0] < 2e6 * SECOND)])
        samples = sampled(activity, rate, rng.randrange(SECOND // rate))
        case.path = save(folder, kind, samples, names, rate)
        case.about += f" {self.style} {rate} Hz {kind} {names}"
        return case

    def _host(self):
        rng, case, host = self.rng, self.case, Host(self.style)
        case.starts_up = rng.random() < 0.7
        if case.starts_up and not case.fault and rng.random() < 0.1:  # as pins do at a boot
            for _ in range(rng.randint(1, 3)):
                host.strobe(rng.choice([0, RS]), rng.randrange(256))
            host.time += 50 * MS
            self.style.start_up = "datasheet"
        if case.starts_up:
            host.start()
        frames = None if case.starts_up else rng.randint(3, 4)
        case.about, texts = screens.show(host, rng, frames, defines=case.starts_up)
        self.middle = host.marks[-1]
        if case.fault == "hurried":
            host.write(0, 0x01)
            host.time -= 2170 * US
            case.rules = ("busy-write",)
        if case.fault == "half lost":
            host.strobe(RS, 0x40)
            host.time += 60 * US
            case.rules = ("nibble-slip", "busy-write")
        if case.rules:
            case.allowed += ("busy-write", "nibble-slip", "slow-oscillator", "bad-address")
            case.allowed = {*case.allowed, "undefined-glyph"} - {*case.rules}
            host.print(b"And so on").print(b"and on", 1)
        case.rows = [rig.FONT.decode(text).rstrip() for text in texts]
        host.end()
        if not case.starts_up:  # it is joined between any two strobes of its first row
            rests = [at for at, (_, pins) in enumerate(host.changes[:80]) if not pins & E]
            cut = rng.choice(rests[: len(rests) // 2])
            host.changes = [(0, host.changes[cut][1]), *host.changes[cut + 1 :]]
        return host

    def _wires(self, host):
        rng, case, changes, pins = self.rng, self.case, host.changes, host.used
        if "rw" not in pins and (rng.random() < 0.4 or case.fault == "rw high"):
            pins.insert(1, "rw")
        data = [pin for pin in pins if pin[0] == "d"]
        match case.fault:
            case "crossed":
                self.named = set(pair := rng.sample(pins, 2))
                changes = crossed(changes, [[PINS[pin] for pin in pair]])
                case.rules, case.words = ("crossed-lines",), tuple(NAMES[pin] for pin in pair)
            case "reversed":
                self.named = set(data)
                pairs = zip(data[: len(data) // 2], data[::-1], strict=False)
                changes = crossed(changes, [(PINS[a], PINS[b]) for a, b in pairs])
                case.rules, case.words = ("crossed-lines",), ("reversed",)
            case "stuck" | "rw high":
                pin = "rw" if case.fault == "rw high" else rng.choice([*data, "rs", "e"])
                level = pin == "rw" or rng.random() < 0.5
                mask = 1 << PINS[pin]
                changes = [(time, levels & ~mask | mask * level) for time, levels in changes]
                case.rules = ("stuck-line", "rw-high")
                case.words = (f"{NAMES[pin]} is stuck {'high' if level else 'low'}",)
            case "rw left high":
                start = min(time for time, levels in changes if time > self.middle)
                end = min(time for time, levels in changes if time > start and levels & RW)
                changes = flipped(changes, RW, start, end)
                case.rules, case.words = ("rw-high",), ("left high",)
            case "bus width":
                pins = [pin for pin in pins if pin not in data[:4]]
                case.rules = ("bus-width",)
            case "glitch":
                gaps = [(a, b) for (a, _), (b, _) in pairwise(changes[1:-1]) if b - a > 50 * US]
                start = rng.randrange(*(gap := rng.choice(gaps))) // 2 + sum(gap) // 4
                changes = flipped(changes, E, start, start + self.style.step // 7)
                case.rules, case.time = ("glitch",), start / SECOND
            case "undersampled":
                case.rules = ("undersampled",)
        if changes == host.changes and case.fault in ("crossed", "stuck"):
            case.fault, case.rules = None, ()
        return changes, {pin: PINS[pin] for pin in pins}, self.style.step

    def _serial(self, host):
        rng, case = self.rng, self.case
        outputs = {
            "PCF8574": rng.choice(
                [[0, 2, 4, 5, 6, 7], [6, 4, 0, 1, 2, 3], rng.sample(range(8), 6)]
            ),
            "MCP23017": [7, 5, 4, 3, 2, 1],
        }.get(
            case.adapter, [1, 2, 3, 4, 5, 6] if case.adapter == "MCP23008" else [1, 2, 6, 5, 4, 3]
        )
        ports = traffic.on_lines(host.changes, dict(zip(host.used, outputs, strict=False)))
        ports = [(b - a, port) for (a, _), (b, port) in pairwise([(0, 0), *ports])]
        if case.adapter == "74HC595":
            step = rng.choice([1, 4]) * US
            return shifted(ports, step), {"ser": 0, "srclk": 1, "rclk": 2}, step
        address, before, register = {
            "PCF8574": (rng.choice([0x27, 0x3F, 0x20]), [], []),
            "MCP23008": (0x20, [[0x00, 0x00]], [0x09]),
            "MCP23017": (0x20, [[0x01, 0x00]], [0x13]),
            "Grove": (0x3E, [], []),
        }[case.adapter]
        writes = [(MS, each) for each in before] + [(t, [*register, port]) for t, port in ports]
        if case.adapter == "Grove":
            falls = [(0, 0), *((t, a) for (_, a), (t, b) in pairwise(host.changes) if a & ~b & E)]
            writes = [
                (time - last, [0x40 if pins & RS else 0x80, pins & 0xFF])
                for (last, _), (time, pins) in pairwise(falls)
            ]
        messages = [(rest, address, each, case.fault != "no answer") for rest, each in writes]
        if case.fault == "nak":
            at = rng.randrange(len(messages) // 2, len(messages) - 2)
            messages[at] = (*messages[at][:3], False)
        if rng.random() < 0.4:
            for _ in range(rng.randint(1, 8)):
                other = (0, rng.choice([0x68, 0x76, 0x48]), list(rng.randbytes(2)), True)
                messages.insert(rng.randrange(len(messages)), other)
        case.rules = case.rules or {
            "no answer": ("i2c-no-answer",),
            "nak": ("i2c-nak", "i2c-lost-write"),
            "undersampled": ("undersampled",),
        }.get(case.fault, ())
        half_bit = 1270 * NS if case.fault == "hurried" else rng.choice([1270, 5030]) * NS
        return i2c_lines(messages, half_bit), {"sda": 0, "scl": 1}, half_bit

    def _probed(self, changes, bits):
        """On an analyser's channels in any order, beside other signals, and named in some way."""
        rng = self.rng
        lines = list(range(len(bits) + rng.choice([0, 0, 1, 2, 4])))
        if rng.random() < 0.7:
            rng.shuffle(lines)
        wiring = dict(zip(bits, lines, strict=False))
        others = {line: traffic.unrelated(rng, changes[-1][0]) for line in lines[len(bits) :]}
        activity = traffic.on_lines(changes, wiring, others, bits)
        own = rng.choice(["D{}", "Channel_{}"])
        names = [own.format(line) for line in range(len(lines))]
        share = rng.choice([1, 1, 1, 0.5, 0] if self.case.fault else [1, 1, 0.5, 0, 0])
        label = rng.choice(["{}", "{}", "lcd_{}", "{}_(D{})"])
        for pin, line in wiring.items():
            if pin in self.named or rng.random() < share:
                names[line] = label.format(NAMES.get(pin, pin).replace("/", ""), 13 - line % 12)
        self.case.about += f" {wiring}"
        self.case.is_named = share == 1
        return activity, names
