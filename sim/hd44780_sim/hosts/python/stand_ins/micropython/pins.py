"""`machine.Pin`, and the classes that stand on one pin."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .utime import board

_FULL = 0xFFFF
_TEMPERATURE_CHANNEL, _AT_27_DEGREES = 4, 14021


class _Interrupts(dict[int, Callable[[], None]]):
    """What ends each line's."""


class _ByName:
    def __get__(self, _: object, owner: type["Pin"]) -> Any:
        return type("pins", (), {"__getattr__": lambda _, name: owner(name)})()


class Pin:
    IN, OUT, OPEN_DRAIN, ALT = range(4)
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8
    DRIVE_0, DRIVE_1, DRIVE_2, DRIVE_3 = range(4)
    board = cpu = _ByName()

    def __init__(self, id: "int | str | Pin", /, *settings: Any, **named: Any) -> None:
        self._host = board()
        self._line: int = id._line if isinstance(id, Pin) else self._line_of(id)
        if settings or named:
            self.init(*settings, **named)

    def __repr__(self) -> str:
        mode = "OUT" if self._line in self._host.gpio.outputs else "IN"
        return f"Pin(GPIO{self._host.io.header.name(self._line)}, mode={mode})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pin) and other._line == self._line

    def __hash__(self) -> int:
        return self._line

    def init(
        self,
        mode: int | None = None,
        pull: int | None = None,
        *,
        value: object = None,
        drive: int | None = None,
        alt: int | None = None,
    ) -> None:
        gpio, level = self._host.gpio, None if value is None else bool(value)
        if mode in (self.OUT, self.OPEN_DRAIN):
            if mode == self.OPEN_DRAIN and level is None:
                level = True
            gpio.set_output(self._line, level, open_drain=mode == self.OPEN_DRAIN)
        elif mode == self.IN:
            gpio.set_direction(self._line, is_output=False)
        gpio.set_pull(self._line, {self.PULL_UP: True, self.PULL_DOWN: False}.get(pull or 0))

    def value(self, *x: object) -> int | None:
        if not x:
            return int(self._host.gpio.read(self._line))
        self._host.gpio.write(self._line, bool(*x))
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        self.value(not self._host.gpio.latch(self._line))

    def irq(
        self,
        handler: Callable[["Pin"], object] | None = None,
        trigger: int = IRQ_FALLING | IRQ_RISING,
        *,
        priority: int = 1,
        wake: int | None = None,
        hard: bool = False,
    ) -> None:
        interrupts = self._host.state(_Interrupts)
        interrupts.pop(self._line, lambda: None)()
        bits = {False: self.IRQ_FALLING, True: self.IRQ_RISING}
        edges = frozenset(level for level, bit in bits.items() if trigger & bit)
        if handler:
            interrupts[self._line] = self._host.gpio.watch(
                self._line, edges, lambda _: handler(self)
            )

    def _line_of(self, id: object) -> int:
        if isinstance(id, int | str) and not str(id).startswith("-"):
            with suppress(ValueError):
                return self._host.io.header.line(str(id))
        raise ValueError(f"{id!r} is not a pin")


class Signal:
    def __init__(self, pin: Any, /, *settings: Any, invert: bool = False, **named: Any) -> None:
        self._pin, self._invert = Pin(pin, *settings, **named), bool(invert)

    def value(self, *x: object) -> int | None:
        if x:
            return self._pin.value(bool(*x) != self._invert)
        return int(self._pin.value() != self._invert)

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)


class PWM:
    def __init__(self, dest: Any, /, *values: int, **settings: Any) -> None:
        """The ESP ports take `freq` and `duty` by position too."""
        settings |= zip(("freq", "duty"), values, strict=False)
        self._line, self._gpio = Pin(dest, Pin.OUT)._line, board().gpio
        self._hertz, self._duty = 1000, 0.0
        self.init(**settings)

    def init(self, *, invert: bool = False, **settings: int) -> None:
        for name in ("freq", "duty", "duty_u16", "duty_ns"):
            if name in settings:
                getattr(self, name)(settings[name])

    def deinit(self) -> None:
        self.duty_u16(0)

    def freq(self, value: int | None = None, /) -> int | None:
        if value is None:
            return self._hertz
        if value <= 0:
            raise ValueError(f"the frequency must be above 0, not {value!r}")
        self._hertz = value
        return None

    def duty_u16(self, value: int | None = None, /) -> int | None:
        return self._share(value, _FULL)

    def duty(self, value: int | None = None, /) -> int | None:
        """The ESP ports' own."""
        return self._share(value, 1023)

    def duty_ns(self, value: int | None = None, /) -> int | None:
        return self._share(value, 10**9 // self._hertz)

    def _share(self, value: int | None, full: int) -> int | None:
        if value is None:
            return round(self._duty * full)
        self._duty = min(max(value / full, 0), 1)
        self._gpio.dim(self._line, self._duty)
        return None


class ADC:
    """Every input stands at half its range, and a Pico's own sensor at 27 °C."""

    CORE_TEMP = _TEMPERATURE_CHANNEL
    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = range(4)
    WIDTH_9BIT, WIDTH_10BIT, WIDTH_11BIT, WIDTH_12BIT = range(9, 13)

    def __init__(self, source: object, /, *, atten: int = 0) -> None:
        self._host, self._bits = board(), 12
        self._reading = _AT_27_DEGREES if source == _TEMPERATURE_CHANNEL else _FULL // 2 + 1
        self._host.remark("No voltage is simulated: every ADC reads a fixed value.")

    def read_u16(self) -> int:
        self._host.clock.poll(self._host.io.costs.pin)
        return self._reading

    def read(self) -> int:
        return self.read_u16() >> 16 - self._bits

    def width(self, bits: int, /) -> None:
        self._bits = bits

    def atten(self, attenuation: int, /) -> None:
        """The reading is a share of the range, whatever that is."""
