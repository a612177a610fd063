"""The boards, and the names of their pins. A line's number is 8 × its port's index + its bit."""

from typing import NamedTuple

from hd44780_sim.common.errors import InputError
from hd44780_sim.common.quoting import quoted

USUAL_CLOCK_HZ = 16_000_000


class Board(NamedTuple):
    """A board and its processor.

    ports: their letters, in the order of js/chips.mjs.
    pins: the port and bit of each of Arduino's pin numbers. The analogue pins come last.
    spi: MOSI and SCK. i2c: SDA and SCL. serial: each port's RX and TX.
    relatives: other processors whose firmware runs on this one unchanged.
    """

    name: str
    fqbn: str
    mcu: str
    relatives: tuple[str, ...]
    flash_size: int
    eeprom_size: int
    ram_end: int
    ports: str
    pins: tuple[str, ...]
    first_analog: int
    analog_count: int
    spi: tuple[str, str]
    i2c: tuple[str, str]
    serial: tuple[tuple[str, str], ...]

    def line(self, name: str) -> int | None:
        """From a name such as 12, D12, A0 or PB4."""
        name = name.strip().upper()
        numbered = {str(number): pin for number, pin in enumerate(self.pins)}
        analog = {f"A{index}": pin for index, pin in enumerate(self.pins[self.first_analog :])}
        by_port = {f"P{port}{bit}": f"{port}{bit}" for port in self.ports for bit in range(8)}
        pin = numbered.get(name.removeprefix("D")) or analog.get(name) or by_port.get(name)
        return 8 * self.ports.index(pin[0]) + int(pin[1]) if pin else None

    def needed_line(self, name: str, option: str = "") -> int:
        line = self.line(name)
        if line is None:
            raise InputError(
                f"{option}: the {self.name} has no pin {quoted(name)}; write it like 12, A0 or PB4"
            )
        return line

    def name_of(self, line: int) -> str:
        pin = f"{self.ports[line // 8]}{line % 8}"
        if pin not in self.pins:
            return f"P{pin}"
        number = self.pins.index(pin)
        return str(number) if number < self.first_analog else f"A{number - self.first_analog}"

    def channel(self, name: str) -> int | None:
        """The converter's input of that name. The Nano's A6 and A7 are no digital lines."""
        line = self.line(name)
        name = name.strip().upper() if line is None else self.name_of(line)
        return {f"A{channel}": channel for channel in range(self.analog_count)}.get(name)


def _pins(*runs: str) -> tuple[str, ...]:
    return tuple(f"{run[0]}{bit}" for run in runs for bit in run[1:])


UNO = Board(
    name="Uno",
    fqbn="arduino:avr:uno",
    mcu="atmega328p",
    relatives=("atmega328", "atmega168", "atmega168a", "atmega168p", "atmega168pa"),
    flash_size=32 * 1024,
    eeprom_size=1024,
    ram_end=0x08FF,
    ports="BCD",
    pins=_pins("D01234567", "B012345", "C012345"),
    first_analog=14,
    analog_count=8,
    spi=("11", "13"),
    i2c=("A4", "A5"),
    serial=(("0", "1"),),
)
NANO = UNO._replace(name="Nano", fqbn="arduino:avr:nano:cpu=atmega328")
MEGA = Board(
    name="Mega",
    fqbn="arduino:avr:mega:cpu=atmega2560",
    mcu="atmega2560",
    relatives=(),
    flash_size=256 * 1024,
    eeprom_size=4096,
    ram_end=0x21FF,
    ports="ABCDEFGHJKL",
    pins=_pins(
        *("E0145", "G5", "E3", "H3456", "B4567", "J10", "H10", "D3210", "A01234567", "C76543210"),
        *("D7", "G210", "L76543210", "B3210", "F01234567", "K01234567"),
    ),
    first_analog=54,
    analog_count=16,
    spi=("51", "52"),
    i2c=("20", "21"),
    serial=(("0", "1"), ("19", "18"), ("17", "16"), ("15", "14")),
)
BOARDS = {"uno": UNO, "nano": NANO, "mega": MEGA, UNO.mcu: UNO, MEGA.mcu: MEGA}
