"""A controller with I²C of its own, the AiP31068, as in Grove's, Waveshare's and DFRobot's.

Each byte reaches our controller as one strobe on eight lines, well within the bus's timing.
"""

from collections.abc import Sequence

from ..common.instructions import INSTRUCTIONS, Op
from ..common.units import NS
from .adapter import Adapter, Board, Fit, Message, Port, most
from .lights import Light, Sgm31323, Sn3193
from .pca9633 import Pca9633

_ADDRESS = 0x3E
_LIGHTS: dict[int, type[Light]] = {
    0x62: Pca9633,  # Grove's
    0x60: Pca9633,  # Waveshare's RGB module, and DFRobot's first
    0x30: Sgm31323,  # Grove's version 5
    0x6B: Sn3193,  # Waveshare's I2C module, and DFRobot's
    0x2D: Light,  # DFRobot's
}
_ONE_BYTE, _IS_DATA = 0x80, 0x40  # in a control byte: Co and RS
_RS, _E = 1 << 8, 1 << 9
_ALL = _E | _RS | 0xFF
_RISE, _FALL = 200 * NS, 1000 * NS


class Grove(Adapter):
    """A control byte says whether instructions or data follow: one, or the rest of the message."""

    chip = "AiP31068"
    outputs = 10
    addresses = (_ADDRESS, 0x3A, 0x3B, 0x3C, 0x3D, 0x3F)  # the others are its cousins'
    companions = tuple(_LIGHTS)
    boards = (Board("grove", {"rs": 8, "e": 9, **{f"d{bit}": bit for bit in range(8)}}),)
    is_built_in = True
    waived = ("init-wait",)

    def __init__(self, *, is_running: bool = False) -> None:
        super().__init__()
        self.driven = _ALL
        self._lights = {address: kind(is_running=is_running) for address, kind in _LIGHTS.items()}
        self._light: Light | None = None  # the one that is being spoken to
        self._control: int | None = None

    @classmethod
    def fit(cls, address: int, messages: Sequence[Message]) -> Fit:
        writes = [each.content for each in messages if each.content and not each.is_read]
        shapes = [len(content) > 1 and not content[0] & 0x3F for content in writes]
        if not most(shapes):
            return Fit.IMPOSSIBLE
        # Graphic OLEDs use the same control bytes next door, but begin with no Function set.
        control, first, *_ = writes[shapes.index(True)]
        starts_up = not control & _IS_DATA and (INSTRUCTIONS[first].eight_bit or first == 0x28)
        return Fit.PECULIAR if address == _ADDRESS or starts_up else Fit.IMPOSSIBLE

    def begin(self, address: int) -> None:
        self._light, self._control = self._lights.get(address), None
        if self._light:
            self._light.begin()

    def write(self, byte: int) -> Sequence[Port]:
        if self._light:
            self._light.write(byte)
            self.colour = self._light.colour
            return ()
        control = self._control
        if control is None:
            self._control = byte
            return ()
        if control & _ONE_BYTE:
            self._control = None
        if control & _IS_DATA:
            byte |= _RS
        elif INSTRUCTIONS[byte].op is Op.FUNCTION_SET:
            byte |= 0x10  # over I²C every byte comes whole, whatever DL says
        self.levels = byte
        return (0, byte, _ALL), (_RISE, byte | _E, _ALL), (_FALL, byte, _ALL)

    def read(self, lines: int) -> int:
        """The controller cannot be read, and leaves SDA high."""
        return self._light.read() if self._light else 0xFF


ADAPTER = Grove
