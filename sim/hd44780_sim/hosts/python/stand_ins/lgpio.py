"""`lgpio` 0.2, without its waves, serial ports and pipes. Every chip number is the header's."""

import contextlib
import inspect
from collections.abc import Callable, Sequence
from typing import Any

from hd44780_sim.common.units import NS

from ..hardware import gpio as lines
from ..hardware.spi import pi_port
from ..host import current_host
from . import StandIn
from .handles import Errors, Handles, Tally, error, require

exceptions = True
OFF = LOW = CLEAR = OKAY = 0
ON = HIGH = SET = 1
TIMEOUT = 2
GROUP_ALL = (1 << 64) - 1
SET_ACTIVE_LOW, SET_OPEN_DRAIN, SET_OPEN_SOURCE = 4, 8, 16
SET_PULL_UP, SET_PULL_DOWN, SET_PULL_NONE = 32, 64, 128
RISING_EDGE, FALLING_EDGE, BOTH_EDGES = 1, 2, 3
SPI_MODE_0, SPI_MODE_1, SPI_MODE_2, SPI_MODE_3 = range(4)

_ERRORS = {
    "BAD_HANDLE": (-5, "unknown handle"),
    "BAD_I2C_ADDR": (-30, "bad I2C address"),
    "BAD_SPI_CHANNEL": (-31, "bad SPI channel"),
    "BAD_SPI_SPEED": (-35, "bad SPI speed"),
    "BAD_I2C_PARAM": (-39, "bad I2C parameter"),
    "I2C_WRITE_FAILED": (-41, "i2c write failed"),
    "I2C_READ_FAILED": (-42, "i2c read failed"),
    "BAD_GPIO_NUMBER": (-73, "bad GPIO number"),
    "GPIO_BUSY": (-79, "GPIO busy"),
    "GPIO_NOT_ALLOCATED": (-80, "GPIO not allocated"),
    "NOT_GROUP_LEADER": (-87, "GPIO not the group leader"),
    "BAD_SERVO_FREQ": (-100, "bad servo frequency"),
    "BAD_SERVO_WIDTH": (-101, "bad servo pulsewidth"),
    "BAD_PWM_DUTY": (-103, "bad PWM dutycycle"),
    "GPIO_NOT_AN_OUTPUT": (-104, "GPIO not set as an output"),
}
_errors = Errors(_ERRORS, globals(), "")
error_text = _errors.text

_LINES = 58
_IS_OUTPUT, _BY_LG_IN, _BY_LG_OUT, _BY_LG_ALERT = 1 << 1, 1 << 8, 1 << 9, 1 << 10
_EDGES = {RISING_EDGE: lines.RISING, FALLING_EDGE: lines.FALLING, BOTH_EDGES: lines.BOTH}


def get_module_version() -> str:
    return "lgpio.py_0.2.2.0"


