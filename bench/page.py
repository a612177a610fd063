"""What `--html` writes: its size, and how fast Chromium opens and scrubs it."""

import random
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from .figures import Figure
from .measuring import HD44780, REPEATS, process_cost

if TYPE_CHECKING:
    from playwright.sync_api import Browser, CDPSession

INSTRUCTIONS = 100_000
MOVES = 200
SMOOTH_MS = 33  # thirty moves a second
_TO_ITS_END = ("--at", "600s")  # or it is stopped for making too many calls
_WORDS = ("Temp", "Fan", "Load", "Up", "Volts", "Rain", "Wind", "Pump", "Door", "Speed")

# One sweep of the slider. Each move is drawn, and gets a frame, before the next.
_SCRUB = """async moves => {
  const [slider, { body }] = [document.getElementById("slider"), document];
  for (let move = 0; move < moves; move++) {
    slider.value = (move * slider.max) / moves;
    slider.dispatchEvent(new Event("input"));
    do await new Promise(requestAnimationFrame); while (body.ariaBusy === "true");
  }
}"""
_NOTE_OPENING = """new MutationObserver(() => {
  if (document.body?.ariaBusy === "false") window.opened ??= performance.now();
}).observe(document, { attributes: true, subtree: true })"""


class Viewing(NamedTuple):
    """In CPU time, which a busy machine does not lengthen; but for `wall_seconds`."""

    seconds_to_open: float
    wall_seconds: float
    ms_a_move: float


def _traffic(count: int) -> Iterator[tuple[int, int]]:
    """RS and a byte: readings that never repeat, all over the display, and an animated glyph."""

    def endless() -> Iterator[tuple[int, int]]:
        chance = random.Random(0)
        while True:
            for address in (0x00, 0x40, 0x14, 0x54):
                line = f"{chance.choice(_WORDS):<6}{chance.uniform(-999, 9999):12.3f} \0"
                yield from [(0, 0x80 | address), *((1, code) for code in line.encode())]
            yield from [(0, 0x40), *((1, chance.randrange(32)) for _ in range(8))]

    return islice(endless(), count)


def script(path: Path, count: int) -> Path:
    steps = (f"{('cmd', 'data')[rs]} {byte:02X}\n" for rs, byte in _traffic(count))
    path.write_text(f"bus 4\ninit\ncmd 0F\n{''.join(steps)}")
    return path


def backpack_program(path: Path, count: int) -> Path:
    """Six messages for each instruction, as the usual Python drivers send, at uneven times."""
    path.write_text(
        "import random, smbus, time\n"
        "bus, chance = smbus.SMBus(1), random.Random(0)\n"
        "def nibble(port):\n"
        "    for enable in (0, 4, 0):\n"
        "        bus.write_byte(0x27, port | enable | 8)\n"
        "        time.sleep(chance.randrange(50, 120) / 1e6)\n"
        "for port in (0x30, 0x30, 0x30, 0x20, 0x20, 0x80, 0x00, 0xC0):\n"
        "    time.sleep(0.05)\n"
        "    nibble(port)\n"
        f"traffic = bytes.fromhex({bytes(chain(*_traffic(count))).hex()!r})\n"
        "for rs, byte in zip(traffic[::2], traffic[1::2]):\n"
        "    nibble(byte & 0xF0 | rs)\n"
        "    nibble(byte << 4 & 0xF0 | rs)\n"
    )
    return path


def viewing(browser: "Browser", path: Path) -> Viewing:
    """Opening counts all the threads of the page's process, and a move its main thread."""
    from .browser import drawn

    def once(moves: int) -> Viewing:
        with browser.new_page(viewport={"width": 1280, "height": 1000}) as page:
            page.add_init_script(_NOTE_OPENING)
            page.goto(path.as_uri())
            wall = drawn(page).evaluate("opened") / 1000
            session = page.context.new_cdp_session(page)
            session.send("Performance.enable", {"timeDomain": "threadTicks"})
            opened = _metrics(session)
            page.evaluate(_SCRUB, moves)
            scrubbed = _metrics(session)["TaskDuration"] - opened["TaskDuration"]
        return Viewing(opened["ProcessTime"], wall, 1000 * scrubbed / max(moves, 1))

    return min(once(0) for _ in range(REPEATS))._replace(ms_a_move=once(MOVES).ms_a_move)


def _metrics(session: "CDPSession") -> dict[str, float]:
    metrics = session.send("Performance.getMetrics")["metrics"]
    return {each["name"]: each["value"] for each in metrics}


def figures(scratch: Path) -> Iterator[Figure]:
    from .browser import chromium

    short, long = scratch / "short.html", scratch / "long.html"
    _, megabytes = process_cost([*HD44780, "show", "Hello", "--html", short], 1)
    yield Figure("A short run's page", short.stat().st_size / 1e3, "kB", 500, False, megabytes)
    runs: dict[str, list[str | Path]] = {
        "a script": ["replay", script(scratch / "a.lcd", INSTRUCTIONS)],
        "a backpack": ["run", backpack_program(scratch / "a.py", INSTRUCTIONS), *_TO_ITS_END],
    }
    for name, words in runs.items():
        _, megabytes = process_cost([*HD44780, *words, "--module", "20x4", "--html", long], 1)
        if "<dt>Left out" in long.read_text("utf-8"):
            raise SystemExit(f"the page for {name} does not hold the whole run")
        with chromium() as browser:
            small, large = viewing(browser, short), viewing(browser, long)
        work = f"Page of {INSTRUCTIONS:,} instructions from {name}"
        yield Figure(work, long.stat().st_size / 1e6, "MB", 10, False, megabytes)
        work = (
            f"Opening it ({large.wall_seconds / small.wall_seconds:.1f} × a short one's wall time)"
        )
        yield Figure(work, large.seconds_to_open, "s of CPU", 2, False, megabytes)
        work = f"Moving its slider ({large.ms_a_move / small.ms_a_move:.1f} × a short one's)"
        yield Figure(work, large.ms_a_move, "ms of CPU", SMOOTH_MS, False, megabytes)
