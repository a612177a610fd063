"""The iCE40. Its PLL has one frequency, so where two are needed flip-flops divide it."""

from fractions import Fraction
from typing import ClassVar, NamedTuple

from amaranth import Cat, ClockSignal, Instance, Module, Signal, Value
from amaranth.lib import io

from ...video.modes import MODES
from .family import Attributes, Family, buffered

# The ranges that the PLL works in, and the phase detector's rates at which its filter steps up.
_DETECTOR_HZ = (10e6, 133e6)
_VCO_HZ = (533e6, 1066e6)
_FILTER_STEPS_HZ = (17e6, 26e6, 44e6, 66e6, 101e6)
# The bus then has 42 MHz: within an UltraPlus's reach, and where the filter is quickest to answer.
_DIVIDED_BY = {"sync": 5, "bus": 3}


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


class Ice40(Family):
    PLAIN: ClassVar[Attributes] = {"IO_STANDARD": "SB_LVCMOS"}
    PULL_UP: ClassVar[Attributes] = {"PULLUP": 1}
    PULL_DOWN: ClassVar[Attributes] = {}  # it has none

    def _plan_clocks(self, fast_bus: bool) -> dict[str, int]:
        wanted_hz = MODES[self._board.screen].pixel_hz * (_DIVIDED_BY["sync"] if fast_bus else 1)
        self._dividers = nearest_dividers(self._oscillator_hz, wanted_hz)
        output_hz = self._dividers.output_hz
        if not fast_bus:
            return {"sync": output_hz}
        return {"pll": output_hz} | {name: output_hz // by for name, by in _DIVIDED_BY.items()}

    def drive_clocks(self, m: Module, oscillator: io.SingleEndedPort) -> Value:
        if self._board.pll_pad:
            kind, reference = "SB_PLL40_PAD", {"i_PACKAGEPIN": oscillator.io}
        else:
            kind, reference = "SB_PLL40_CORE", {"i_REFERENCECLK": buffered(m, oscillator)}
        locked = Signal()
        m.submodules.pll = Instance(
            kind,
            p_FEEDBACK_PATH="SIMPLE",
            p_DIVR=self._dividers.divr,
            p_DIVF=self._dividers.divf,
            p_DIVQ=self._dividers.divq,
            p_FILTER_RANGE=self._dividers.filter_range,
            i_RESETB=1,
            i_BYPASS=0,
            o_PLLOUTGLOBAL=ClockSignal("pll" if "pll" in self.clocks else "sync"),
            o_LOCK=locked,
            **reference,
        )
        if "pll" in self.clocks:
            for domain, divider in _DIVIDED_BY.items():
                _divide(m, domain, divider)
        return locked


def _divide(m: Module, domain: str, divider: int) -> None:
    """By 3 or 5, in a ring of one gate, which finds its way back from any state."""
    ring = Signal(divider - divider // 2, name=f"{domain}_ring")
    m.d.pll += ring.eq(Cat(~ring[-2:].any(), ring))
    m.submodules[f"{domain}_buffer"] = Instance(
        "SB_GB", i_USER_SIGNAL_TO_GLOBAL_BUFFER=ring[-1], o_GLOBAL_BUFFER_OUTPUT=ClockSignal(domain)
    )
