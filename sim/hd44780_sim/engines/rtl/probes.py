"""Where the design keeps its state, so that the engine can read it."""

from ...common.engine import ChipState

# The design keeps each cell at its two-line address, and CGRAM in the same way from 80.
LINE_1, LINE_2 = slice(0x00, 0x28), slice(0x40, 0x68)
CGRAM_1, CGRAM_2 = slice(0x80, 0xA8), slice(0xC0, 0xD8)
RAM_BYTES = 256

_RAM = "ram.memory"
_BUSY = "bus.busy"
_REGISTERS = {
    "counter": "address_counter.place__cell",
    "in_cgram": "address_counter.place__in_cgram",
    "shift": "address_counter.shift",
    "data_register": "data_register.data",
    "four_bit": "bus.register.four_bit",
    "second_nibble": "bus.register.second_nibble",
    "two_lines": "decoder.mode__two_lines",
    "tall_font": "decoder.mode__tall_font",
    "display_on": "decoder.mode__display_on",
    "cursor_on": "decoder.mode__cursor_on",
    "blink_on": "decoder.mode__blink_on",
    "increment": "decoder.mode__increment",
    "shift_on_write": "decoder.mode__shift_on_write",
}
STATE_BYTES = RAM_BYTES + len(_REGISTERS)


def _mangled(path: str) -> str:
    return path.replace("__", "___05F").replace(".", "__DOT__")


def verilator_config() -> str:
    """Tells Verilator not to optimise these signals away."""
    lines = ["`verilator_config"]
    for path in (_RAM, _BUSY, *_REGISTERS.values()):
        module, _, signal = path.rpartition(".")
        module = f"hd44780_{module.replace('.', '_')}"
        # Older Verilators match a name in its C++ spelling.
        for name in dict.fromkeys([signal, _mangled(signal)]):
            lines.append(f'public_flat_rd -module "{module}" -var "{name}"')
    return "\n".join(lines) + "\n"


def cpp_source() -> str:
    """`chip_busy`, and `chip_state`, which fills a buffer for `parse_state`."""

    def member(path: str) -> str:
        return f"chip->top.rootp->hd44780__DOT__{_mangled(path)}"

    registers = "".join(f"    *out++ = {member(path)};\n" for path in _REGISTERS.values())
    return (
        f"EXPORT bool chip_busy(const Chip* chip) {{ return {member(_BUSY)}; }}\n"
        "EXPORT void chip_state(const Chip* chip, uint8_t* out) {\n"
        f"    for (int i = 0; i < {RAM_BYTES}; i++) *out++ = {member(_RAM)}[i];\n"
        f"{registers}}}\n"
    )


def _cell_number(address: int) -> int:
    return address if address < LINE_2.start else address - LINE_2.start + LINE_1.stop


def parse_state(raw: bytes) -> ChipState:
    values = dict(zip(_REGISTERS, raw[RAM_BYTES:], strict=True))
    return ChipState(
        ddram=raw[LINE_1] + raw[LINE_2],
        cgram=raw[CGRAM_1] + raw[CGRAM_2],
        counter=_cell_number(values.pop("counter")),
        shift=_cell_number(values.pop("shift")),
        data_register=values.pop("data_register"),
        eight_bit=not values.pop("four_bit"),
        **{flag: bool(value) for flag, value in values.items()},
    )
