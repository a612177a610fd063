"""The boards, and the names of their pins. A line's number is 8 × its port's index + its bit."""

from collections.abc import Iterable
from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted


class Board(NamedTuple):
    """A board and its processor, or a bare chip, which has no `fqbn` and no numbers for its pins.

    relatives: other processors whose firmware runs on this one unchanged.
    ports: their letters, in the order of js/chips.mjs.
    pins, analog: the port and bit of each of Arduino's pin numbers, and of each analogue input.
    spi: MOSI, SCK, MISO and SS. i2c: SDA and SCL. serial: each port's RX and TX.
    vectors: avr-libc's names, from vector 1. jtag: pins that a fuse may keep from the program.
    """

    name: str
    fqbn: str
    mcu: str
    relatives: tuple[str, ...]
    clock_hz: int
    flash_size: int
    eeprom_size: int
    ram_end: int
    ports: str
    pins: tuple[str, ...]
    analog: tuple[str, ...]
    spi: tuple[str, ...]
    i2c: tuple[str, ...]
    serial: tuple[tuple[str, ...], ...]
    vectors: str
    jtag: tuple[str, ...] = ()

    def line(self, name: str) -> int | None:
        """From a name such as 12, D12, A0 or PB4."""
        name = name.strip().upper()
        numbered = {str(number): pin for number, pin in enumerate(self.pins)}
        analog = {f"A{index}": pin for index, pin in enumerate(self.analog)}
        by_port = {f"P{port}{bit}": f"{port}{bit}" for port in self.ports for bit in range(8)}
        pin = numbered.get(name.removeprefix("D")) or analog.get(name) or by_port.get(name)
        return self.lines([pin])[0] if pin else None

    def lines(self, pins: Iterable[str]) -> list[int]:
        return [8 * self.ports.index(port) + int(bit) for port, bit in map(tuple, pins)]

    def needed_line(self, name: str, option: str = "") -> int:
        """With no option to blame, it raises the ValueError that `WiringOptions` expects."""
        if (line := self.line(name)) is not None:
            return line
        like = "12, A0 or PB4" if self.pins else "PB4"
        lack = f"{quoted(name)}, but the {self.name} has no such pin; write it like {like}"
        raise InputError(f"{option} names {lack}") if option else ValueError(lack)

    def name_of(self, line: int) -> str:
        pin = f"{self.ports[line // 8]}{line % 8}"
        if pin not in self.pins:
            return f"P{pin}"
        return f"A{self.analog.index(pin)}" if pin in self.analog else str(self.pins.index(pin))

    @property
    def channels(self) -> int:
        """The Nano's A6 and A7 are no digital lines."""
        return max(len(self.analog), 8)

    def channel(self, name: str) -> int | None:
        """The converter's input of that name."""
        if (line := self.line(name)) in (lines := self.lines(self.analog)):
            return lines.index(line)
        return {f"A{channel}": channel for channel in range(self.channels)}.get(name.upper())

    def vector(self, number: int) -> str:
        return f"{(self.vectors.split()[number - 1 :] or ['SPM_READY'])[0]}_vect"


def _pins(runs: str) -> tuple[str, ...]:
    return tuple(f"{run[0]}{bit}" for run in runs.split() for bit in run[1:])


def _named(unit: str, parts: str, numbers: Iterable[object] = ("",)) -> str:
    return "".join(f" {unit}{number}_{part} " for number in numbers for part in parts.split())


_WIDE_TIMER, _USART = "CAPT COMPA COMPB COMPC OVF", "RX UDRE TX"
_TIMER1 = _named("TIMER1", "CAPT COMPA COMPB OVF")
_CLASSIC_TIMERS = f"TIMER2_COMP TIMER2_OVF {_TIMER1}"
_CLASSIC_REST = "TIMER0_OVF SPI_STC USART_RXC USART_UDRE USART_TXC ADC EE_RDY ANA_COMP TWI"
_BEFORE_TIMER1 = "PCINT0 PCINT1 PCINT2 WDT TIMER2_COMPA TIMER2_COMPB TIMER2_OVF"
_AFTER_TIMER1 = "TIMER0_COMPA TIMER0_COMPB TIMER0_OVF SPI_STC"

