"""The video component: a pixel's place in, its colour out."""

from collections.abc import Callable

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

import hd44780_parts as parts
from hd44780_parts.module import DOT_COLUMNS

from ..core.drivers import COMMONS, SEGMENTS
from ..core.rom import Rom
from ..refusal import may_refuse
from .dot_store import DotStore
from .layout import Axis, lay_out

COORDINATE_BITS = 12
_COMS_A_LINE = 8
_UNLIT_SHADE = 0.07  # how far an unlit dot is from the ground's colour towards a lit one's
_FEWEST_BITS_TO_SHADE = 4


class Video(wiring.Component):
    """Draws a module from its controller's pins. Runs in ``sync``, the pixel clock.

    module: a size or a part number; it gives the wiring, the proportions and the colours.
    width, height: the area, in pixels, in which the glass is centred and made as large as fits.
    colour_bits: the width of each of `red`, `green` and `blue`.

    com, seg, cl1, cl2, d (in): the controller's pins; for a 40x4, the second one's in the upper
        halves. They may be in another clock domain if ``sync`` runs at 3 MHz or more.
    x, y (in): a pixel, from the area's top left corner; in any order, one each clock.
    red, green, blue (out): its colour, `LATENCY` clocks later; black if it is off the glass.
    on_glass (out): with the colour; 0 where an overlay should let the other picture through.
    """

    LATENCY = 4

    @may_refuse
    def __init__(
        self,
        *,
        module: str | parts.Module = "16x2",
        width: int = 640,
        height: int = 480,
        colour_bits: int = 8,
    ) -> None:
        longest = 1 << COORDINATE_BITS
        for name, value, most in (
            ("width", width, longest),
            ("height", height, longest),
            ("colour_bits", colour_bits, 8),
        ):
            if not isinstance(value, int) or not 1 <= value <= most:
                raise ValueError(f"{name} must be a whole number from 1 to {most}, not {value!r}")
        self._module = module if isinstance(module, parts.Module) else parts.find_module(module)
        self._axes = lay_out(self._module, width, height)
        self._colour_bits = colour_bits
        controllers = self._module.controllers
        super().__init__(
            {
                "com": In(COMMONS * controllers),
                "seg": In(SEGMENTS * controllers),
                "cl1": In(controllers),
                "cl2": In(controllers),
                "d": In(controllers),
                "x": In(COORDINATE_BITS),
                "y": In(COORDINATE_BITS),
                "red": Out(colour_bits),
                "green": Out(colour_bits),
                "blue": Out(colour_bits),
                "on_glass": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        stores = self._add_stores(m)

        # Clock 1. On all glass a dot's address is a part that x gives plus a part that y gives.
        across, down = self._axes
        column = _look_up(m, "columns", self.x, across, lambda x: self._wiring(x, 0))
        row = _look_up(m, "rows", self.y, down, lambda y: self._wiring(0, y))

        # Clock 2 adds them, and clock 3 reads the dot.
        address = Signal.like(stores[0].address)
        controller, on_glass, on_dot = Signal(), Signal(), Signal()
        where = Signal(3)
        m.d.sync += [
            address.eq(column.address + row.address),
            where.eq(Cat(column.in_view & row.in_view, column.in_dot & row.in_dot, row.controller)),
            Cat(on_glass, on_dot, controller).eq(where),
        ]
        m.d.comb += [store.address.eq(address) for store in stores]

        # Clock 4 chooses the colour.
        colour = Cat(self.red, self.green, self.blue)
        m.d.sync += self.on_glass.eq(on_glass)
        with m.If(~on_glass):
            m.d.sync += colour.eq(0)
        with m.Elif(~on_dot):
            m.d.sync += colour.eq(self._colour(0))
        with m.Elif(Mux(controller, stores[-1].lit, stores[0].lit)):
            m.d.sync += colour.eq(self._colour(1))
        with m.Else():
            can_shade = self._colour_bits >= _FEWEST_BITS_TO_SHADE
            m.d.sync += colour.eq(self._colour(_UNLIT_SHADE if can_shade else 0))
        return m

    def _add_stores(self, m: Module) -> list[DotStore]:
        module = self._module
        positions = (module.place(row, module.columns - 1).position for row in range(module.rows))
        seg_lines = (max(positions) + 1) * DOT_COLUMNS
        stores = [DotStore(seg_lines=seg_lines) for _ in range(module.controllers)]
        for number, store in enumerate(stores):
            m.submodules[f"store{number}"] = store
            for name in ("com", "seg", "cl1", "cl2", "d"):
                pins = getattr(store, name)
                m.d.comb += pins.eq(getattr(self, name).word_select(number, len(pins)))
        return stores

    def _wiring(self, x: int, y: int) -> dict[str, int]:
        """The controller of a dot, and its address in that controller's store."""
        (column, across), (row, down) = divmod(x, DOT_COLUMNS), divmod(y, self._module.dot_rows)
        controller, line, position = self._module.place(row, column)
        seg, com = position * DOT_COLUMNS + across, line * _COMS_A_LINE + down
        return {"controller": controller, "address": seg * COMMONS + com}

    def _colour(self, darkness: float) -> Value:
        look, brightest = self._module.look, (1 << self._colour_bits) - 1
        return Cat(
            Const(round((ground + (dot - ground) * darkness) * brightest / 255), self._colour_bits)
            for ground, dot in zip(look.background_lit, look.dot, strict=True)
        )


def _look_up(
    m: Module, name: str, pixel: Value, axis: Axis, wiring_of: Callable[[int], dict[str, int]]
) -> data.View:
    """What lies at a pixel's x or y, one clock later. A table spares dividing by the dot pitch."""
    table = [{"in_view": int(place in axis.view)} for place in range(axis.view.stop)]
    for dot, pixels in enumerate(axis.dots):
        for place in pixels:
            table[place] |= {"in_dot": 1, **wiring_of(dot)}
    address = range(max(entry.get("address", 0) for entry in table) + 1)
    layout = data.StructLayout({"in_view": 1, "in_dot": 1, "controller": 1, "address": address})
    words = [layout.const(entry).as_bits() for entry in table]
    m.submodules[name] = rom = Rom(width=layout.size, words=words)
    in_table = Signal(name=f"in_{name}")
    found = Signal(layout, name=f"from_{name}")
    m.d.sync += in_table.eq(pixel < len(table))
    m.d.comb += [
        rom.address.eq(pixel),
        found.eq(rom.data),
        found.in_view.eq(layout(rom.data).in_view & in_table),
    ]
    return found
