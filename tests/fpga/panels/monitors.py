"""SPI panels as their datasheets describe them, each behind the glass that it is sold with.

They share nothing with the design's tables. A command that one does not know is an error.
"""

from itertools import pairwise
from typing import ClassVar, NamedTuple

import numpy as np

from hd44780_sim.common.units import MS, NS, US

SCK, MOSI, DC, CS_N, RES_N = range(5)  # the bits of a word of pins


class Frame(NamedTuple):
    """The glass after a run of pixels, and when each pixel was last written."""

    end: int
    picture: np.ndarray  # of levels, or of red, green and blue, from 0 to 255
    written: np.ndarray


class Monitor:
    """breaches: each limit of the datasheet that has been broken."""

    LIMITS: ClassVar[dict]  # the least times, in ps
    PARAMETERS: ClassVar[dict]  # how many each command has
    RAM: ClassVar[tuple]

    def __init__(self, width, height):
        self.size, self.frames, self.breaches = (height, width), [], set()
        self.ram = np.random.default_rng(0).integers(256, size=self.RAM, dtype=np.uint8)
        self.written = np.full(self.RAM[:2], -1)
        self.settings = {}  # each command's last parameters, in the order of their last use

    def watch(self, times, pins):
        """Take all the changes of the pins since power-on. Gives the frames."""
        level = {pin: pins >> pin & 1 for pin in (SCK, MOSI, DC, CS_N, RES_N)}

        def edges(pin, *steps):
            return np.flatnonzero(np.isin(np.diff(level[pin].astype(int)), steps)) + 1

        def at_least(limit, earlier, later):
            following = np.searchsorted(times[later], times[earlier])
            known = following < len(later)
            if (times[later][following[known]] - times[earlier][known] < self.LIMITS[limit]).any():
                self.breaches.add(limit)

        rises, falls, deselects = edges(SCK, 1), edges(SCK, -1), edges(CS_N, 1)
        rises = rises[level[CS_N][rises] == 0]
        (released,) = edges(RES_N, 1)
        at_least("reset", np.append(0, edges(RES_N, -1))[-1:], [released])
        if times[rises[0]] - times[released] < self.LIMITS["wake"]:
            self.breaches.add("wake")
        if np.diff(times[rises]).min() < self.LIMITS["cycle"]:
            self.breaches.add("cycle")
        changes = np.union1d(edges(MOSI, 1, -1), edges(DC, 1, -1))
        at_least("pulse", rises, falls)
        at_least("pulse", falls, rises)
        at_least("set-up", changes, rises)
        at_least("hold", rises, changes)
        at_least("select", edges(CS_N, -1), np.union1d(rises, falls))
        at_least("select", rises, deselects)
        at_least("deselected", deselects, edges(CS_N, -1))
        assert not (np.searchsorted(rises, deselects) % 8).any(), "CS rose in the midst of a byte"

        bits = rises[: len(rises) // 8 * 8].reshape(-1, 8)
        values = np.packbits(level[MOSI][bits].astype(np.uint8))
        return self.receive(times[bits[:, -1]], level[DC][bits[:, -1]], values)

    def receive(self, times, is_data, values):
        """Take whole bytes. Gives the frames, but for a last one that no command follows."""
        commands = np.flatnonzero(np.asarray(is_data) == 0)
        for start, end in pairwise(commands):
            self.take(
                times[start], int(values[start]), values[start + 1 : end], times[start + 1 : end]
            )
        return self.frames

    def set(self, command, parameters):
        assert len(parameters) == self.PARAMETERS[command], f"{command:02X} has {parameters}"
        self.settings.pop(command, None)
        self.settings[command] = [int(byte) for byte in parameters]

    def latest(self, *commands):
        """The one of these that came last; after reset, the first."""
        return [commands[0], *(each for each in self.settings if each in commands)][-1]

    def show(self, end, rows, columns, shade):
        """Add a frame in which the glass shows these rows and columns of the RAM."""
        seen = np.ix_(rows, columns)
        self.frames.append(Frame(end, shade(self.ram[seen]).astype(np.uint8), self.written[seen]))


def _in_window(count, columns, rows):
    """Where each of `count` units goes: along a row, then down, and then round again."""
    down, across = np.divmod(np.arange(count), columns[1] + 1 - columns[0])
    return rows[0] + down % (rows[1] + 1 - rows[0]), columns[0] + across


_SOLOMON = {"cycle": 100 * NS, "pulse": 20 * NS, "set-up": 15 * NS, "hold": 15 * NS}
_SOLOMON |= {"select": 20 * NS, "deselected": 0}


class Ssd1306(Monitor):
    """Rev. 1.1, tables 9-1, 10-3 and 13-4. The glass has SEG0 on the right and COM0 at the foot."""

    LIMITS = _SOLOMON | {"reset": 3 * US, "wake": 0}
    PARAMETERS = dict.fromkeys(
        [*range(0x40, 0x80), *bytes.fromhex("A0 A1 A4 A5 A6 A7 AE AF C0 C8")], 0
    )
    PARAMETERS |= dict.fromkeys(bytes.fromhex("20 81 8D A8 D3 D5 D9 DA DB"), 1) | {0x21: 2, 0x22: 2}
    RAM = (64, 128)
    _command = ()

    def take(self, time, byte, data, times):
        self._command += (byte,)
        command, *parameters = self._command
        if len(parameters) == self.PARAMETERS[command]:
            self.set(command, parameters)
            self._command = ()
        if len(data):
            assert self.settings.get(0x20) == [0], "only horizontal addressing is modelled"
            pages, columns = _in_window(len(data), self.settings[0x21], self.settings[0x22])
            for bit in range(8):
                self.ram[pages * 8 + bit, columns] = data >> bit & 1
                self.written[pages * 8 + bit, columns] = times
            self._scan(times[-1])

    def _scan(self, end):
        get, height = self.settings.get, self.size[0]
        assert get(0xD3, [0]) == [0] and self.latest(*range(0x40, 0x80)) == 0x40, "it is scrolled"
        (last_row,), (com_pins,) = get(0xA8, [63]), get(0xDA, [0x12])

        def pin(place, alternates):
            return place // 2 + 32 * (place % 2) if alternates else place

        places = range(last_row + 1)[:: 1 if self.latest(0xC0, 0xC8) == 0xC0 else -1]
        driven = {pin(at, com_pins & 0x10) ^ com_pins & 0x20: row for row, at in enumerate(places)}
        rows = [driven[pin(height - 1 - y, height == 64)] for y in range(height)]
        columns = np.arange(128)[:: -1 if self.latest(0xA0, 0xA1) == 0xA0 else 1]
        is_on = self.latest(0xAE, 0xAF) == 0xAF and get(0x8D) == [0x14]
        inverse, all_on = self.latest(0xA6, 0xA7) & 1, self.latest(0xA4, 0xA5) & 1
        self.show(end, rows, columns, lambda ram: (ram & 1 ^ inverse | all_on) * 255 * is_on)


class Ssd1322(Monitor):
    """Rev. 1.2, sections 8.9 and 10.1.6 and tables 9-1 and 13-4.

    The glass is on the middle 256 SEG lines, with COM0 at its foot and two COM lines to each row.
    """

    LIMITS = _SOLOMON | {"reset": 1100 * US, "wake": 300 * MS}
    PARAMETERS = dict.fromkeys(bytes.fromhex("A4 A5 A6 A7 A9 AE AF B9"), 0)
    PARAMETERS |= dict.fromkeys(bytes.fromhex("A1 A2 AB B1 B3 B5 B6 BB BE C1 C7 CA FD"), 1)
    PARAMETERS |= dict.fromkeys(bytes.fromhex("15 75 A0 B4 D1"), 2)
    RAM = (128, 480)

    def take(self, time, command, data, times):
        if command != 0x5C:
            return self.set(command, data)
        get = self.settings.get
        (remap, dual), (last_row,) = get(0xA0, [0, 1]), get(0xCA, [127])
        assert not remap & 0x21 and dual & 0x10 and last_row == 63, "the glass is wired otherwise"
        assert get(0xA1, [0]) == get(0xA2, [0]) == [0] and get(0xFD, [0x12]) == [0x12]
        rows, columns = _in_window(len(data) // 2, get(0x15, [0, 119]), get(0x75, [0, 127]))
        nibbles = np.stack([data >> 4, data & 15], axis=-1).reshape(-1, 4)
        for number in range(4):
            place = rows, columns * 4 + (number if remap & 4 else 3 - number)
            self.ram[place], self.written[place] = nibbles[:, number], times[number // 2 :: 2]
        mode, is_on = self.latest(0xA6, 0xA4, 0xA5, 0xA7), self.latest(0xAE, 0xAF) == 0xAF
        shades = {0xA4: [0] * 16, 0xA5: [15] * 16, 0xA6: range(16), 0xA7: range(15, -1, -1)}[mode]
        rows = np.arange(64)[:: 1 if remap & 0x10 else -1]
        columns = np.arange(112, 368)[:: -1 if remap & 2 else 1]
        self.show(times[-1], rows, columns, lambda ram: np.take(shades, ram & 15) * 17 * is_on)


class St7789(Monitor):
    """ST7789VW version 1.0, sections 7.4, 8.8, 8.12 and 9, behind IPS glass, which inverts.

    The glass lies on its side. One of 135 source lines is in the RAM's middle; others start at 0.
    """

    LIMITS = {"cycle": 16 * NS, "pulse": 7 * NS, "set-up": 10 * NS, "hold": 10 * NS}  # noqa: RUF012
    LIMITS |= {"select": 15 * NS, "deselected": 40 * NS, "reset": 10 * US, "wake": 120 * MS}
    PARAMETERS = dict.fromkeys(bytes.fromhex("10 11 20 21 28 29"), 0)
    PARAMETERS |= dict.fromkeys(bytes.fromhex("36 3A B7 BB C0 C2 C3 C4 C6"), 1)
    PARAMETERS |= {0xD0: 2, 0x2A: 4, 0x2B: 4, 0xB2: 5, 0xE0: 14, 0xE1: 14}
    RAM = (320, 240, 3)
    # For each format, the bits of red, green and blue that are sent.
    _FORMATS: ClassVar = {3: (4, 4, 4), 5: (5, 6, 5), 6: (8, 8, 8)}
    _ready = 0

    def take(self, time, command, data, times):
        if time < self._ready:
            self.breaches.add("sleep out")
        if command == 0x11:
            self._ready = time + 5 * MS
        if command != 0x2C:
            return self.set(command, data)
        (order,), (form,) = self.settings.get(0x36, [0]), self.settings.get(0x3A, [6])
        widths = self._FORMATS[form & 7]
        bits = np.unpackbits(data).reshape(-1, sum(widths))
        parts = np.split(bits, np.cumsum(widths)[:2], axis=1)
        levels = [
            part @ (1 << np.arange(n))[::-1] * 255 // (2**n - 1)
            for part, n in zip(parts, widths, strict=True)
        ]
        window = (
            np.frombuffer(bytes(self.settings[each]), ">u2").tolist() for each in (0x2A, 0x2B)
        )
        gate, source = _in_window(len(bits), *window)[:: -1 if order & 0x20 else 1]
        place = 319 - gate if order & 0x80 else gate, 239 - source if order & 0x40 else source
        self.ram[place] = np.stack(levels[:: -1 if order & 8 else 1], axis=-1)
        self.written[place] = times[(np.arange(1, len(bits) + 1) * sum(widths) - 1) // 8]

        height, width = self.size
        first_gate, first_source = (40, 52) if height == 135 else (0, 0)
        is_on = self.latest(0x10, 0x11) == 0x11 and self.latest(0x28, 0x29) == 0x29
        negative = 255 * (self.latest(0x20, 0x21) == 0x20)
        gates, sources = first_gate + np.arange(width), first_source + np.arange(height)[::-1]
        self.show(times[-1], gates, sources, lambda ram: (ram ^ negative) * is_on)
        end, *on_end = self.frames[-1]
        self.frames[-1] = Frame(end, *(each.swapaxes(0, 1) for each in on_end))


_PANELS = {
    "ssd1306": (Ssd1306, 128, 64),
    "ssd1306-128x32": (Ssd1306, 128, 32),
    "ssd1322": (Ssd1322, 256, 64),
    "st7789": (St7789, 240, 135),
    "st7789-240x240": (St7789, 240, 240),
    "st7789-320x240": (St7789, 320, 240),
}


def monitor_for(name):
    kind, *size = _PANELS[name]
    return kind(*size)
