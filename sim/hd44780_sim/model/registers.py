"""The RAMs and registers, and what each transfer does to them. Time plays no part here."""

DDRAM_CELLS = 80
LINE_CELLS = 40
CGRAM_BYTES = 64
SPACE = 0x20

# An instruction is named by its highest set bit.
CLEAR = 0x01
HOME = 0x02
ENTRY_MODE = 0x04
DISPLAY_CONTROL = 0x08
SHIFT = 0x10
FUNCTION_SET = 0x20
SET_CGRAM_ADDRESS = 0x40
SET_DDRAM_ADDRESS = 0x80

_LINE_2_ADDRESS = 0x40
_LINE_GAP = _LINE_2_ADDRESS - LINE_CELLS


class Registers:
    """The power-on state, around two RAMs that outlive a reset."""

    def __init__(self, ddram: bytearray, cgram: bytes) -> None:
        self.ddram = ddram
        self.cgram = cgram  # seldom written, so snapshots can share it
        self.counter = 0  # a DDRAM cell or a CGRAM address
        self.in_cgram = False
        self.shift = 0
        self.data = SPACE
        self.two_lines = False
        self.tall_font = False
        self.display_on = False
        self.cursor_on = False
        self.blink_on = False
        self.increment = True
        self.shift_on_write = False

    def address(self) -> int:
        """The counter as a status read gives it."""
        if self.two_lines and not self.in_cgram and self.counter >= LINE_CELLS:
            return self.counter + _LINE_GAP
        return self.counter

    def step(self, up: bool) -> None:
        size = CGRAM_BYTES if self.in_cgram else DDRAM_CELLS
        self.counter = (self.counter + (1 if up else -1)) % size

    def load_data(self) -> None:
        self.data = (self.cgram if self.in_cgram else self.ddram)[self.counter]

    def store_data(self) -> None:
        counter, byte = self.counter, self.data
        if self.in_cgram:
            self.cgram = self.cgram[:counter] + bytes([byte]) + self.cgram[counter + 1 :]
        else:
            self.ddram[counter] = byte
            if self.shift_on_write:
                self._shift_display(left=self.increment)
        self.step(self.increment)

    def wipe_cell(self) -> None:
        self.ddram[self.counter] = SPACE
        self.step(up=True)

    def obey(self, code: int) -> bool:
        """Carry out an instruction, bar Clear's wipe. True if the data register is to be loaded."""
        if code & SET_DDRAM_ADDRESS:
            address = code - SET_DDRAM_ADDRESS
            if self.two_lines and address >= _LINE_2_ADDRESS:
                address -= _LINE_GAP
            self.counter, self.in_cgram = address % DDRAM_CELLS, False
            return True
        if code & SET_CGRAM_ADDRESS:
            self.counter, self.in_cgram = code - SET_CGRAM_ADDRESS, True
            return True
        if code & FUNCTION_SET:
            self.two_lines, self.tall_font = bool(code & 8), bool(code & 4)
        elif code & SHIFT:
            whole_display, right = bool(code & 8), bool(code & 4)
            if not whole_display:
                self.step(up=right)
                return True
            self._shift_display(left=not right)
        elif code & DISPLAY_CONTROL:
            self.display_on = bool(code & 4)
            self.cursor_on, self.blink_on = bool(code & 2), bool(code & 1)
        elif code & ENTRY_MODE:
            self.increment, self.shift_on_write = bool(code & 2), bool(code & 1)
        elif code & HOME:
            self._go_home()
            return True
        elif code & CLEAR:
            self._go_home()
            self.increment, self.data = True, SPACE
        return False

    def _shift_display(self, left: bool) -> None:
        self.shift = (self.shift + (1 if left else -1)) % DDRAM_CELLS

    def _go_home(self) -> None:
        self.counter, self.in_cgram, self.shift = 0, False, 0
