"""The model as users step it: the engine, with the controller's own ports and options."""

from hd44780_fonts import Font, load_font
from hd44780_parts import Chip, Module, find_chip, find_module
from hd44780_parts.chips import TYPICAL_OSC_HZ

from ..common.engine import ChipState, EngineConfig
from ..common.pins import BUS_OUTPUTS, RS, RST, RW, SCAN_OUTPUTS, E, field
from .engine import ModelEngine
from .pins import Pins
from .text_port import TextPort


class Model(Pins):
    """One HD44780, exact to the clock, with the arguments and ports of `hd44780_hdl.Controller`.

    It starts at power-on, with every input low but `clk_en`. If E falls, the strobe takes the other
    pins as they were before that change. A long `step` costs no more than a short one.
    """

    def __init__(
        self,
        *,
        clock_hz: float = 2 * TYPICAL_OSC_HZ,
        chip: str | Chip = "hd44780u",
        font: str | Font = "japanese",
        osc_hz: float = TYPICAL_OSC_HZ,
        bus: str = "async",
        wake: int | None = None,
        wake_lines: int = 2,
        quick_start: bool = False,
        power_on_seed: int | None = None,
        ready_port: bool = False,
        text_port: str | Module | None = None,
        clock_enable: bool = False,
        target: str = "fpga",
    ) -> None:
        for name, hertz in (("clock_hz", clock_hz), ("osc_hz", osc_hz)):
            if not isinstance(hertz, int | float) or not 1 <= hertz < float("inf"):
                raise ValueError(f"{name} must be a frequency of 1 Hz or more, not {hertz!r}")
        if target not in ("fpga", "asic"):
            raise ValueError(f"target must be 'fpga' or 'asic', not {target!r}")
        if target == "asic" and power_on_seed is not None:
            raise ValueError("reset clears an ASIC's CGRAM, so it cannot start with random memory")
        if not isinstance(text_port, str | Module | None):
            raise ValueError(f"text_port must be a module, such as '16x2', not {text_port!r}")
        chip = chip if isinstance(chip, Chip) else find_chip(str(chip))
        font = font if isinstance(font, Font) else load_font(str(font))
        start = wake, wake_lines, quick_start, power_on_seed
        self._config = EngineConfig(chip, font, round(clock_hz), round(osc_hz), bus, *start)
        self._engine = ModelEngine(self._config)
        self._is_asic, self._has_ready = target == "asic", ready_port
        glass = find_module(text_port) if isinstance(text_port, str) else text_port
        self._text = TextPort(glass) if glass else None
        more = {"text_row": 2, "text_column": 7} if glass else {}
        more |= {"clk_en": 1} if clock_enable else {}
        super().__init__(rst=1, e=1, rs=1, rw=1, db_i=8, **more)
        self._inputs |= {"clk_en": 1} if clock_enable else {}

    @property
    def busy(self) -> bool:
        """BF, whatever the pins are."""
        return self._engine.busy()

    @property
    def state(self) -> ChipState:
        """The RAMs and registers."""
        return self._engine.state()

    def _follow_inputs(self) -> None:
        pins = self._inputs
        control = RS * pins["rs"] | RW * pins["rw"] | E * pins["e"] | RST * pins["rst"]
        self._engine.set_pins(control | pins["db_i"])

    def _pass_edges(self, clocks: int) -> None:
        watched = min(clocks, TextPort.MEMORY) if self._text else 0
        self._run(clocks - watched)
        for _ in range(watched):
            assert self._text
            self._text.edge(self.state, self.text_row, self.text_column, rst=self.rst)
            self._run(1)

    def _run(self, clocks: int) -> None:
        if clocks and self._is_asic and self.rst:
            self._engine = ModelEngine(self._config)
            self._engine.set_pins(RST)
            self._engine.run(1)
            self._follow_inputs()
        elif self._inputs.get("clk_en", 1) or self.rst:
            self._engine.run(clocks)

    def _work_out(self) -> dict[str, int]:
        bus, scan = self._engine.bus(), self._engine.scan()
        outputs = {name: field(bus, mask) for name, mask in BUS_OUTPUTS.items()}
        outputs |= {name: field(scan, mask) for name, mask in SCAN_OUTPUTS.items()}
        if self._has_ready:
            outputs["ready"] = int(self._engine.is_awake())
        if self._text:
            outputs |= {"text_code": self._text.code, "text_changed": int(self._text.changed)}
        return outputs
