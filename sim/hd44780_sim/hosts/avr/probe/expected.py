"""What the probe finds on the simulated chips. The tests run it on each, and hold this to that."""

from typing import NamedTuple

from hd44780_parts import Chip


class Choice(NamedTuple):
    """seen: the experiment's bytes, in hex. meaning: what they show. key: what each byte is."""

    seen: str
    meaning: str
    key: str


CHOICES = {
    "cgram-at-power-on": Choice("00" * 64, "CGRAM is zero", "its 64 bytes"),
    "ddram-at-power-on": Choice("20" * 80, "DDRAM holds spaces", "its 80 bytes"),
    "held-enable": Choice(
        "08 00",
        "BF and the counter are live while E is high",
        "BF in Home from 40; the status's first nibble 5 ms later",
    ),
    "counter-at-ready": Choice(
        "00",
        "the counter has moved when BF falls",
        "in how many of 32 writes it had not",
    ),
    "lost-nibble": Choice(
        "45",
        "the nibble toggle does not time out",
        "the status after C, half a second, and 5",
    ),
    "read-then-write": Choice(
        "55",
        "after a read strobe, a write gets the last write's high nibble",
        "the status after D0, a status strobe, and 5",
    ),
    "strobe-while-busy": Choice(
        "45",
        "a strobe lost to BF does not move the toggle",
        "the status after a lone nibble in Clear, and then C5",
    ),
    "instruction-00": Choice(
        "85 05",
        "instruction 00 only makes the chip busy",
        "the status at once, and 5 ms later, at address 05",
    ),
    "late-function-set": Choice(
        "28 40",
        "N can be changed at any time",
        "the address after 27 with N=0, then with N=1",
    ),
    "read-after-home": Choice(
        "41 20",
        "a read after Home or Clear gives the byte at the counter",
        "after Home, from 42 to 41; then after Clear",
    ),
    "read-after-write": Choice(
        "58 64",
        "a read after a write gives the byte written",
        "two reads after 58 has replaced the second of 61 62 63 64",
    ),
    "change-of-lines": Choice(
        "29 4E 20",
        "text and counter keep their cells when N changes",
        "with 4E written at 40 and then N=0: the status, and the bytes at 28 and 40",
    ),
    "outside-ddram": Choice(
        "40 4F 57 00 17 05",
        "an address outside DDRAM is folded in",
        "the status at 28; the byte at 40 after 4F was written there; the status at 3F, 68 and "
        "7F; and at 55 with N=0",
    ),
    "ends-of-lines": Choice(
        "00 67 27 4F",
        "the counter runs round one ring",
        "the address above 67, below 00, below 40, and below 00 with N=0",
    ),
    "end-of-cgram": Choice(
        "3F 00 F5",
        "the counter wraps from 3F to 00, and CGRAM keeps eight bits",
        "the status at 3F and after a write; the byte at 00 after F5 was written next",
    ),
}
# Each with the chip's figure for it. The first gives the oscillator.
TIMES = {
    "time-of-clear": "clear_ticks",
    "time-of-home": "clear_ticks",
    "time-of-entry-mode": "instruction_ticks",
    "time-of-set-address": "instruction_ticks",
    "time-of-00": "instruction_ticks",
    "time-of-write": "data_ticks",
    "time-of-read": "data_ticks",
}


def mean_ticks(chip: Chip, time: str) -> float:
    """BF falls on the last tick of the time, and E at any moment of the first."""
    ticks: int = getattr(chip, TIMES[time])
    return ticks - 0.5
