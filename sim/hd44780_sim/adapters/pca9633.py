"""The PCA9633, which dims the three colours of a backlight. Its blinking is shown as steady."""

from .lights import Light

_MODE1, _MODE2, _PWM0, _GROUP_PWM, _OUTPUT_MODES = 0, 1, 2, 6, 8
_REGISTERS = 13
_SLEEP, _GROUP_BLINKS = 0x10, 0x20
_AT_POWER_ON = {_MODE1: _SLEEP, _GROUP_PWM: 0xFF}
# The registers through which the pointer cycles, by the top three bits of the control byte.
_CYCLES = {0b100: (0, 12), 0b101: (2, 5), 0b110: (6, 7), 0b111: (2, 7)}


class Pca9633(Light):
    """It wakes asleep, with every output off. Its pointer is the control byte."""

    def _as_set_up(self) -> dict[int, int]:
        return {_MODE1: 0, _OUTPUT_MODES: 0xAA}

    def read(self) -> int:
        return self._register(self._move_on())

    def _register(self, number: int) -> int:
        return self._registers.get(number, _AT_POWER_ON.get(number, 0))

    def _move_on(self) -> int:
        register = self._pointer & 0x0F
        if cycle := _CYCLES.get(self._pointer >> 5):
            following = cycle[0] if register == cycle[1] else (register + 1) % _REGISTERS
            self._pointer = self._pointer & 0xF0 | following
        return register

    def _brightness(self, primary: int) -> int:
        register, output = self._register, 2 - primary  # blue is on the first
        own = 0 if register(_MODE1) & _SLEEP else register(_PWM0 + output)
        group = 0xFF if register(_MODE2) & _GROUP_BLINKS else register(_GROUP_PWM)
        return (0, 0xFF, own, own * group // 0xFF)[register(_OUTPUT_MODES) >> 2 * output & 3]
