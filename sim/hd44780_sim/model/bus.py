"""The bus interface: strobes in, whole transfers out."""

from hd44780_sim.common.pins import DB, RS, RW

from .registers import FUNCTION_SET

_KIND = RS | RW
_HIGH_NIBBLE = 0xF0
_LOW_NIBBLE = 0x0F
_FUNCTION_SET_MASK = RS | RW | 0xE0
_DL = 0x10


class BusInterface:
    """The bus width and the pairing of nibbles, which follow E and wait for no clock."""

    def __init__(self, eight_bit: bool) -> None:
        self.eight_bit = eight_bit
        self.second_nibble = False
        self._held_nibble = 0  # in bits 7-4

    def strobe(self, pins: int, busy: bool) -> int | None:
        """Take a fall of E. Give the transfer to execute, if any, as its RS, RW and DB bits."""
        kind = pins & _KIND
        if kind == RW:
            self.second_nibble = not (self.eight_bit or self.second_nibble)
            return None
        if busy:
            return None

        if self.second_nibble:
            self.second_nibble = False
            transfer = kind | self._held_nibble | (pins & _HIGH_NIBBLE) >> 4
        else:
            if not kind & RW:
                self._held_nibble = pins & _HIGH_NIBBLE
            if not self.eight_bit:
                self.second_nibble = True
                return None
            transfer = kind | pins & DB

        if transfer & _FUNCTION_SET_MASK == FUNCTION_SET:
            self.eight_bit = bool(transfer & _DL)
        return transfer

    def present(self, byte: int) -> int:
        """A byte that is being read, as it stands on DB."""
        if self.eight_bit:
            return byte
        return (byte << 4 if self.second_nibble else byte) & _HIGH_NIBBLE | _LOW_NIBBLE
