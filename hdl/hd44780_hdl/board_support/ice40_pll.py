"""The pixel clock of an iCE40 board, whose oscillator is too slow for VGA."""

from fractions import Fraction
from typing import Any, NamedTuple

from amaranth import ClockSignal, Instance, Module, Signal
from amaranth.lib import io

# The ranges that the PLL works in, and the phase detector's rates at which its filter steps up.
_DETECTOR_HZ = (10e6, 133e6)
_VCO_HZ = (533e6, 1066e6)
_FILTER_STEPS_HZ = (17e6, 26e6, 44e6, 66e6, 101e6)


class Dividers(NamedTuple):
    """The PLL's settings, by Lattice's names, and the frequency that they give."""

    divr: int
    divf: int
    divq: int
    filter_range: int
    output_hz: int


def nearest_dividers(input_hz: int, wanted_hz: int) -> Dividers:
    choices = []
    for divr in range(16):
        detector = Fraction(input_hz, divr + 1)
        filter_range = 1 + sum(detector >= step for step in _FILTER_STEPS_HZ)
        for divf in range(128):
            vco = detector * (divf + 1)
            if _DETECTOR_HZ[0] <= detector <= _DETECTOR_HZ[1] and _VCO_HZ[0] <= vco <= _VCO_HZ[1]:
                choices += [
                    Dividers(divr, divf, divq, filter_range, round(vco / 2**divq))
                    for divq in range(1, 7)
                ]
    return min(choices, key=lambda choice: abs(choice.output_hz - wanted_hz))


def drive_sync(m: Module, oscillator: Any, kind: str, dividers: Dividers) -> Signal:
    """Clock ``sync`` from the PLL, and give the signal that says it has locked."""
    if kind == "pad":
        reference = {"i_PACKAGEPIN": oscillator.io}
    else:
        m.submodules.oscillator = buffer = io.Buffer("i", oscillator)
        reference = {"i_REFERENCECLK": buffer.i}
    locked = Signal()
    m.submodules.pll = Instance(
        f"SB_PLL40_{kind.upper()}",
        p_FEEDBACK_PATH="SIMPLE",
        p_DIVR=dividers.divr,
        p_DIVF=dividers.divf,
        p_DIVQ=dividers.divq,
        p_FILTER_RANGE=dividers.filter_range,
        i_RESETB=1,
        i_BYPASS=0,
        o_PLLOUTGLOBAL=ClockSignal(),
        o_LOCK=locked,
        **reference,
    )
    return locked
