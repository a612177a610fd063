"""The simpler chips that dim a module's backlight. Their blinking is shown as steady.

Only the registers that the makers' libraries use are known here.
"""

from ..common.pins import Colour


class Light:
    """DFRobot's at 0x2D, which has only a register for each colour.

    A message gives a register's number, and then values for it and those after it.
    """

    def __init__(self, *, is_running: bool = False) -> None:
        self._registers = self._as_set_up() if is_running else {}
        self._pointer = 0
        self._awaits_pointer = False

    def begin(self) -> None:
        self._awaits_pointer = True

    def write(self, byte: int) -> None:
        if self._awaits_pointer:
            self._awaits_pointer, self._pointer = False, byte
        else:
            self._store(self._move_on(), byte)

    def read(self) -> int:
        return self._registers.get(self._pointer, 0)

    @property
    def colour(self) -> Colour | None:
        """None if it is lit, in the module's own colour."""
        return self._brightness(0), self._brightness(1), self._brightness(2)

    def _move_on(self) -> int:
        """The register that the pointer is at, which it then leaves."""
        register, self._pointer = self._pointer, self._pointer + 1 & 0xFF
        return register

    def _as_set_up(self) -> dict[int, int]:
        return {}

    def _store(self, register: int, byte: int) -> None:
        self._registers[register] = byte

    def _brightness(self, primary: int) -> int:
        """Of red, green or blue, from 0."""
        return self._registers.get(1 + primary, 0)


class Sgm31323(Light):
    """That of version 5 of Grove's module. It wakes with every output off."""

    _CONTROL, _OUTPUT_MODES, _CURRENTS = 0, 4, 6
    _RESET, _ALL_ON = 0x07, 0x15

    def _as_set_up(self) -> dict[int, int]:
        return {self._OUTPUT_MODES: self._ALL_ON}

    def _store(self, register: int, byte: int) -> None:
        self._registers[register] = byte
        if register == self._CONTROL and byte & self._RESET == self._RESET:
            self._registers.clear()

    def _brightness(self, primary: int) -> int:
        is_on = self._registers.get(self._OUTPUT_MODES, 0) >> 2 * primary & 3
        return self._registers.get(self._CURRENTS + primary, 0) if is_on else 0


class Sn3193(Light):
    """It wakes shut down, and new brightnesses wait for a write to its update register.

    DFRobot has blue, green and red on its outputs. Waveshare has one light, on the first, so the
    light has no colour of its own until a host has set another.
    """

    _SHUTDOWN, _FIRST_PWM, _UPDATE, _OUTPUTS, _RESET = 0x00, 0x04, 0x07, 0x1D, 0x2F
    _IS_ENABLED, _IS_SHUT_DOWN = 0x20, 0x01

    def __init__(self, *, is_running: bool = False) -> None:
        super().__init__(is_running=is_running)
        self._updated: dict[int, int] = {}

    @property
    def colour(self) -> Colour | None:
        has_one_light = self._updated.keys().isdisjoint({self._FIRST_PWM + 1, self._FIRST_PWM + 2})
        return None if has_one_light and self._brightness(2) else super().colour

    def _as_set_up(self) -> dict[int, int]:
        return {self._SHUTDOWN: self._IS_ENABLED}

    def _store(self, register: int, byte: int) -> None:
        self._registers[register] = byte
        if register == self._RESET:
            self._registers.clear()
        if register in (self._RESET, self._UPDATE):
            self._updated = dict(self._registers)

    def _brightness(self, primary: int) -> int:
        state, output = self._registers.get(self._SHUTDOWN, self._IS_SHUT_DOWN), 2 - primary
        is_on = state & (self._IS_ENABLED | self._IS_SHUT_DOWN) == self._IS_ENABLED
        is_on &= bool(self._updated.get(self._OUTPUTS, 0b111) >> output & 1)
        return self._updated.get(self._FIRST_PWM + output, 0) * is_on
