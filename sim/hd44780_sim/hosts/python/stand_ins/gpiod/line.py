"""`gpiod.line`, of version 2."""

from enum import Enum

__all__ = ["Bias", "Clock", "Direction", "Drive", "Edge", "Value"]


class Value(Enum):
    INACTIVE = 0
    ACTIVE = 1

    def __bool__(self) -> bool:
        return self is Value.ACTIVE


class Direction(Enum):
    AS_IS, INPUT, OUTPUT = 1, 2, 3


class Bias(Enum):
    AS_IS, UNKNOWN, DISABLED, PULL_UP, PULL_DOWN = 1, 2, 3, 4, 5


class Drive(Enum):
    PUSH_PULL, OPEN_DRAIN, OPEN_SOURCE = 1, 2, 3


class Edge(Enum):
    NONE, RISING, FALLING, BOTH = 1, 2, 3, 4


class Clock(Enum):
    MONOTONIC, REALTIME, HTE = 1, 2, 3
