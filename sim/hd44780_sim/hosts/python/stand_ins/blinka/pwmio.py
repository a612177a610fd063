"""`pwmio`, for backlights."""

from ...host import current_host
from .busio import Pin, Resource

__all__ = ["PWMOut"]

_FULL = 0xFFFF


class PWMOut(Resource):
    def __init__(
        self,
        pin: Pin,
        *,
        duty_cycle: int = 0,
        frequency: int = 500,
        variable_frequency: bool = False,
    ) -> None:
        self._gpio, self._line, self.frequency = current_host().gpio, pin.id, frequency
        self._gpio.set_output(pin.id)
        self.duty_cycle = duty_cycle

    def deinit(self) -> None:
        self._gpio.set_input(self._line)

    @property
    def duty_cycle(self) -> int:
        return self._duty_cycle

    @duty_cycle.setter
    def duty_cycle(self, duty_cycle: int) -> None:
        if not 0 <= duty_cycle <= _FULL:
            raise ValueError(f"the duty cycle must be from 0 to {_FULL}, not {duty_cycle!r}")
        self._duty_cycle = duty_cycle
        self._gpio.dim(self._line, duty_cycle / _FULL)
