"""Maps the ASIC target to a cell library, gives its area and speed, and runs it from X."""

import sys
from pathlib import Path

from hd44780_sim.common.errors import ToolError

from . import flow, gates


def main():
    folder = Path("build/asic").absolute()
    folder.mkdir(parents=True, exist_ok=True)
    mapped = flow.map_to_cells(gates.verilog(), folder)
    print("OSU 0.18 um standard cells, before layout. Nothing has been made in silicon.")
    print(f"{sum(mapped.cells.values()):,} cells, of which {mapped.flip_flops:,} are flip-flops")
    print(f"{mapped.area_um2 / 1e6:.3f} mm2 of cells")
    period = flow.shortest_period_ns(folder)
    print(f"clk: {period:.2f} ns ({1e3 / period:.0f} MHz), with an ideal clock and no wires")
    print(f"gate-level lockstep from X: {gates.clocks_in_lockstep(mapped, folder):,} clocks agree")
    print(f"The netlist and the reports are in {folder}")


try:
    main()
except (ToolError, AssertionError) as error:
    sys.exit(f"asic: {error}")
