"""What real devices show. Each maker gives the two rows of one frame, as the ROM's codes."""

from tests.wiring.traffic import GLYPHS, PHRASES

WORDS = b"Setup Volume Timer MODE Back Start STOP Level Pump Fan Alarm Heat Bank Patch Exit".split()
# As the common Russian ROM has them: Latin letters serve where they look alike.
RUSSIAN = [b"Te\xbc\xbeepa\xbfypa", b"Me\xbd\xc6", b"Bpe\xbc\xc7", b"\xa8yc\xba", b"C\xbfo\xbe"]
RUSSIAN += [
    b"\xa8p\xb8\xb3e\xbf",
    b"\xe0a\xb3\xbbe\xbd\xb8e",
    b"O\xc1\xb8\xb2\xbaa",
    b"\xa1o\xbfo\xb3",
]
BARS = [(0x20 - (0x20 >> width),) * 8 for width in range(1, 6)]
STROKES = [(7, 15, *[31] * 6), (31, 31, 31, *[0] * 5), (28, 30, *[31] * 6), (*[31] * 6, 15, 7)]
STROKES += [(*[0] * 5, 31, 31, 31), (*[31] * 6, 30, 28), (31, 31, 31, 0, 0, 0, 31, 31)]


def prose(rng):
    return rng.sample(PHRASES, 2)


def menu(rng):
    return [mark + word for mark, word in zip((b">", b" "), rng.sample(WORDS, 2), strict=True)]


def readout(rng):
    return [b"%5.2fV %5.3fA" % (30 * rng.random(), rng.random()) for _ in range(2)]


def counter(rng):
    return [b"%010d" % rng.randrange(10 ** rng.randint(1, 9)) for _ in range(2)]


def clock(rng):
    day, month, *time = (rng.randint(1, top) for top in (28, 12, 23, 59, 59))
    return [b"%02d:%02d:%02d" % (*time,), b"%02d/%02d/2031" % (day, month)]


def dump(rng):
    return [
        b"%04X " % rng.getrandbits(16) + rng.randbytes(3).hex(" ").upper().encode() for _ in "ab"
    ]


def bars(rng):
    return [b"\xff" * rng.randrange(15) + bytes([rng.randrange(5)]) for _ in range(2)]


def big_digits(rng):
    return [bytes(rng.choices([*range(7), 0x20, 0x20, 0xFF], k=15)) for _ in range(2)]


def katakana(rng):
    codes = [*range(0xB1, 0xDE), 0x20, 0x20, 0xDE, 0xDE, 0xDF, 0xB0, 0xAF, 0xAD]
    return [bytes(rng.choices(codes, k=rng.randint(5, 15))) for _ in range(2)]


def cyrillic(rng):
    return [b"%s %d" % (word, rng.randrange(99)) for word in rng.sample(RUSSIAN, 2)]


def icons(rng):
    return [bytes([rng.randrange(3)]) + b" %d%%" % rng.randrange(101) for _ in range(2)]


# Each with the custom characters that it needs.
SCREENS = dict.fromkeys((prose, menu, readout, counter, clock, dump, katakana, cyrillic), ())
SCREENS |= {bars: BARS, big_digits: STROKES, icons: GLYPHS}


def show(host, rng, frames=None, defines=True):
    """Have a host redraw one kind of screen a few times. Gives its name and the last rows."""
    make = rng.choice(list(SCREENS))
    if defines and SCREENS[make]:
        host.define(SCREENS[make], one_by_one=rng.random() < 0.5)
    manner = rng.choice(["pad", "pad", "clear", "each", "after each"])
    rows, column = rng.choice([(0, 1), (0, 1), (0, 1), (0,), (1,)]), rng.choice([0, 0, 0, 1])
    for _ in range(frames or rng.randint(1, 4)):
        texts = [text[: 16 - column] for text in make(rng)]
        if manner == "clear":
            host.write(0, 0x01)
        else:
            texts = [text.ljust(16 - column) for text in texts]
        for row in rows:
            host.marks.append(host.time)
            if manner != "clear" or row or column:
                host.write(0, 0x80 + 0x40 * row + column)
            for at, code in enumerate(texts[row], column):
                if manner == "each" and at > column:
                    host.write(0, 0x80 + 0x40 * row + at)
                host.print([code])
                if manner == "after each":
                    host.write(0, 0x81 + 0x40 * row + at)
        host.time += rng.randint(5, 30) * 10**9
    return f"{make.__name__} {manner}", [
        (b" " * column + texts[row]) * (row in rows) for row in (0, 1)
    ]
