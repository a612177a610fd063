"""A panel's table as a program in ROM, and the machine that runs it."""

import enum
from collections.abc import Iterator
from math import ceil

from amaranth import Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out
from amaranth.utils import ceil_log2

from ..core.rom import Rom
from .layout import Layout
from .spi import word_layout
from .tables import Panel, Pause, Script

_RESET = Pause(2)  # the SSD1322 wants the most: 1 ms for its regulator, and then 100 µs
_BETWEEN_FRAMES = Pause(0.02)


class Action(enum.IntEnum):
    COMMAND = 0  # send the step's byte with D/C low
    DATA = 1  # send it with D/C high
    PAUSE = 2  # with CS high, for 2 ** byte clocks
    FRAME = 3  # send pixels until the sweep's last


_STEP = data.StructLayout({"byte": 8, "action": Action})
_Step = tuple[Action, int]


def _steps(script: Script, panel: Panel, clock_hz: int) -> Iterator[_Step]:
    for entry in script:
        if isinstance(entry, Pause):
            yield Action.PAUSE, ceil_log2(ceil(entry.milliseconds * clock_hz / 1000))
        else:
            command, *parameters = bytes.fromhex(entry)
            yield Action.COMMAND, command
            action = Action.DATA if panel.parameters_are_data else Action.COMMAND
            yield from ((action, byte) for byte in parameters)


def frame_steps(panel: Panel, layout: Layout, clock_hz: int) -> list[_Step]:
    """What repeats. CS rises and the window is set anew, so a lost bit spoils only one frame."""
    script = (_BETWEEN_FRAMES, *panel.window(layout.columns, layout.rows))
    return [*_steps(script, panel, clock_hz), (Action.FRAME, 0)]


class Sequencer(wiring.Component):
    """Resets the panel, starts it, fills it, switches it on, and then sends frames for ever.

    pixels, is_last (in): a pixel, and whether it ends the frame.
    words, deselect (out): to an `SpiSender`.
    """

    def __init__(self, *, panel: Panel, layout: Layout, clock_hz: int) -> None:
        whole = panel.window(range(panel.width), range(panel.height))
        once = [
            *_steps((_RESET, *panel.start_up, *whole), panel, clock_hz),
            (Action.FRAME, 0),
            *_steps((panel.switch_on,), panel, clock_hz),
        ]
        self._program, self._loop = once + frame_steps(panel, layout, clock_hz), len(once)
        super().__init__(
            {
                "pixels": In(stream.Signature(panel.pixel_bits)),
                "is_last": In(1),
                "words": Out(stream.Signature(word_layout(panel.pixel_bits))),
                "deselect": Out(1),
                "res_n": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        words = [_STEP.const({"action": a, "byte": b}).as_bits() for a, b in self._program]
        m.submodules.steps = steps = Rom(width=_STEP.size, words=words)
        step = _STEP(steps.data)
        number = Signal(range(len(words)))
        fetched = Signal()
        done = Signal()
        m.d.comb += steps.address.eq(number)
        m.d.sync += fetched.eq(~done)
        with m.If(done):
            m.d.sync += [
                number.eq(Mux(number == len(words) - 1, self._loop, number + 1)),
                self.res_n.eq(1),  # the first step is the reset's pause
            ]

        longest = max(byte for action, byte in self._program if action is Action.PAUSE)
        timer = Signal(longest + 1)
        timed_out = Signal()
        m.d.sync += [
            timer.eq(Mux(self.deselect, timer + 1, 0)),
            timed_out.eq(self.deselect & timer.bit_select(step.byte[: ceil_log2(len(timer))], 1)),
        ]

        pixels, word = self.pixels, self.words.payload
        is_pause = step.action == Action.PAUSE
        is_frame = step.action == Action.FRAME
        pixel_bits = pixels.payload.shift_left(len(word.bits) - len(pixels.payload))
        m.d.comb += [
            word.bits.eq(Mux(is_frame, pixel_bits, step.byte.shift_left(len(word.bits) - 8))),
            word.dc.eq(step.action != Action.COMMAND),
            word.is_pixel.eq(is_frame),
            self.words.valid.eq(fetched & ~is_pause & (~is_frame | pixels.valid)),
            self.deselect.eq(fetched & is_pause),
            pixels.ready.eq(is_frame & self.words.ready),
            done.eq(self.deselect & timed_out | self.words.ready & (~is_frame | self.is_last)),
        ]
        return m
