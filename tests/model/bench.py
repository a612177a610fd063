"""A host for the model's tests, and a decoder of the rows on its pins."""

from hd44780_fonts import load_font
from hd44780_parts import find_chip
from hd44780_sim.common.engine import EngineConfig
from hd44780_sim.common.pins import CL1, CL2, COM, DB, RS, RW, SEG, D, E, field
from hd44780_sim.model import ModelEngine

FONT = load_font("japanese")
# Clocks in a tick: 1, just over 1, 1.85, 2, just under 3, 3, just over 3, 22.2.
CLOCKS = [540_000, 540_001, 1_000_000, 1_080_000, 1_619_999, 1_620_000, 1_620_001, 12_000_000]


def make_config(chip="hd44780u", **options):
    return EngineConfig(find_chip(chip), FONT, **options)


class Host:
    """Drives a model, a whole byte at a time unless told to strobe, and waits for BF."""

    def __init__(self, *instructions, **options):
        self.model = ModelEngine(make_config(**options))
        self.model.run(10**7)
        self.send(*instructions)

    def strobe(self, pins):
        """Pulse E in no time, and give what was on DB."""
        self.model.set_pins(pins | E)
        answer = self.model.bus() & DB
        self.model.set_pins(pins)
        return answer

    def wait(self):
        while self.model.busy():
            self.model.run(1)

    def send(self, *strobes):
        for pins in strobes:
            self.strobe(pins)
            self.wait()

    def write(self, data):
        self.send(*(RS | byte for byte in data))

    def read(self, count=1):
        answers = []
        for _ in range(count):
            answers.append(self.strobe(RS | RW))
            self.wait()
        return bytes(answers)

    def status(self):
        return self.strobe(RW)

    @property
    def state(self):
        return self.model.state()

    def picture(self):
        """The dots on each COM line, numbered from 1, once the scan has settled."""
        self.model.run(2 * 8800)
        return dict(latched_rows(self.model.record(8800 + 1600).scan))


def latched_rows(words):
    """Each whole row as extension drivers see it: its COM line, and dots from SEG1 on."""
    chain, before = None, 0
    for word in words:
        fell = before & ~word
        if fell & CL2 and chain is not None:
            chain.append("#" if before & D else ".")
        if fell & CL1:
            if chain is not None:
                own = "".join(".#"[field(word, SEG) >> dot & 1] for dot in range(40))
                yield field(word, COM).bit_length(), own + "".join(chain[:39:-1])
            chain = []
        before = word


def cell(picture, position, lines=range(1, 9)):
    """The dots of one character position, from 0, top row first."""
    return [picture[line][5 * position : 5 * position + 5] for line in lines]
