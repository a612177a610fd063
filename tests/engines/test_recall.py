"""What an engine recalls of its scan is what a recording would have held."""

import random

import pytest

from hd44780_fonts import load_font
from hd44780_parts import find_module
from hd44780_sim.common.engine import RECALL_CLOCKS, EngineConfig
from hd44780_sim.common.pins import RS, E
from hd44780_sim.engines.rtl import RtlEngine
from hd44780_sim.model import ModelEngine


@pytest.mark.parametrize("engine", [ModelEngine, RtlEngine])
def test_recall_gives_what_record_did(engine):
    module, chance = find_module("16x2"), random.Random(0)
    config = EngineConfig(module.chip, load_font(module.font))
    recalling, recording = engine(config), ModelEngine(config)
    scan = recording.record(0).scan
    for _ in range(4000):
        clocks = chance.choice([20, 21, 25, 30] * 20 + [900, 5000])
        recalling.run(clocks)
        scan += recording.record(clocks).scan
        if chance.random() < 0.05:
            count = min(chance.choice([1, 400, RECALL_CLOCKS]), len(scan))
            assert recalling.recall(count) == scan[-count:]
        pins = chance.choice([RS | chance.randrange(256)] * 20 + [1, 0x0F, 0x18, 0x30, 0x34, 0x38])
        for each in (recalling, recording):
            each.set_pins(pins | E)
            each.set_pins(pins)