class _Library(Handles):
    """Each public method is a function of the module."""

    def __init__(self) -> None:
        super().__init__(current_host())
        self._gpio = self._host.gpio
        self._chips: set[int] = set()
        self._owners: dict[int, int] = {}
        self._modes: dict[int, int] = {}
        self._groups: dict[int, list[int]] = {}
        self._alerts: dict[int, Callable[[], None]] = {}
        self._listeners: list[tuple[int, Tally]] = []

    def gpiochip_open(self, gpiochip: int) -> int:
        self._chips.add(handle := next(self._numbers) | gpiochip << 16)
        return handle

    def gpiochip_close(self, handle: int) -> None:
        require(handle in self._chips, "BAD_HANDLE")
        for gpio in [gpio for gpio, owner in self._owners.items() if owner == handle]:
            self.gpio_free(handle, gpio)
        self._chips.remove(handle)

    def gpio_get_chip_info(self, handle: int) -> list[int | str]:
        require(handle in self._chips, "BAD_HANDLE")
        return [OKAY, _LINES, f"gpiochip{handle >> 16}", "pinctrl-bcm2711"]

    def gpio_get_line_info(self, handle: int, gpio: int) -> list[int | str]:
        mode = self.gpio_get_mode(handle, gpio)
        return [OKAY, gpio, mode, f"GPIO{gpio}", "lg" * (gpio in self._owners)]

    def gpio_get_mode(self, handle: int, gpio: int) -> int:
        self._check(handle, gpio)
        return self._modes.get(gpio, 0)

    def gpio_claim_input(self, handle: int, gpio: int, lFlags: int = 0) -> None:
        self._claim(handle, gpio, lFlags, _BY_LG_IN)
        pull = True if lFlags & SET_PULL_UP else False if lFlags & SET_PULL_DOWN else None
        self._gpio.set_input(gpio, pull)

    def gpio_claim_output(self, handle: int, gpio: int, level: int = 0, lFlags: int = 0) -> None:
        self._claim(handle, gpio, lFlags, _IS_OUTPUT | _BY_LG_OUT)
        is_open = bool(lFlags & SET_OPEN_DRAIN)
        self._gpio.set_output(gpio, self._logical(gpio, level), open_drain=is_open)

    def gpio_claim_alert(
        self, handle: int, gpio: int, eFlags: int, lFlags: int = 0, notify_handle: object = None
    ) -> None:
        def hear(level: bool) -> None:
            tick = self._host.clock.now // NS
            for line, listener in list(self._listeners):
                if line == gpio:
                    listener(handle >> 16, gpio, int(self._logical(gpio, level)), tick)

        self.gpio_claim_input(handle, gpio, lFlags)
        self._modes[gpio] ^= _BY_LG_IN | _BY_LG_ALERT
        edges = frozenset(self._logical(gpio, level) for level in _EDGES.get(eFlags, ()))
        self._alerts[gpio] = self._gpio.watch(gpio, edges, hear)

    def gpio_free(self, handle: int, gpio: int) -> None:
        """A Pi's pin keeps its direction and its level."""
        self._check(handle, gpio)
        require(self._owners.get(gpio) == handle, "GPIO_NOT_ALLOCATED")
        self._alerts.pop(gpio, lambda: None)()
        del self._owners[gpio], self._modes[gpio]

    def gpio_read(self, handle: int, gpio: int) -> int:
        if self._owners.get(gpio) != handle:
            self.gpio_claim_input(handle, gpio)
        return int(self._logical(gpio, self._gpio.read(gpio)))

    def gpio_write(self, handle: int, gpio: int, level: int) -> None:
        if self._owners.get(gpio) != handle or not self._modes[gpio] & _IS_OUTPUT:
            require(all(gpio not in each for each in self._groups.values()), "GPIO_NOT_AN_OUTPUT")
            self.gpio_claim_output(handle, gpio, level)
        else:
            self._gpio.write(gpio, self._logical(gpio, level))

    def group_claim_input(self, handle: int, gpio: Sequence[int], lFlags: int = 0) -> None:
        for line in gpio:
            self.gpio_claim_input(handle, line, lFlags)
            self._groups[gpio[0]] = list(gpio)

    def group_claim_output(
        self, handle: int, gpio: Sequence[int], levels: Sequence[int] = (0,), lFlags: int = 0
    ) -> None:
        for line, level in zip(gpio, [*levels, *[0] * len(gpio)], strict=False):
            self.gpio_claim_output(handle, line, level, lFlags)
            self._groups[gpio[0]] = list(gpio)

    def group_free(self, handle: int, gpio: int) -> None:
        for line in self._group(handle, gpio):
            self.gpio_free(handle, line)
        del self._groups[gpio]

    def group_read(self, handle: int, gpio: int) -> list[int]:
        group = self._group(handle, gpio)
        return [len(group), sum(self.gpio_read(handle, g) << at for at, g in enumerate(group))]

    def group_write(
        self, handle: int, gpio: int, group_bits: int, group_mask: int = GROUP_ALL
    ) -> None:
        group = self._group(handle, gpio)
        require(self._modes.get(gpio, 0) & _IS_OUTPUT, "GPIO_NOT_AN_OUTPUT")
        chosen = [(at, line) for at, line in enumerate(group) if group_mask >> at & 1]
        self._gpio.write_together({g: self._logical(g, group_bits >> at & 1) for at, g in chosen})

    def tx_pwm(
        self,
        handle: int,
        gpio: int,
        pwm_frequency: float,
        pwm_duty_cycle: float,
        pulse_offset: int = 0,
        pulse_cycles: int = 0,
    ) -> None:
        require(0 <= pwm_duty_cycle <= 100, "BAD_PWM_DUTY")
        if not self.gpio_get_mode(handle, gpio) & _IS_OUTPUT:
            self.gpio_claim_output(handle, gpio)
        self._gpio.dim(gpio, pwm_duty_cycle / 100 * bool(pwm_frequency))

    def tx_servo(
        self,
        handle: int,
        gpio: int,
        pulse_width: int,
        servo_frequency: int = 50,
        pulse_offset: int = 0,
        pulse_cycles: int = 0,
    ) -> None:
        """The pulses are not made, since they lead to no display."""
        require(40 <= servo_frequency <= 500, "BAD_SERVO_FREQ")
        require(pulse_width == 0 or 500 <= pulse_width <= 2500, "BAD_SERVO_WIDTH")
        self.tx_pwm(handle, gpio, 0, 0)

    def gpio_set_debounce_micros(self, handle: int, gpio: int, debounce_micros: int) -> None:
        """Our buttons do not bounce."""
        self._check(handle, gpio)

    def callback(self, handle: int, gpio: int, edge: int = RISING_EDGE, func: Any = None) -> Tally:
        """As in the real module, the edges are those of the alert, whatever `edge` says."""

        def cancel(listener: Tally) -> None:
            with contextlib.suppress(ValueError):
                self._listeners.remove((gpio, listener))

        self._listeners.append((gpio, listener := Tally(func, cancel)))
        return listener

    def spi_open(self, spi_device: int, spi_channel: int, baud: int, spi_flags: int = 0) -> int:
        return self._open_spi(pi_port(spi_device, spi_channel), baud)

    def _check(self, handle: int, gpio: int) -> None:
        require(handle in self._chips, "BAD_HANDLE")
        require(0 <= gpio < _LINES, "BAD_GPIO_NUMBER")

    def _claim(self, handle: int, gpio: int, flags: int, use: int) -> None:
        self._check(handle, gpio)
        require(self._owners.setdefault(gpio, handle) == handle, "GPIO_BUSY")
        self._alerts.pop(gpio, lambda: None)()
        self._modes[gpio] = flags & 0xFC | use

    def _group(self, handle: int, gpio: int) -> list[int]:
        self._check(handle, gpio)
        require(gpio in self._groups, "NOT_GROUP_LEADER")
        return self._groups[gpio]

    def _logical(self, gpio: int, level: int) -> bool:
        return bool(level) != bool(self._modes.get(gpio, 0) & SET_ACTIVE_LOW)


def _function(method: Callable[..., Any]) -> Callable[..., Any]:
    def function(*arguments: Any, **keywords: Any) -> Any:
        return _errors.call(method, current_host().state(_Library), *arguments, **keywords)

    _, *parameters = inspect.signature(method).parameters.values()
    vars(function).update(__signature__=inspect.Signature(parameters))
    return function


_FUNCTIONS = [name for name in dir(_Library) if not name.startswith("_")]
globals().update({name: _function(getattr(_Library, name)) for name in _FUNCTIONS})
__all__ = ["error", "error_text", *_FUNCTIONS]
__all__ += [name for name in dir() if name.isupper() and not name.startswith("_")]

STAND_IN = StandIn(("lgpio",), install=_errors.install)
