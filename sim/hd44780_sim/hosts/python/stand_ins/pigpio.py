"""`pigpio` 1.78 with its daemon, but without waves, serial ports or files. No socket is opened."""

from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

from hd44780_sim.common.units import MS, US

from ..hardware import gpio as lines
from ..hardware.costs import DAEMON_CALL
from ..hardware.spi import pi_port
from ..host import current_host
from ..timing.timekeeping import deadline
from . import StandIn
from .handles import Errors, Handles, Tally, error, require

VERSION = "1.78"
exceptions = True
OFF = LOW = CLEAR = 0
ON = HIGH = SET = 1
TIMEOUT = 2
RISING_EDGE, FALLING_EDGE, EITHER_EDGE = range(3)
INPUT, OUTPUT, ALT5, ALT4, ALT0, ALT1, ALT2, ALT3 = range(8)
PUD_OFF, PUD_DOWN, PUD_UP = range(3)
PI_SCRIPT_INITING, PI_SCRIPT_HALTED, PI_SCRIPT_RUNNING, PI_SCRIPT_WAITING = range(4)

_ERRORS = {
    "BAD_GPIO": (-3, "GPIO not 0-53"),
    "BAD_MODE": (-4, "mode not 0-7"),
    "BAD_LEVEL": (-5, "level not 0-1"),
    "BAD_PUD": (-6, "pud not 0-2"),
    "BAD_PULSEWIDTH": (-7, "pulsewidth not 0 or 500-2500"),
    "BAD_DUTYCYCLE": (-8, "dutycycle not 0-range (default 255)"),
    "BAD_DUTYRANGE": (-21, "dutycycle range not 25-40000"),
    "BAD_HANDLE": (-25, "unknown handle"),
    "BAD_PULSELEN": (-46, "trigger pulse length not 1-100"),
    "BAD_SCRIPT_ID": (-48, "unknown script id"),
    "SCRIPT_NOT_READY": (-62, "script initialising"),
    "BAD_I2C_ADDR": (-75, "bad I2C address"),
    "BAD_SPI_CHANNEL": (-76, "bad SPI channel"),
    "BAD_SPI_SPEED": (-78, "bad SPI speed"),
    "BAD_PARAM": (-81, "bad i2c/spi/ser parameter"),
    "I2C_WRITE_FAILED": (-82, "I2C write failed"),
    "I2C_READ_FAILED": (-83, "I2C read failed"),
    "NOT_PWM_GPIO": (-92, "GPIO is not in use for PWM"),
    "NOT_SERVO_GPIO": (-93, "GPIO is not in use for servo pulses"),
    "NOT_HPWM_GPIO": (-95, "GPIO has no hardware PWM"),
    "BAD_HPWM_DUTY": (-97, "hardware PWM dutycycle not 0-1M"),
}
_errors = Errors(_ERRORS, globals(), "PI_")
error_text = _errors.text

_LINES, _BANK = 54, 32
_AUXILIARY_SPI = 1 << 8
_HARDWARE_PWM, _HARDWARE_RANGE = (12, 13, 18, 19), 1_000_000
_EDGES = {RISING_EDGE: lines.RISING, FALLING_EDGE: lines.FALLING, EITHER_EDGE: lines.BOTH}
# The commands of a stored script that are simulated, and how many numbers each takes.
_COMMANDS = {"w": 2, "write": 2, "trig": 3, "mics": 1, "mils": 1}


def tickDiff(t1: int, t2: int) -> int:
    return (t2 - t1) % (1 << 32)


