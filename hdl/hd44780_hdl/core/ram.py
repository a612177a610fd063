"""DDRAM and CGRAM, and the data register through which the host reaches them."""

import hashlib

from amaranth import Cat, Module, Mux, ResetSignal
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from . import cells
from .signatures import PLACE

SPACE = 0x20
CGRAM_START = 128

RAM_PORTS = {
    "counter": In(PLACE),
    "write": In(1),
    "write_data": In(8),
    "stores": Out(1),
    "read": In(1),
    "scan": In(cells.CELL_BITS),
    "read_data": Out(8),
}
# A second read port. It has a domain of its own, which the clock enable does not stop.
TEXT_RAM_PORTS = {"text_cell": In(cells.CELL_BITS), "text_code": Out(8)}
TEXT_DOMAIN = "unpaused"


def cgram_at_power_on(seed: int | None) -> bytes:
    return bytes(cells.CGRAM_BYTES) if seed is None else hashlib.sha512(b"%d" % seed).digest()


class DisplayRam(wiring.Component):
    """Both RAMs in one block RAM, whose read port the host and the scan take turns at.

    Each lies as its cells are held (see `cells`): DDRAM from 00, and CGRAM from 80.

    write: stores `write_data` at `counter`.
    stores: at once, that this edge does so, which it does not in reset.
    read: the port reads at `counter`. In other clocks it reads DDRAM at `scan`.
    read_data: it answers one clock after the address, unless that clock writes.
    """

    def __init__(self, *, cgram: bytes, text_port: bool) -> None:
        self._cgram = cgram
        super().__init__(RAM_PORTS | (TEXT_RAM_PORTS if text_port else {}))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        contents = [SPACE] * CGRAM_START + [0] * CGRAM_START
        for address, byte in enumerate(self._cgram):
            contents[CGRAM_START + cells.cell_numbered(address)] = byte
        m.submodules.memory = memory = Memory(shape=8, depth=len(contents), init=contents)
        write_port, read_port = memory.write_port(), memory.read_port()
        counter = Cat(self.counter.cell, self.counter.in_cgram)
        m.d.comb += [
            self.stores.eq(self.write & ~ResetSignal(allow_reset_less=True)),
            write_port.addr.eq(counter),
            write_port.data.eq(self.write_data),
            write_port.en.eq(self.stores),
            read_port.addr.eq(Mux(self.read, counter, self.scan)),
            # Never reading during a write spares synthesis from settling which of them wins.
            read_port.en.eq(~self.write),
            self.read_data.eq(read_port.data),
        ]
        if "text_cell" in self.signature.members:
            text_port = memory.read_port(domain=TEXT_DOMAIN)
            m.d.comb += [text_port.addr.eq(self.text_cell), self.text_code.eq(text_port.data)]
        return m


class DataRegister(wiring.Component):
    """The byte that a data read returns, and that a write or a wipe stores."""

    def __init__(self) -> None:
        super().__init__(
            {
                "take_byte": In(1),
                "take_space": In(1),
                "take_ram": In(1),
                "byte": In(8),
                "ram_data": In(8),
                "data": Out(8, init=SPACE),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        with m.If(self.take_space):
            m.d.sync += self.data.eq(SPACE)
        with m.Elif(self.take_byte | self.take_ram):
            m.d.sync += self.data.eq(Mux(self.take_ram, self.ram_data, self.byte))
        return m
