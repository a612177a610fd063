"""The functional table, filled by watching the pins and the chip's state at each strobe."""

from collections import Counter
from itertools import product

from hd44780_sim.common.instructions import INSTRUCTIONS
from hd44780_sim.common.pins import DB, RS, RST, RW, E
from hd44780_sim.common.units import edges_by
from hd44780_sim.model import ModelEngine

_NAMES = [each.name if each.op else "00" for each in INSTRUCTIONS]
_OTHERS = {RW: "Read status", RS: "Write data", RS | RW: "Read data"}
TRANSFERS = (*dict.fromkeys(_NAMES), *_OTHERS.values())
WIDTHS, DUTIES, ENTRY_MODES, BUSY = (8, 4), (8, 11, 16), (4, 5, 6, 7), ("idle", "busy")

# The neighbours that a step must join, as cells; each is crossed in both directions.
_SEAMS = {
    ("counter, N=1", 39, 40): ("27", "40"),
    ("counter, N=1", 79, 0): ("67", "00"),
    ("counter, N=0", 79, 0): ("4F", "00"),
    ("counter, CGRAM", 63, 0): ("3F", "00"),
    ("shift, N=1", 39, 40): ("39", "40"),
    ("shift, N=1", 79, 0): ("79", "0"),
    ("shift, N=0", 79, 0): ("79", "0"),
}
_WRAPS = {
    key: f"{ring}, {start} to {end}"
    for (ring, low, high), (first, second) in _SEAMS.items()
    for key, start, end in (((ring, low, high), first, second), ((ring, high, low), second, first))
}
_MOVERS = {"counter": ("Write data", "Read data", "Shift"), "shift": ("Write data", "Shift")}

TRANSFER_BINS = list(product(TRANSFERS, WIDTHS, DUTIES, ENTRY_MODES, BUSY))
WRAP_BINS = [(wrap, mover) for wrap in _WRAPS.values() for mover in _MOVERS[wrap.split(",")[0]]]


class Table:
    """How often each bin was hit."""

    def __init__(self):
        self.hits = Counter()

    def watch(self, traffic):
        _Monitor(traffic.setup.config, self.hits).play(traffic.steps)

    def empty_bins(self):
        return [each for each in (*TRANSFER_BINS, *WRAP_BINS) if not self.hits[each]]

    def __str__(self):
        columns = list(product(WIDTHS, DUTIES, BUSY))
        lines = ["The fewest hits in any of the four entry modes, idle/busy:"]
        headings = (f"{width}-bit 1/{duty}" for width, duty, _ in columns[::2])
        lines.append(" " * 18 + "".join(f"{heading:>12}" for heading in headings))
        for name in TRANSFERS:
            fewest = [
                min(self.hits[name, width, duty, mode, busy] for mode in ENTRY_MODES)
                for width, duty, busy in columns
            ]
            pairs = zip(fewest[::2], fewest[1::2], strict=True)
            lines.append(f"{name:18}" + "".join(f"{f'{idle}/{busy}':>12}" for idle, busy in pairs))
        movers = _MOVERS["counter"]
        lines += ["", f"{'Wraps':26}" + "".join(f"{mover:>12}" for mover in movers)]
        for wrap in _WRAPS.values():
            hits = (self.hits[wrap, by] if (wrap, by) in WRAP_BINS else "-" for by in movers)
            lines.append(f"{wrap:26}" + "".join(f"{count:>12}" for count in hits))
        empty, total = self.empty_bins(), len(TRANSFER_BINS) + len(WRAP_BINS)
        lines += ["", *(f"Empty: {each}" for each in empty)]
        return "\n".join([*lines, f"{total - len(empty)} of {total} bins filled."])


class _Monitor:
    """Follows the model, which the regression holds equal to the design on this same traffic."""

    def __init__(self, config, hits):
        self._model = ModelEngine(config)
        self._clock_hz = config.clock_hz
        self._hits = hits
        self._first_half = None  # the last strobe, if it began a byte: its kind, and its nibble
        self._executing = None  # the last transfer accepted, and the state before it

    def play(self, steps):
        edge = pins = 0
        for step in steps:
            due = edges_by(step.time, self._clock_hz)
            self._model.run(due - edge)
            if step.pins & RST:
                self._first_half = self._executing = None
            elif pins & ~step.pins & E:
                self._strobe(pins)
            self._model.set_pins(step.pins)
            edge, pins = due, step.pins

    def _strobe(self, pins):
        state, busy = self._model.state(), self._model.busy()
        if self._executing and not busy:
            self._note_wraps(*self._executing, state)
            self._executing = None
        byte = self._whole_byte(pins, state, busy)
        if byte is None:
            return
        name = _OTHERS.get(pins & (RS | RW)) or _NAMES[byte]
        width = 8 if state.eight_bit else 4
        duty = 16 if state.two_lines else 11 if state.tall_font else 8
        entry_mode = 4 | state.increment << 1 | state.shift_on_write
        self._hits[name, width, duty, entry_mode, BUSY[busy]] += 1
        if not busy:
            self._executing = name, state

    def _whole_byte(self, pins, state, busy):
        """Two nibbles count as a transfer only if they are of one kind and find BF the same."""
        if state.eight_bit:
            self._first_half = None
            return pins & DB
        kind = pins & (RS | RW), busy
        first, self._first_half = self._first_half, None
        refused = busy and pins & (RS | RW) != RW
        if first and first[0] == kind and (refused or state.second_nibble):
            return first[1] | pins >> 4 & 0xF
        if not state.second_nibble:
            self._first_half = kind, pins & 0xF0
        return None

    def _note_wraps(self, name, before, after):
        lines = f"N={before.two_lines:d}"
        moves = {
            "counter": ("CGRAM" if before.in_cgram else lines, before.counter, after.counter),
            "shift": (lines, before.shift, after.shift),
        }
        for register, (ring, start, end) in moves.items():
            wrap = _WRAPS.get((f"{register}, {ring}", start, end))
            if wrap and name in _MOVERS[register]:
                self._hits[wrap, name] += 1


def table_of(runs, seed):
    """The synchronous front end takes its strobes at edges, so it is not watched."""
    table = Table()
    for run in runs:
        traffic = run.traffic(seed)
        if traffic.setup.bus == "async":
            table.watch(traffic)
    return table
