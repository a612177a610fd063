"""What the cocotb and Amaranth devices share: all but the waiting and the writing of signals."""

import os
from typing import Any

from hd44780_parts.chips import TYPICAL_OSC_HZ
from hd44780_sim.common.pins import DB
from hd44780_sim.simulation import Simulation
from hd44780_sim.simulation.readout import Readout, new_simulation
from hd44780_sim.simulation.report import Report

from .i2c import I2cBus
from .parallel import ParallelBus

__all__ = ["BaseDevice", "I2cBus", "ParallelBus"]


def _given(**arguments: Any) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not None}


class BaseDevice(Readout):
    """A module on the signals of a design that is being simulated.

    On the module's own pins:
    rs, e, rw, e2: the design's outputs. Leave out `rw` if it is tied low; `e2` is for a 40x4.
    db: the data lines, 8 or the upper 4, as a vector or a list with the lowest first.
    db_in: where the design reads them, if the bus is split. Otherwise `db` is bidirectional.
    db_oe: high while the design drives the data lines, one bit or one for each.

    Or through an I²C adapter:
    sda, scl: the lines; or, if they are split, outputs that are 0 to pull them low.
    sda_in, scl_in: where the design reads split lines.
    sda_oe, scl_oe: high while the design drives a split line: low, if there is no other output.

    module, chip, font, supply, osc_hz, engine, random_memory, address, backpack: as the command's
    options.
    """

    def __init__(
        self,
        module: str = "16x2",
        *,
        rs: Any = None,
        e: Any = None,
        db: Any = None,
        rw: Any = None,
        e2: Any = None,
        db_in: Any = None,
        db_oe: Any = None,
        sda: Any = None,
        scl: Any = None,
        sda_in: Any = None,
        scl_in: Any = None,
        sda_oe: Any = None,
        scl_oe: Any = None,
        address: int | None = None,
        backpack: str | None = None,
        chip: str | None = None,
        font: str | os.PathLike[str] | None = None,
        supply: int | None = None,
        osc_hz: int = TYPICAL_OSC_HZ,
        engine: str = "model",
        random_memory: int | None = None,
    ) -> None:
        if random_memory is not None and (type(random_memory) is not int or random_memory < 0):
            raise ValueError(f"random_memory must be a whole number from 0, not {random_memory!r}")

        def simulate(wired: int = DB) -> Simulation:
            return new_simulation(module, chip, font, supply, osc_hz, engine, wired, random_memory)

        pins = _given(rs=rs, e=e, db=db, rw=rw, e2=e2, db_in=db_in, db_oe=db_oe)
        i2c = _given(sda=sda, scl=scl, sda_in=sda_in, scl_in=scl_in, sda_oe=sda_oe, scl_oe=scl_oe)
        i2c |= _given(address=address, backpack=backpack)
        self._power_on = self._time()
        self._bus: ParallelBus | I2cBus
        if pins and i2c:
            raise ValueError(f"{min(pins)} is for the module's own pins, and {min(i2c)} for I²C")
        if i2c:
            self._bus = I2cBus(simulate, self._now, i2c)
        elif pins.keys() >= {"rs", "e", "db"}:
            self._bus = ParallelBus(simulate, self._now, pins)
        else:
            raise TypeError("a Device needs rs, e and db; or sda and scl")
        self._attach(self._bus)

    def _time(self) -> int:
        """The simulator's, in picoseconds."""
        raise NotImplementedError

    def _attach(self, bus: ParallelBus | I2cBus) -> None:
        """Have the simulator serve the bus from now on."""
        raise NotImplementedError

    def _now(self) -> int:
        return self._time() - self._power_on

    def _catch_up(self) -> None:
        self._simulation = self._bus.catch_up()

    def _finish(self) -> Report:
        """Only the module's time passes, since the design's costs far more."""
        self._simulation = self._bus.conclude()
        report = self._simulation.finish()
        self._power_on -= self._simulation.time - self._now()
        return report
