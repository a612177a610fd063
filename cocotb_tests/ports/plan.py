"""Which builds the regression runs, and the steps for each."""

from ..traffic.setups import NOISE, Setup
from .bench import Build
from .stimuli import controller, every_glyph, for_controller, rude, rude_master

_QUICK = Setup("hd44780u", "japanese", quick_start=True)
_AWAKE = Setup("st7066u", "european", wake=4)
_SYNC = Setup("splc780d", "japanese", 1_700_000, bus="sync", wake=8)
_FILTERED = Setup("ks0066u", "a02", 48_000_000, 12_000_000, "filtered", quick_start=True)


def _rude(setup, clocks=25_000, **options):
    build = controller(setup, **options)
    return build, lambda: rude(build, setup, clocks)


def _glyphs(setup):
    build = controller(setup, target="asic")
    return build, lambda: for_controller(build, every_glyph(setup), None)


def _wishbone(clocks=15_000, **options):
    build = Build("WishboneController", {"clock_hz": 540_000, "quick_start": True} | options)
    return build, lambda: rude_master(build, clocks)


RUNS = {
    "text-20x4": _rude(_QUICK, text_port="20x4", ready_port=True),
    "text-16x1": _rude(_AWAKE, text_port="16x1"),
    "text-80x1-paused": _rude(_QUICK, text_port="80x1", clock_enable=True),
    "text-40x4-paused": _rude(_SYNC, text_port="40x4", clock_enable=True),
    "filtered-paused": _rude(_FILTERED, clock_enable=True),
    "asic": _rude(Setup("hd44780u", "japanese"), 60_000, target="asic"),
    "asic-awake": _rude(_AWAKE, target="asic", text_port="16x2", clock_enable=True),
    "asic-filtered": _rude(_FILTERED, target="asic"),
    "asic-glyphs": _glyphs(Setup("hd44780u", NOISE, bus="sync", quick_start=True)),
    "wishbone": _wishbone(module="20x4"),
    "wishbone-40x4": _wishbone(module="40x4", wake=8),
    "wishbone-asic": _wishbone(5_000, module="16x2", clock_hz=1_000_000, target="asic"),
}