class pi(Handles):
    def __init__(self, host: str = "localhost", port: int = 8888, show_errors: bool = True) -> None:
        super().__init__(current_host())
        self.connected = True
        self.sl = SimpleNamespace(s=True)  # its socket, which gpiozero looks for
        self._gpio, self._clock = self._host.gpio, self._host.clock
        self._duties: dict[int, int] = {}
        self._ranges: dict[int, int] = {}
        self._frequencies: dict[int, int] = {}
        self._servos: dict[int, int] = {}
        self._scripts: dict[int, list[list[str]]] = {}

    def stop(self) -> None:
        self.connected, self.sl.s = False, None

    def set_mode(self, gpio: int, mode: int) -> None:
        require(mode in range(8), "BAD_MODE")
        self._gpio.set_direction(_line(gpio), is_output=mode == OUTPUT)

    def get_mode(self, gpio: int) -> int:
        return int(_line(gpio) in self._gpio.outputs)

    def set_pull_up_down(self, gpio: int, pud: int) -> None:
        require(pud in range(3), "BAD_PUD")
        self._gpio.set_pull(_line(gpio), (None, False, True)[pud])

    def read(self, gpio: int) -> int:
        return int(self._gpio.read(_line(gpio)))

    def write(self, gpio: int, level: int) -> None:
        require(level in (0, 1), "BAD_LEVEL")
        self._write_pin(gpio, level)

    def read_bank_1(self) -> int:
        return sum(self._gpio.level(line) << line for line in range(_BANK))

    def set_bank_1(self, bits: int) -> None:
        self._gpio.put({line: True for line in range(_BANK) if bits >> line & 1})

    def clear_bank_1(self, bits: int) -> None:
        self._gpio.put({line: False for line in range(_BANK) if bits >> line & 1})

    def gpio_trigger(self, user_gpio: int, pulse_len: int = 10, level: int = 1) -> None:
        self._pulse(user_gpio, pulse_len, level)

    def set_PWM_dutycycle(self, user_gpio: int, dutycycle: int) -> None:
        full = self._ranges.get(user_gpio, 255)
        require(0 <= int(dutycycle) <= full, "BAD_DUTYCYCLE")
        self._gpio.set_output(_line(user_gpio))
        self._duties[user_gpio] = int(dutycycle)
        self._gpio.dim(user_gpio, int(dutycycle) / full)

    def get_PWM_dutycycle(self, user_gpio: int) -> int:
        require(user_gpio in self._duties, "NOT_PWM_GPIO")
        return self._duties[user_gpio]

    def set_PWM_range(self, user_gpio: int, range_: int) -> None:
        require(25 <= range_ <= 40_000, "BAD_DUTYRANGE")
        self._ranges[_line(user_gpio)] = range_

    def get_PWM_range(self, user_gpio: int) -> int:
        return self._ranges.get(_line(user_gpio), 255)

    def set_PWM_frequency(self, user_gpio: int, frequency: int) -> int:
        self._frequencies[_line(user_gpio)] = frequency
        return frequency

    def get_PWM_frequency(self, user_gpio: int) -> int:
        return self._frequencies.get(_line(user_gpio), 800)

    def get_PWM_real_range(self, user_gpio: int) -> int:
        return 200_000 // max(self._frequencies.get(_line(user_gpio), 800), 10)

    def hardware_PWM(self, gpio: int, PWMfreq: int, PWMduty: int) -> None:
        require(_line(gpio) in _HARDWARE_PWM, "NOT_HPWM_GPIO")
        require(0 <= PWMduty <= _HARDWARE_RANGE, "BAD_HPWM_DUTY")
        self._gpio.set_output(gpio)
        self._duties[gpio], self._frequencies[gpio] = PWMduty, PWMfreq
        self._gpio.dim(gpio, PWMduty / _HARDWARE_RANGE if PWMfreq else 0)

    def set_servo_pulsewidth(self, user_gpio: int, pulsewidth: float) -> None:
        """The pulses are not made, since they lead to no display."""
        require(int(pulsewidth) == 0 or 500 <= int(pulsewidth) <= 2500, "BAD_PULSEWIDTH")
        self._servos[_line(user_gpio)] = int(pulsewidth)

    def get_servo_pulsewidth(self, user_gpio: int) -> int:
        require(user_gpio in self._servos, "NOT_SERVO_GPIO")
        return self._servos[user_gpio]

    def set_glitch_filter(self, user_gpio: int, steady: int) -> None:
        """Our buttons do not bounce."""
        _line(user_gpio)

    set_watchdog = set_glitch_filter  # it never bites

    def set_noise_filter(self, user_gpio: int, steady: int, active: int) -> None:
        _line(user_gpio)

    def callback(self, user_gpio: int, edge: int = RISING_EDGE, func: Any = None) -> Tally:
        listener = Tally(func, lambda _: cancel())
        cancel = self._gpio.watch(
            user_gpio, _EDGES[edge], lambda level: listener(user_gpio, int(level), self._tick())
        )
        return listener

    def wait_for_edge(
        self, user_gpio: int, edge: int = RISING_EDGE, wait_timeout: float = 60.0
    ) -> bool:
        return self._gpio.await_edge([user_gpio], _EDGES[edge], deadline(self._clock, wait_timeout))

    def get_current_tick(self) -> int:
        self._clock.poll()
        return self._tick()

    def get_hardware_revision(self) -> int:
        return 0xC03111

    def get_pigpio_version(self) -> int:
        return 79

    def spi_open(self, spi_channel: int, baud: int, spi_flags: int = 0) -> int:
        return self._open_spi(pi_port(bool(spi_flags & _AUXILIARY_SPI), spi_channel), baud)

    def store_script(self, script: bytes | str) -> int:
        words = (script if isinstance(script, str) else script.decode()).lower().split()
        steps = []
        while words:
            if words[0] not in _COMMANDS:
                raise NotImplementedError(
                    f"{words[0]!r} in a script is not simulated; {', '.join(_COMMANDS)} are"
                )
            length = 1 + _COMMANDS[words[0]]
            steps.append(words[:length])
            del words[:length]
        return self._open(self._scripts, steps)

    def run_script(self, script_id: int, params: Sequence[int] | None = None) -> None:
        """It has finished when this returns."""
        require(script_id in self._scripts, "BAD_SCRIPT_ID")
        given = [*(params or ()), *[0] * 10]
        for command, *words in self._scripts[script_id]:
            numbers = [given[int(word[1:])] if word[0] == "p" else int(word, 0) for word in words]
            if command in ("mics", "mils"):
                self._clock.spend(numbers[0] * (US if command == "mics" else MS))
            elif command == "trig":
                self._pulse(*numbers)
            else:
                self._write_pin(*numbers)

    def script_status(self, script_id: int) -> tuple[int, tuple[int, ...]]:
        require(script_id in self._scripts, "BAD_SCRIPT_ID")
        return PI_SCRIPT_HALTED, (0,) * 10

    def delete_script(self, script_id: int) -> None:
        require(self._scripts.pop(script_id, None) is not None, "BAD_SCRIPT_ID")

    def _write_pin(self, gpio: int, level: int) -> None:
        if _line(gpio) in self._gpio.outputs:
            self._gpio.write(gpio, bool(level))
        else:
            self._gpio.set_output(gpio, bool(level))

    def _pulse(self, gpio: int, microseconds: int, level: int) -> None:
        require(1 <= microseconds <= 100, "BAD_PULSELEN")
        self._gpio.write(_line(gpio), bool(level))
        self._clock.spend(microseconds * US)
        self._gpio.put({gpio: not level})

    def _tick(self) -> int:
        return self._clock.now // US % (1 << 32)


def _line(gpio: int) -> int:
    require(gpio in range(_LINES), "BAD_GPIO")
    return gpio


def _through_daemon(method: Callable[..., Any]) -> Callable[..., Any]:
    def call(self: pi, *arguments: Any, **keywords: Any) -> Any:
        self._clock.spend(0, DAEMON_CALL)
        return _errors.call(method, self, *arguments, **keywords)

    vars(call).update(__wrapped__=method)
    return call


for _name in dir(pi):
    if not _name.startswith("_"):
        setattr(pi, _name, _through_daemon(getattr(pi, _name)))

__all__ = ["error", "error_text", "pi", "tickDiff"]
__all__ += [name for name in dir() if name.isupper() and not name.startswith("_")]

STAND_IN = StandIn(("pigpio",), install=_errors.install)
