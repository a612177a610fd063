"""The controller on Wishbone, from docs/soc-and-asic.md."""

from typing import Any

from hd44780_parts import Module, find_module

from ..common.pins import SCAN_OUTPUTS
from .controller import Model
from .pins import Pins

_CONTROL, _EVENTS, _TEXT = 4, 5, 0x200
_CHANGED, _LOST = 1, 2


class WishboneModel(Pins):
    """Like `Model`, with the arguments and ports of `hd44780_hdl.WishboneController`."""

    def __init__(self, *, module: str | Module = "16x2", **settings: Any) -> None:
        glass = module if isinstance(module, Module) else find_module(str(module))
        if settings.get("wake") == 4:
            raise ValueError("Wishbone carries whole bytes, so wake must be 8 or None, not 4")
        usual = {"chip": glass.chip, "font": glass.font, "wake_lines": 2 if glass.two_lines else 1}
        settings = usual | settings
        self._chips = [
            Model(**settings, bus="sync", text_port=glass) for _ in range(glass.controllers)
        ]
        super().__init__(rst=1, wb_cyc=1, wb_stb=1, wb_we=1, wb_adr=10, wb_sel=4, wb_dat_w=32)
        self._inputs["wb_sel"] = 0b1111
        self._reset()

    def _reset(self) -> None:
        self._waits, self._events = True, 0
        self._access: tuple[int, int | None] | None = None  # its word, and any byte to write
        self._is_ending = False
        self._answer: int | None = None

    def _pass_edges(self, clocks: int) -> None:
        for _ in range(clocks):
            access, self._access, self._answer = self._access, None, None
            answer = self._use_register(*access) if access else 0
            self._events |= _CHANGED * any(chip.text_changed for chip in self._chips)
            asks = self.wb_cyc and self.wb_stb
            strobed = self._start() if asks and not access and not self._is_ending else None
            row, column = divmod(self.wb_adr % _TEXT, 0x80)
            for chip in self._chips:
                chip.set(rst=self.rst, text_row=row, text_column=column)
                chip.step()
                chip.e = chip is strobed and not self.rst
            if access and access[0] >= _TEXT:
                answer = self._chips[0 if access[0] < _TEXT + 0x100 else -1].text_code
            self._is_ending, self._answer = bool(access), answer if access and asks else None
            if self.rst:
                self._reset()

    def _chip_at(self, word: int) -> Model | None:
        return self._chips[word // 2] if word // 2 < len(self._chips) else None

    def _start(self) -> Model | None:
        """Begin an access, unless it must wait. Give the chip that it strobes, if any."""
        word, byte = self.wb_adr, self.wb_dat_w & 0xFF if self.wb_we and self.wb_sel & 1 else None
        chip, is_data = self._chip_at(word), word % 2
        is_transfer = byte is not None or (is_data and not self.wb_we)
        if chip and is_transfer and chip.busy:
            if self._waits:
                return None
            self._events, is_transfer = self._events | _LOST, False
        self._access = word, byte
        if chip:
            is_function_set = not is_data and 0x20 <= (byte or 0) < 0x40
            chip.set(rs=is_data, rw=byte is None, db_i=(byte or 0) | 0x10 * is_function_set)
        return chip if is_transfer else None

    def _use_register(self, word: int, byte: int | None) -> int:
        chip = self._chip_at(word)
        answer = chip.db_o if chip else {_CONTROL: self._waits, _EVENTS: self._events}.get(word, 0)
        if byte is not None and word == _CONTROL:
            self._waits = bool(byte & 1)
        if byte is not None and word == _EVENTS:
            self._events &= ~byte
        return int(answer)

    def _work_out(self) -> dict[str, int]:
        answer = self._answer if self.wb_cyc and self.wb_stb else None
        outputs = {"wb_dat_r": answer or 0, "wb_ack": int(answer is not None)}
        outputs["irq"] = self._events & _CHANGED
        for name, mask in SCAN_OUTPUTS.items():
            levels = (getattr(chip, name) for chip in self._chips)
            outputs[name] = sum(level << n * mask.bit_count() for n, level in enumerate(levels))
        return outputs
