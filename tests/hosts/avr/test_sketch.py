"""Which files make a sketch, and compiling and running it."""

import pytest

from hd44780_sim.common.errors import InputError
from hd44780_sim.hosts.avr import sketch_signs
from hd44780_sim.hosts.avr.debug_info import plain_name
from hd44780_sim.hosts.avr.sketch import sketch_files

EMPTY = "void setup() {}\nvoid loop() {}\n"


def save(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("Clock", "Clock.ino tab.ino other.cpp src/deep.c"),
        ("Clock/tab.ino", "Clock.ino tab.ino other.cpp src/deep.c"),
        ("Downloads/one.ino", "one.ino own.cpp own.h"),
        ("Downloads/two.ino", "two.ino"),
    ],
)
def test_the_files_of_a_sketch(tmp_path, given, expected):
    beside = ("tab.ino", "other.cpp", "src/deep.c", "notes.txt")
    save(tmp_path / "Clock", {"Clock.ino": EMPTY, **dict.fromkeys(beside, "")})
    loose = {"one.ino": f'#include "own.h"\n{EMPTY}', "two.ino": EMPTY}
    save(tmp_path / "Downloads", loose | dict.fromkeys(("own.h", "own.cpp", "stranger.c"), ""))
    main, *others = sketch_files(tmp_path / given, given)
    names = [str(file.relative_to(main.parent)) for file in others]
    assert (main.name, sorted(names)) == (expected.split()[0], sorted(expected.split()[1:]))


def test_a_folder_must_hold_one_sketch(tmp_path):
    with pytest.raises(InputError, match="no sketch with"):
        sketch_files(tmp_path, "here")
    save(tmp_path, {"one.ino": EMPTY, "two.ino": EMPTY})
    with pytest.raises(InputError, match=r"several sketches \(one.ino, two.ino\)"):
        sketch_files(tmp_path, "here")


@pytest.mark.parametrize(
    ("symbol", "name"),
    [("_ZN3Lcd4sendEhh.part.0", "Lcd::send"), ("_Z4showPKc", "show"), ("_ZN3LcdC2Ev", "Lcd::Lcd")],
)
def test_plain_names(symbol, name):
    assert plain_name(symbol) == name


@pytest.mark.parametrize("board", ["uno", "mega"])
def test_a_sketch_on_wire(arduino, run_file, examples, board):
    outcome = run_file(examples / "arduino" / "LostLetter", "--board", board, "--at", "0.3s")
    assert (outcome.status, outcome.text[0]) == (1, "ello, world!")
    assert outcome.report["findings"][0]["message"].endswith("from setup (LostLetter.ino:31).")


@pytest.mark.parametrize("where", ["sketchbook", "option"])
def test_libraries_are_found_and_cited(arduino, run_file, examples, tmp_path, monkeypatch, where):
    driver = (examples / "arduino" / "Keypad" / "Keypad.ino").read_text()
    driver = driver.replace("void setup", "void begin").replace("void loop", "void unused")
    library = tmp_path / ("Arduino/libraries" if where == "sketchbook" else "my libs") / "Tiny"
    header = "#include <Arduino.h>\nvoid begin(); void send(bool, uint8_t);\n"
    save(library, {"Tiny.h": header, "Tiny.cpp": f'#include "Tiny.h"\n{driver}'})
    sketch = tmp_path / "Down loads" / "my sketch (1).INO"
    sketch.parent.mkdir()
    text = "#include <Tiny.h>\r\nvoid setup() {\r\n begin();\r\n send(0, 2);\r\n send(1, 'x');\r\n}"
    sketch.write_text(f"{text}\r\nvoid loop() {{}}", "utf-8-sig")
    monkeypatch.setattr("pathlib.Path.home", lambda: tmp_path)
    options = ["--libraries", str(library)] * (where == "option")
    outcome = run_file(sketch, "--at", "0.4s", "--clock", "8MHz", *options)
    assert outcome.text[0] == "Press a button"
    message = outcome.report["findings"][0]["message"]
    assert "from send (Tiny.cpp:" in message and message.endswith("(my sketch (1).INO:5).")
    assert list(sketch.parent.iterdir()) == [sketch]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("void setup() {\n  oops();\n}\nvoid loop() {}", "does not compile:\n  bad one.ino:2:"),
        (f"#include <Nowhere.h>\n{EMPTY}", "needs Nowhere.h, which is in no library"),
        ("void setup() { Serial.init(); }\nvoid loop() {}", "another library of the same name"),
        ("void setup() {}", "undefined reference to `loop'"),
    ],
)
def test_a_sketch_that_does_not_compile(arduino, run_file, tmp_path, text, message):
    save(tmp_path, {"bad one.ino": text})
    outcome = run_file(tmp_path / "bad one.ino")
    assert outcome.status == 2 and message in outcome.printed
    assert "hd44780-" not in outcome.printed


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("LiquidCrystal lcd(12, 11, 22, 23, 24, 25);", "pin 22"),
        (
            "#define RS 48\nconst int en = 3, d4 = 4;\nLiquidCrystal a(RS, en, d4, 5, 6, 7);",
            "pin 48",
        ),
        ("hd44780_pinIO lcd(A8, A9, 2, 3, 4, 5);", "pin A8"),
        (
            "// LiquidCrystal lcd(22, 24, 26, 28, 30, 32);\nLiquidCrystal lcd(8, 9, 4, 5, 6, 19);",
            None,
        ),
        ("#if BIG\n#define RS 22\n#else\n#define RS 8\n#endif\nLcd lcd(RS, 9, 4, 5, 6, 7);", None),
        ("#if BIG\nLcd lcd(22, 9, 4, 5, 6, 7);\n#else\nLcd lcd(8, 9, 4, 5, 6, 7);\n#endif", None),
        ("LiquidCrystal_I2C lcd(39, 2, 1, 0, 4, 5, 6, 7);", None),
    ],
)
def test_pins_that_only_a_mega_has(tmp_path, text, sign):
    save(tmp_path, {"a.ino": text})
    assert sketch_signs.beyond_an_uno(sketch_signs.declared_pins([tmp_path / "a.ino"])) == (
        sign and f"uses {sign}"
    )


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("int n = A8;", [], "uses A8, so it was built for a Mega"),
        ("struct Lcd { Lcd(...) {} }; Lcd lcd(22, 9, 4, 5, 6, 7);", [], "uses pin 22, so it was"),
        ("struct Lcd { Lcd(...) {} }; Lcd lcd(22, 9, 4, 5, 6, 7);", ["--board=uno"], "Uno lacks"),
    ],
)
@pytest.mark.slow
def test_a_sketch_for_the_mega_is_built_for_it(arduino, run_file, tmp_path, text, options, note):
    says = "void setup() { Serial.begin(9600); Serial.println(NUM_DIGITAL_PINS); }\nvoid loop() {}"
    save(tmp_path, {"a.ino": f"{text}\n{says}"})
    printed = run_file(tmp_path / "a.ino", "--at", "0.1s", *options).printed
    assert note in printed and f"Serial: {20 if options else 70}" in printed
