"""The waveforms: levels, decoded bytes, zoom, and intervals against their limits."""

import pytest

from hd44780_sim.common.pins import RS, RST, E
from hd44780_sim.common.units import MS, NS, US
from tests.recordings.files.rig import FOUR, HELLO, traffic, vcd_text

pytestmark = pytest.mark.slow

NAMES_WIDTH = 46


def lane(viewer, name):
    """The texts on the lane of that name, from left to right."""
    labels = viewer.labels()
    (y,) = [y for text, x, y in labels if (text, x) == (name, 0)]
    return [text for text, x, at in sorted(labels, key=lambda at: at[1]) if x and abs(at - y) < 5]


@pytest.fixture
def capture(make, tmp_path):
    def capture(changes, names=FOUR, *words):
        (tmp_path / "a.vcd").write_text(vcd_text(changes, names))
        return make("replay", "a.vcd", *words)

    return capture


def test_one_transfer_shows_its_nibbles_and_its_byte(capture, view):
    viewer = view(capture(traffic()))
    viewer.overhear()
    viewer.click("#places button")
    viewer.click("#zoom-transfer")
    assert lane(viewer, "Byte") == ["48 'H' at 00"]
    assert lane(viewer, "DB7-4")[-2:] == ["4", "8"]


def test_a_trace_is_high_where_its_pin_is(capture, view):
    changes = traffic()
    rise, fall = [time for time, pins in changes if pins & E][-1], changes[-2][0]
    viewer = view(capture(changes))
    viewer.overhear()
    viewer.go(f"t=0ms&view={(rise - (fall - rise)) // NS}ns,{4 * (fall - rise) // NS}ns")
    (y,) = [y for text, _, y in viewer.labels() if text == "E"]
    blue = viewer.pixels("#waves")[int(y) - 6, NAMES_WIDTH:]
    high = (blue == (0x15, 0x60, 0xD4)).all(1).nonzero()[0] / len(blue)
    assert (high.min(), high.max()) == pytest.approx((0.25, 0.5), abs=0.01)


def test_a_short_pulse_is_drawn_against_the_datasheet(capture, view):
    changes = traffic()
    last_rise = max(at for at, (_, pins) in enumerate(changes) if pins & E)
    changes[last_rise] = (changes[last_rise + 1][0] - 101 * NS, changes[last_rise][1])
    made = capture(changes)
    assert [finding["rule"] for finding in made.report["findings"]] == ["enable-width"]
    viewer = view(made)
    viewer.overhear()
    viewer.click(".finding a")
    labels = {text: y for text, _, y in viewer.labels()}
    pixels, widths = viewer.pixels("#waves"), []
    red, green = (0xCF, 0x22, 0x2E), (0x17, 0x80, 0x3D)
    for label, colour in {"measured 101 ns": red, "datasheet: at least 230 ns": green}.items():
        ends = (pixels[int(labels[label]) + 5] == colour).all(1).nonzero()[0]
        widths.append(ends.max() - ends.min())
    assert widths[0] / widths[1] == pytest.approx(101 / 230, abs=0.01)


def test_zoom_and_drag_move_the_view_and_a_click_moves_the_moment(capture, view):
    viewer = view(capture(traffic()), "#t=9ms&view=8ms,4ms")
    viewer.click("#zoom-in")
    assert viewer.text("#span") == "2 ms across"
    viewer.press("-")
    box, mouse = viewer.page.locator("#waves").bounding_box(), viewer.page.mouse
    left, quarter, y = box["x"] + NAMES_WIDTH, (box["width"] - NAMES_WIDTH) / 4, box["y"] + 50
    mouse.move(left + 2 * quarter, y)
    mouse.down()
    mouse.move(left + quarter, y)
    mouse.up()
    assert viewer.ms == 9
    mouse.click(left + quarter, y)
    assert viewer.ms == pytest.approx(10, abs=0.02)


def test_a_backpack_s_bytes_stand_above_the_pins(make, tmp_path, view):
    ports = [
        pins & 0xF0 | bool(pins & RS) | bool(pins & E) << 2 | light
        for light, script in ((8, HELLO), (0, 'bus 4\ntext "!"'))
        for _, pins in traffic(script)
    ]
    levels = []  # SCL is bit 0, and SDA bit 1
    for port in ports:
        bits = [int(bit) << 1 for bit in f"{0x27:07b}00{port:08b}0"]
        levels += [3] * 2000 + [1, 0, *(sda | scl for sda in bits for scl in (0, 1, 0)), 0, 1, 3]
    changes = [(at * 3 * US, now) for at, now in enumerate(levels) if now != levels[at - 1]]
    (tmp_path / "a.vcd").write_text(vcd_text([(0, 3), *changes], {"SCL": 1, "SDA": 2}))
    made = make("replay", "a.vcd")
    viewer = view(made)
    viewer.overhear()
    assert viewer.dots(light=False) == made.report["dots"]
    viewer.click("#places button")
    assert "#" in viewer.dots(light=True)[0]
    viewer.go(f"t=0ms&view={viewer.ms - 0.2:.3f}ms,0.3ms")
    assert lane(viewer, "I²C") == ["0x27 write", "89"]
    assert [text for text, x, _ in viewer.labels() if not x][:3] == ["I²C", "Byte", "RS"]


