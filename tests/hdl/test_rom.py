import random

import pytest
from amaranth.sim import Simulator

from hd44780_hdl.core.rom import Rom


@pytest.mark.parametrize(
    ("count", "stuck_high", "varying"),
    [(3, 0, 0b11111), (300, 0b00100, 0b10011), (256, 0b01000, 0b00001), (256, 0b10101, 0)],
)
def test_every_word_comes_back_whichever_bits_are_constant(count, stuck_high, varying):
    chance = random.Random(count)
    words = [stuck_high | chance.randrange(32) & varying for _ in range(count)]
    rom, seen = Rom(width=5, words=words), []

    async def read_all(context):
        for address in range(count):
            context.set(rom.address, address)
            await (context.tick() if varying else context.delay(1e-6))
            seen.append(context.get(rom.data))

    simulator = Simulator(rom)
    simulator.add_clock(1e-6, if_exists=True)
    simulator.add_testbench(read_all)
    simulator.run()
    assert seen == words
