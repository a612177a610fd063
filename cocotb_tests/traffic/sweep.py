"""Every kind of transfer in every mode, once while idle and once while busy."""

from itertools import product

from hd44780_sim.common.instructions import INSTRUCTIONS
from hd44780_sim.common.pins import DB, RS, RW


def sweep(host, rng):
    host.restart()
    host.data(rng.randbytes(80))
    for width, duty, entry_mode in product((8, 4), (8, 11, 16), range(0x04, 0x08)):
        function_set = (0x30 if width == 8 else 0x20) | {8: 0x00, 11: 0x04, 16: 0x08}[duty]
        host.cmd(function_set)
        instructions = [0x00, 0x01, 0x02, entry_mode, function_set]
        for first, count in ((0x0C, 4), (0x10, 8), (0x18, 8), (0x40, 64), (0x80, 128)):
            instructions.append(first + rng.randrange(count))
        transfers = [(0, byte) for byte in instructions]
        transfers += [(RS, rng.randrange(256)), (RS | RW, DB), (RW, DB)]

        for pins, byte in transfers:
            host.cmd(entry_mode)
            host.send(pins, byte)
            is_slow = not pins and INSTRUCTIONS[byte].is_slow
            host.rest(host.config.chip.clear_ticks if is_slow else 30)
        host.send(0, 0x02)
        for transfer in transfers:
            host.send(*transfer)
        host.rest(host.config.chip.clear_ticks)