UNO = Board(
    name="Uno",
    fqbn="arduino:avr:uno",
    mcu="atmega328p",
    relatives=("atmega328", "atmega168", "atmega168a", "atmega168p", "atmega168pa"),
    clock_hz=16_000_000,
    flash_size=32 * 1024,
    eeprom_size=1024,
    ram_end=0x08FF,
    ports="BCD",
    pins=_pins("D01234567 B012345 C012345"),
    analog=_pins("C012345"),
    spi=_pins("B3542"),
    i2c=_pins("C45"),
    serial=(_pins("D01"),),
    vectors=f"INT0 INT1 {_BEFORE_TIMER1} {_TIMER1} {_AFTER_TIMER1} {_named('USART', _USART)} ADC "
    "EE_READY ANALOG_COMP TWI",
)
NANO = UNO._replace(name="Nano", fqbn="arduino:avr:nano:cpu=atmega328")
MEGA = UNO._replace(
    name="Mega",
    fqbn="arduino:avr:mega:cpu=atmega2560",
    mcu="atmega2560",
    relatives=(),
    flash_size=256 * 1024,
    eeprom_size=4096,
    ram_end=0x21FF,
    ports="ABCDEFGHJKL",
    pins=_pins(
        "E0145 G5 E3 H3456 B4567 J10 H10 D3210 A01234567 C76543210 D7 G210 L76543210 B3210 "
        "F01234567 K01234567"
    ),
    analog=_pins("F01234567 K01234567"),
    spi=_pins("B2130"),
    i2c=_pins("D10"),
    serial=tuple(map(_pins, ("E01", "D23", "H01", "J01"))),
    vectors=f"INT0 INT1 INT2 INT3 INT4 INT5 INT6 INT7 {_BEFORE_TIMER1} "
    f"{_named('TIMER1', _WIDE_TIMER)} {_AFTER_TIMER1} {_named('USART0', _USART)} ANALOG_COMP ADC "
    f"EE_READY {_named('TIMER3', _WIDE_TIMER)} {_named('USART1', _USART)} TWI SPM_READY "
    f"{_named('TIMER', _WIDE_TIMER, (4, 5))} {_named('USART', _USART, (2, 3))}",
)
ATMEGA8 = UNO._replace(
    name="ATmega8",
    fqbn="",
    mcu="atmega8",
    relatives=("atmega8a",),
    clock_hz=1_000_000,  # as it leaves the factory
    flash_size=8 * 1024,
    eeprom_size=512,
    ram_end=0x045F,
    pins=(),
    vectors=f"INT0 INT1 {_CLASSIC_TIMERS} {_CLASSIC_REST}",
)
ATMEGA16 = ATMEGA8._replace(
    name="ATmega16",
    mcu="atmega16",
    relatives=("atmega16a",),
    flash_size=16 * 1024,
    ports="ABCD",
    analog=_pins("A01234567"),
    spi=_pins("B5764"),
    i2c=_pins("C10"),
    jtag=_pins("C2345"),
    vectors=f"{ATMEGA8.vectors} INT2 TIMER0_COMP",
)
ATMEGA32 = ATMEGA16._replace(
    name="ATmega32",
    mcu="atmega32",
    relatives=("atmega32a",),
    flash_size=32 * 1024,
    eeprom_size=1024,
    ram_end=0x085F,
    vectors=f"INT0 INT1 INT2 {_CLASSIC_TIMERS} TIMER0_COMP {_CLASSIC_REST}",
)
CHIPS = (UNO, ATMEGA32, ATMEGA8, MEGA, ATMEGA16)  # in the order in which a C program tries them
BOARDS = {"uno": UNO, "nano": NANO, "mega": MEGA} | {board.mcu: board for board in CHIPS}
SIMULATED = "only the ATmega8, 16, 32, 328P (Uno, Nano) and 2560 (Mega) are simulated"


def board_with(mcu: str) -> Board | None:
    return next((board for board in CHIPS if mcu.lower() in (board.mcu, *board.relatives)), None)