def test_polls_that_get_one_answer_are_one_line(capture, view):
    made = capture(traffic("bus 4\ninit\ndata 41" + "\nread status" * 40 + "\ndata 42"))
    viewer = view(made)
    viewer.page.fill("#filter", "status")
    assert viewer.texts("#log .meaning") == ["busy, address 7F (40 times)"]  # as recorded
    viewer.click("#log-rows > div")
    viewer.click("#zoom-transfer")
    assert float(viewer.text("#span").removesuffix(" ms across")) > 40 * 0.1


def test_a_reset_is_a_step_and_blanks_the_display(capture, view):
    changes = traffic()
    end, pins = changes[-1]
    changes += [(end + MS, pins | RST), (end + 2 * MS, pins), (end + 90 * MS, pins)]
    viewer = view(capture(changes, {**FOUR, "rst": RST}, "--pins", "rst=rst"))
    viewer.press("ArrowLeft")
    assert viewer.line == "reset -- Reset by rst" and "#" not in "".join(viewer.dots())
    viewer.press("ArrowLeft")
    assert "#" in viewer.dots()[0]


def extremes(viewer, name):
    """Whether the trace of that name reaches its high level anywhere, and its low one."""
    (y,) = [int(y) for text, x, y in viewer.labels() if (text, x) == (name, 0)]
    pixels = viewer.pixels("#waves")[:, NAMES_WIDTH:]
    is_line = ((pixels == (0x39, 0x42, 0x4E)) | (pixels == (0x08, 0x7F, 0x8C))).all(2)
    return bool(is_line[y - 6].any()), bool(is_line[y + 6].any())


@pytest.mark.parametrize("across", ["600ns", "20us"])
def test_the_data_lines_have_the_chip_s_answer_and_no_false_spike(across, script, view):
    viewer = view(script("init; data 41 then 15us; read status; read status; data 42"))
    viewer.overhear()
    viewer.page.fill("#filter", "status")
    for line, meaning, levels in ((1, "busy", (True, False)), (2, "ready", (False, True))):
        viewer.click(f"#log-rows > div:nth-child({line})")
        assert meaning in viewer.line
        viewer.go(f"view={viewer.ms * 1e6 - 250:.0f}ns,{across}")
        assert extremes(viewer, "DB7") == levels
    viewer.click("#log-rows > div:nth-child(2)")
    viewer.go(f"view={viewer.ms + 0.05}ms,0.1ms")  # from Z to the write of 42
    assert extremes(viewer, "DB7") == (False, True)


def test_the_busy_flag_falls_within_a_long_read(make, tmp_path, view):
    (tmp_path / "p.py").write_text(
        "import time, RPi.GPIO as G\n"
        "G.setmode(G.BCM); G.setup([2, 3, 4], G.OUT, initial=0)\n"
        "G.setup(list(range(10, 18)), G.OUT, initial=0); time.sleep(0.1)\n"
        "G.output(10, 1); G.output(4, 1); G.output(4, 0)\n"
        "G.setup(list(range(10, 18)), G.IN); G.output(3, 1); G.output(4, 1)\n"
        "time.sleep(0.003); G.input(17); G.output(4, 0)\n"
    )
    pins = "rs=2,rw=3,e=4," + ",".join(f"d{line}={10 + line}" for line in range(8))
    viewer = view(make("run", "p.py", "--pins", pins))
    viewer.overhear()
    viewer.page.fill("#filter", "clear")
    viewer.click("#log-rows > div")
    cleared = viewer.ms
    for after, levels in ((1.3, (True, False)), (1.45, (True, True)), (1.6, (False, True))):
        viewer.go(f"view={cleared + after}ms,0.1ms")
        assert extremes(viewer, "DB7") == levels


def test_a_transfer_that_ends_beyond_the_view_is_in_the_byte_lane(script, view):
    viewer = view(script('bus 4; init; text "abc"'))
    viewer.overhear()
    viewer.click("#places button")
    viewer.go(f"view={viewer.ms * 1e6 - 900:.0f}ns,700ns")
    assert lane(viewer, "Byte") == ["61 'a' at 00"]


@pytest.mark.parametrize("start", [1_700_000_000 * 10**12, 10**22])
def test_a_capture_whose_times_are_dates_has_its_page_and_its_vcd(start, capture, replay, view):
    made = capture([(start + time, pins) for time, pins in traffic()], FOUR, "--vcd", "b.vcd")
    assert replay("b.vcd", "--json").report["rows"] == made.report["rows"]
    viewer = view(made)
    viewer.press("ArrowLeft", "ArrowLeft")
    assert viewer.line == "data 72 'r' at 45"
