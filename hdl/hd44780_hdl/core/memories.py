"""The RAMs and the character generator, as a pair, for each target."""

from amaranth import Module, Value
from amaranth.lib import wiring

from hd44780_fonts import Font

from .address_counter import AddressCounter
from .asic_glyphs import RomCharacterGenerator
from .asic_ram import FlipFlopRam
from .glyphs import CharacterGenerator
from .ram import DisplayRam

Pair = tuple[wiring.Component, wiring.Component]


def for_fpga(
    m: Module, font: Font, cgram: bytes, counter: AddressCounter, data: Value, *, text_port: bool
) -> Pair:
    """Block RAM is free there, so the font's blocks keep a copy of CGRAM for the scan."""
    ram = DisplayRam(cgram=cgram, text_port=text_port)
    glyphs = CharacterGenerator(font=font, cgram=cgram)
    m.d.comb += [
        glyphs.write.eq(ram.stores & counter.place.in_cgram),
        glyphs.write_address.eq(counter.address),
        glyphs.write_dots.eq(data),
    ]
    return ram, glyphs


def for_asic(m: Module, font: Font, awake: Value, *, text_port: bool) -> Pair:
    ram = FlipFlopRam(text_port=text_port)
    glyphs = RomCharacterGenerator(font=font)
    m.d.comb += [
        ram.awake.eq(awake),
        ram.glyph_address.eq(glyphs.cgram_address),
        glyphs.cgram_dots.eq(ram.glyph_dots),
    ]
    return ram, glyphs
