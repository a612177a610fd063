"""The waveform that a failure leaves: the host's pins, the design's and the model's."""

from vcd import VCDWriter

from hd44780_sim.common.pins import BUS_OUTPUTS, DB, RS, RST, RW, SCAN_OUTPUTS, E, field
from hd44780_sim.common.units import edge_time, edges_by
from hd44780_sim.model import ModelEngine

_CLOCKS_BEFORE, _CLOCKS_AFTER = 5000, 50
_INPUTS = {"rst": RST, "e": E, "rs": RS, "rw": RW, "db_i": DB}


def _changes(traffic, design, first, last):
    """Time, scope, names and word for everything from edge `first` to edge `last`.

    Outputs are as sampled after each edge, so a read's answer shows at the edge after E rises.
    """
    clock_hz = traffic.setup.clock_hz
    model, edge = ModelEngine(traffic.setup.config), 0
    for step in traffic.steps:
        due = edges_by(step.time, clock_hz)
        skipped = max(min(due, first - 1) - edge, 0)
        model.run(skipped)
        edge += skipped
        for bus, scan in zip(*model.record(min(due, last) - edge), strict=True):
            ours = design.bus[edge], design.scan[edge]
            edge += 1
            time = edge_time(edge, clock_hz)
            yield time, "bench", {"edge": (1 << 32) - 1}, edge
            for scope, words in (("design", ours), ("model", (bus, scan))):
                yield time, scope, BUS_OUTPUTS, words[0]
                yield time, scope, SCAN_OUTPUTS, words[1]
        if due > last:
            return
        model.set_pins(step.pins)
        yield max(step.time, edge_time(first - 1, clock_hz)), "host", _INPUTS, step.pins


def write_waveform(path, traffic, design, edge):
    """Write the clocks around `edge`. `design` is the design's samples from power-on."""
    first, last = max(edge - _CLOCKS_BEFORE, 1), min(edge + _CLOCKS_AFTER, len(design.scan))
    changes = list(_changes(traffic, design, first, last))
    start = edge_time(first - 1, traffic.setup.clock_hz)
    with path.open("w") as file, VCDWriter(file, timescale="1 ps", init_timestamp=start) as vcd:
        masks = {(scope, name): names[name] for _, scope, names, _ in changes for name in names}
        variables = {
            key: vcd.register_var(*key, "wire", size=mask.bit_count())
            for key, mask in masks.items()
        }
        for time, scope, names, word in changes:
            for name, mask in names.items():
                vcd.change(variables[scope, name], time, field(word, mask))
