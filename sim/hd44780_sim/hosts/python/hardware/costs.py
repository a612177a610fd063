"""What a call costs on each kind of host. docs/testing-a-driver.md has the sources."""

from typing import NamedTuple

from hd44780_sim.common.units import NS, US


class Costs(NamedTuple):
    """Each is on top of what the program asks for, or of a message's own bits."""

    sleep: int
    pin: int
    message: int
    empty_turn: int  # of a loop that only passes time


LINUX = Costs(sleep=60 * US, pin=5 * US, message=60 * US, empty_turn=50 * NS)
MICROCONTROLLER = Costs(sleep=16 * US, pin=16 * US, message=32 * US, empty_turn=2 * US)
# pigpio sends each call to a daemon, and waits for the answer.
DAEMON_CALL = 170 * US
