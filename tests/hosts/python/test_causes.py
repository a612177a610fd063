"""The rules that name the usual causes of complaints about programs."""

import pytest

from hd44780_sim import Display

NIBBLES = """
    import time
    from RPi import GPIO
    GPIO.setmode(GPIO.BCM); GPIO.setup([22, 17, 25, 24, 23, 18], GPIO.OUT)
    def strobe(nibble, rs=0):
        GPIO.output([22, 25, 24, 23, 18], [rs, *(nibble >> bit & 1 for bit in range(4))])
        GPIO.output(17, 1); GPIO.output(17, 0)
    for nibble in (3, 3, 3, 2, 2, 8, 0, 12):
        strobe(nibble); time.sleep(0.005)
"""


@pytest.mark.parametrize(
    ("wait", "rules"),
    [
        ("time.sleep(1e-6)", {"host-slack"}),
        ("time.sleep(40e-6)", set()),
        ("end = time.monotonic() + 60e-6\n while time.monotonic() < end: GPIO.input(17)", set()),
        ("pass", {"busy-write"}),
    ],
)
def test_slack(run, wait, rules):
    body = f"for code in b'Hello':\n strobe(code >> 4, 1); strobe(code & 15, 1)\n {wait}"
    outcome = run(NIBBLES, body, options="--pins rs=22,e=17,d4=25,d5=24,d6=23,d7=18")
    assert outcome.rules & {"host-slack", "busy-write"} == rules
    assert (outcome.text[0] == "Hello") == (rules != {"busy-write"})


@pytest.mark.parametrize(("guard", "rules"), [("threading.Lock()", 0), ("nullcontext()", 1)])
def test_threads_are_named_only_if_they_interleave(run_with_lcd, guard, rules):
    outcome = run_with_lcd(f"""
        import threading
        from contextlib import nullcontext
        guard = {guard}
        def write(text):
            for _ in range(3):
                with guard:
                    show(text)
                time.sleep(0.01)
        for name in ("clock", "weather"):
            threading.Thread(target=write, args=[name], name=name).start()
    """)
    assert outcome.rules == ({"interleaved-threads"} if rules else set())
    for finding in outcome.report["findings"]:
        assert "'clock'" in finding["message"] and "'weather'" in finding["message"]


@pytest.mark.parametrize(
    ("writes", "size"),
    [
        ({0x00: "a", 0x14: "third"}, "20x4"),
        ({0x00: "a", 0x5A: "middle"}, "20x4"),
        ({0x00: "a", 0x10: "third row", 0x50: "fourth"}, "16x4"),
        ({0x00: "a".ljust(20), 0x40: "b".ljust(20)}, "20x2"),
        ({0x00: "a", 0x51: "end"}, "20x2"),
        ({0x00: "a".ljust(40), 0x40: "b".ljust(40)}, "40x2"),
        ({0x00: "a line of twenty, so", 0x40: "short"}, None),
        ({0x00: "of a 24x2, stepping.", 0x15: "on"}, None),
        ({0x00: "a line that is much too long for the glass"}, None),
        ({0x00: "a", 0x14: "to be scrolled in", -0x68: ""}, None),
    ],
)
def test_the_size_that_a_program_wants(run_with_lcd, writes, size):
    body = f"""
        for address, text in {writes}.items():
            lcd.command(0x80 + address)
            for letter in text:
                lcd._send_data(ord(letter))
    """
    findings = run_with_lcd(body).report["findings"]
    advice = [each["message"].split()[-1] for each in findings if each["rule"] == "module-size"]
    assert advice == ([size] if size else [])
    if size:
        assert len(findings) == 1
        assert "module-size" not in run_with_lcd(body, options=f"--module {size}").rules


def test_two_sizes_that_fit_are_both_offered(run_with_lcd):
    body = """
        for address in (0x00, 0x40, 0x10, 0x50):
            lcd.command(0x80 + address)
            lcd._send_data(0x41)
    """
    (finding,) = run_with_lcd(body).report["findings"]
    assert finding["message"].endswith("--module 16x4 or --module 20x2")
    (finding,) = run_with_lcd(body, options="--module 8x2").report["findings"]
    assert "this module is an 8x2" in finding["message"]


def encoding_hint(codes, font="japanese"):
    lcd = Display(font=font)
    lcd.init()
    lcd.write(codes)
    return next((each.message for each in lcd.findings if each.rule == "text-encoding"), None)


@pytest.mark.parametrize(
    ("text", "encoding", "cure"),
    [
        ("21.5°C", "latin-1", "° at DF"),
        ("21.5°C", "utf-8", "° at DF"),
        ("90°", "latin-1", "° at DF"),
        ("Bär", "latin-1", "ä at E1"),
        ("Größe", "latin-1", "ö at EF"),
        ("über", "utf-8", "ü at F5"),
        ("España", "latin-1", "ñ at EE"),
        ("5 µs", "latin-1", "µ at E4"),
        ("café", "latin-1", "no é"),
        ("5 €", "utf-8", "no €"),
        ("Привет", "utf-8", "no П"),
    ],
)
def test_text_in_another_encoding(text, encoding, cure):
    message = encoding_hint(text.encode(encoding))
    assert cure in message and encoding.upper() in message.upper()


@pytest.mark.parametrize(
    "text",
    [
        *("ｺﾝﾆﾁﾊ", "ﾃｰﾌﾞﾙ 2", "ﾂｰ", "ｺｰﾋｰ 1ｶｯﾌﾟ", "ﾒﾆｭｰ1", "USBｷｰ", "ﾃｽﾄOK", "LEDｵﾝ"),
        *(
            "21.5°C",
            "Temp°C",
            "Bär",
            "10kΩ",
            "5µs",
            "µSv",
            "100円",
            "Load█",
            "Straße",
            "2πr",
            "a÷b",
        ),
        *("1ｰ2", "ｱ ｲ ｳ", "ﾃｽﾄ", "ABCｱ", "Newﾃ", "keyﾄ", "ﾃｽ1"),
    ],
)
def test_the_roms_own_characters_get_no_hint(text):
    assert encoding_hint(text) is None


def test_a_european_rom_takes_latin1_but_not_utf8():
    assert encoding_hint("21°C café".encode("latin-1"), "a02") is None
    assert "° at B0" in encoding_hint("21°C".encode(), "a02")
