"""`digitalio`."""

from enum import Enum

from ...host import current_host
from .busio import Pin, Resource

__all__ = ["DigitalInOut", "Direction", "DriveMode", "Pull"]


class Direction(Enum):
    INPUT = "input"
    OUTPUT = "output"


class Pull(Enum):
    UP = True
    DOWN = False


class DriveMode(Enum):
    PUSH_PULL = "push-pull"
    OPEN_DRAIN = "open drain"


class DigitalInOut(Resource):
    def __init__(self, pin: Pin) -> None:
        self._gpio, self._line = current_host().gpio, pin.id
        self.switch_to_input()

    def deinit(self) -> None:
        self._gpio.set_input(self._line)

    def switch_to_output(
        self, value: bool = False, drive_mode: DriveMode = DriveMode.PUSH_PULL
    ) -> None:
        self._direction, self.drive_mode = Direction.OUTPUT, drive_mode
        is_open = drive_mode is DriveMode.OPEN_DRAIN
        self._gpio.set_output(self._line, bool(value), open_drain=is_open)

    def switch_to_input(self, pull: Pull | None = None) -> None:
        self._direction, self._pull = Direction.INPUT, pull
        self._gpio.set_input(self._line, None if pull is None else pull.value)

    @property
    def direction(self) -> Direction:
        return self._direction

    @direction.setter
    def direction(self, direction: Direction) -> None:
        if direction is Direction.OUTPUT:
            self.switch_to_output()
        elif direction is Direction.INPUT:
            self.switch_to_input()
        else:
            raise AttributeError(f"{direction!r} is not a Direction")

    @property
    def value(self) -> bool:
        return self._gpio.read(self._line)

    @value.setter
    def value(self, value: bool) -> None:
        if self._direction is not Direction.OUTPUT:
            raise AttributeError(f"GPIO {self._line} is not an output")
        self._gpio.write(self._line, bool(value))

    @property
    def pull(self) -> Pull | None:
        return self._pull

    @pull.setter
    def pull(self, pull: Pull | None) -> None:
        if self._direction is not Direction.INPUT:
            raise AttributeError(f"GPIO {self._line} is not an input")
        self.switch_to_input(pull)
