"""Projects as people have them: PlatformIO, C++, C in many folders, and the wrong processor."""

from pathlib import Path

import pytest

DRIVER = Path(__file__).with_name("lcd.h").read_text()
EMPTY = "void setup() {}\nvoid loop() {}\n"
UNO = "[env:uno]\nplatform = atmelavr\nboard = uno\nframework = arduino\n"


@pytest.fixture
def project(avr_gcc, tmp_path):
    def project(files):
        for name, text in files.items():
            (tmp_path / "my project" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "my project" / name).write_text(text)
        return tmp_path / "my project"

    return project


def test_a_platformio_project(arduino, project, run_file):
    settings = """
[env]
framework = arduino ; for all
[common]
flags = -D COUNT=3 -Iextra
[env:esp]
platform = espressif32
board = esp32dev
[env:small]
platform = atmelavr
board = pro8MHzatmega328
build_flags = ${common.flags}
  -Wall
"""
    main = """
        #include <Arduino.h>
        #include <Greeter.h>
        #include <Fetched.h>
        #include "lcd.h"
        #include "more.h"
        int other();
        void setup() { start(); print(greeting()); number(COUNT + MORE + FETCHED + other()); number(F_CPU / 1000); }
        void loop() {}
    """  # noqa: E501
    folder = project(
        {
            "platformio.ini": settings,
            "src/main.cpp": main,
            "src/deep/other.cpp": "int other() { return 4000; }",
            "include/lcd.h": DRIVER,
            "extra/more.h": "#define MORE 20",
            "lib/Greeter/src/Greeter.h": "const char *greeting();",
            "lib/Greeter/src/words.cpp": 'const char *greeting() { return "Hi "; }',
            ".pio/libdeps/small/A library/Fetched.h": "#define FETCHED 100",
        }
    )
    outcome = run_file(folder / "src/main.cpp", "--at", "0.2s")
    assert (outcome.text[0], outcome.rules) == ("Hi 4123 8000", set())


def test_a_platformio_project_without_arduino(project, run_file):
    main = '#include "lcd.h"\nint main(void) { start(); print("Bare "); number(RAMEND); }'
    settings = "[env:a]\nplatform = atmelavr\nboard = ATmega16\nboard_build.f_cpu = 4000000L"
    folder = project({"platformio.ini": settings, "src/main.c": main, "include/lcd.h": DRIVER})
    for path in (folder, folder / "platformio.ini"):
        assert run_file(path).text[0] == "Bare 1119"
    assert run_file(folder, "--html", str(folder / "platformio.ini")).status == 2
    project(
        {
            "platformio.ini": settings.rpartition("\n")[0],
            "src/main.c": main.replace("RAMEND", "F_CPU / 1000"),
        }
    )
    assert run_file(folder).text[0] == "Bare 16000"
    project({"apart.c": main.replace("Bare", "Apart")})
    assert run_file(folder / "apart.c").text[0].startswith("Apart")


def test_plain_cpp(project, run_file):
    main = '#include "lcd.h"\nstruct Lcd { Lcd() { start(); print("Classy"); } } lcd;'
    main += "auto nothing = nullptr; int main() {}"
    assert run_file(project({"main.cpp": main, "lcd.h": DRIVER}) / "main.cpp").text[0] == "Classy"


def test_c_in_many_folders_as_written_on_windows(project, run_file):
    main = "#include <avr\\io.h>\n#include <SHOW.H>\nint main(void) { show(COUNT); }"
    show = '#include "lcd.h"\nvoid show(int n) { start(); print("Count "); number(n + RAMEND); }'
    files = {"APP/main.c": main, "inc/show.h": "void show(int);", "HAL/LCD/program.c": show}
    makefile = "# MCU = atmega8\nMCU = atmega32\nF_CPU = 8000000\nCFLAGS = -DCOUNT=10000 -Wall"
    folder = project(files | {"HAL/LCD/lcd.h": DRIVER, "Makefile": makefile})
    outcome = run_file(folder)
    assert (outcome.text[0], outcome.rules) == ("Count 12143", set())
    assert "taken to run" not in outcome.printed
    for name in ("inc/show.h", "HAL/LCD/lcd.h", "HAL/LCD/program.c", "Makefile"):
        before = (folder / name).read_text()
        assert run_file(folder, "--html", str(folder / name)).status == 2
        assert (folder / name).read_text() == before


@pytest.mark.parametrize(
    "recipe",
    [
        {"Debug/APP/subdir.mk": "\tavr-gcc -O0 -mmcu=atmega16 -DF_CPU=4000000UL -c"},
        {".settings/de.innot.avreclipse.core.prefs": "ClockFrequency=4000000\nMCUType=atmega16"},
        {"Makefile": "# As an old Mac saves it\rMCU = atmega16\rF_CPU = 4000000\r"},
        {"a.aps": "<PART>atmega16</PART><OPTIONSFORALL>-Wall -DF_CPU=4000000UL"},
        {"make.sh": "avr-gcc -mmcu=atmega16", "inc/clock.h": "#undef F_CPU\n#define F_CPU 4e6"},
    ],
)
def test_the_chip_and_its_clock_are_as_the_ide_has_them(project, run_file, recipe):
    main = '#include <clock.h>\n#include "lcd.h"\nint main() { start(); number(RAMEND); '
    main += 'number(F_CPU / 1000);\n#ifndef __OPTIMIZE__\nprint("O0");\n#endif\n}'
    files = {"APP/main.c": main, "APP/lcd.h": DRIVER, "inc/clock.h": ""} | recipe
    outcome = run_file(project({f"board/{name}": text for name, text in files.items()}))
    assert outcome.text[0] == "1119 4000" + " O0" * ("-O0" in str(recipe))
    assert "taken to run" not in outcome.printed


@pytest.mark.parametrize(
    "habit",
    [
        "typedef enum { A } E8; void f(uint8_t); void f(E8 e) {}",
        "void pause(int n) { _delay_ms(n); }",
        "#include <avr/pgmspace.h>\nconst prog_char a[] = {1};",
        "SIGNAL(SIG_OVERFLOW0) {}",
        "#include <xc.h>",
        '#include "../../LIB/bit_math.h"',
    ],
)
def test_c_that_needs_its_own_tools_habits(project, run_file, habit):
    main = f'#include "../hal/lcd.h"\n{habit}\nint main() {{ start(); print("Hello, world!"); }}'
    folder = project({"a/main.c": main, "hal/lcd.h": DRIVER, "lib/BIT_Math.h": ""})
    assert run_file(folder / "a", "--board", "atmega32").text[0] == "Hello, world!"


def test_empty_delay_loops_are_kept_unless_a_makefile_optimises(project, run_file):
    driver = DRIVER.replace("_delay_us(60);", "for (int n = 0; n < 200; n++);")
    main = '#include "lcd.h"\nint main() { start(); print("Hello, world!"); }'
    outcome = run_file(project({"main.c": main, "lcd.h": driver}))
    assert outcome.text[0] == "Hello, world!" and "with -O0" in outcome.printed
    assert "busy-write" in run_file(project({"Makefile": "CFLAGS = -Os"})).rules


def test_of_several_programs_the_one_with_the_display_is_run(project, run_file):
    main = '#include "../lcd.h"\nint main() { start(); print("Hello, world!"); }'
    files = {"panel/main.c": main, "tests/main.c": main, "motor/main.c": "int main() {}"}
    outcome = run_file(project(files | {"lcd.h": DRIVER + "typedef int lcd;"}))
    assert outcome.text[0] == "Hello, world!" and "panel/main.c was run" in outcome.printed


def test_a_sketch_saved_as_c(arduino, project, run_file):
    sketch = '#include "lcd.h"\nvoid setup() { hi(); }\nvoid loop() { delay(9); }\n'
    sketch += 'void hi() { start(); print(String("Hello, world!").c_str()); }'
    outcome = run_file(project({"code.c": sketch, "lcd.h": DRIVER}), "--at=0.2s")
    assert outcome.text[0] == "Hello, world!"


def test_a_hex_files_chip_is_found_whatever_compiled_it(build, as_hex, run_file):
    start_up = r"""asm(".section .vectors\n jmp 1f\n1: clr r1\n ldi r30, 0x5F\n out 0x3D, r30\n"
        "ldi r30, 8\n out 0x3E, r30\n jmp main\n .text");"""
    body = "start(); for (char c = 'A'; c < 'N'; c++) send(RS, c); for (;;);"
    elf = build(body, start_up, mcu="atmega32", hz=10**6, flags=["-nostartfiles"])
    assert run_file(as_hex(elf)).text[0] == "ABCDEFGHIJKLM"


@pytest.mark.parametrize(
    ("sign", "mcu"),
    [
        ("DDRA = 0;", "atmega32"),
        ("*(volatile uint8_t *)0x3A = 0;", "atmega32"),
        ("*(uint8_t *)0x3A = 0;", "atmega32"),
        ("ADCSRA = _BV(ADFR);", "atmega8"),
        ("DDRL = 0;", "atmega2560"),
    ],
)
def test_the_chip_is_found_from_its_registers(project, run_file, sign, mcu):
    main = f'#include "lcd.h"\nint main(void) {{ {sign} start(); print("Hello, world!"); }}'
    outcome = run_file(project({"main.c": main, "lcd.h": DRIVER}))
    assert outcome.text[0] == "Hello, world!" and f"built for the {mcu};" in outcome.printed


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (
            {"platformio.ini": "[env:a]\nplatform = ststm32\nboard = bluepill"},
            "'bluepill' (ststm32)",
        ),
        ({"platformio.ini": "board = uno"}, "cannot read platformio.ini"),
        ({"platformio.ini": UNO}, "has no program in src"),
        ({"a.c": "int main() {}", "b.c": "int main() {}"}, "several programs (a.c, b.c)"),
        ({"notes.txt": ""}, "no sketch and no C program"),
        ({"a.c": '#include "stm32f1xx_hal.h"\nint main() {}'}, "written for an STM32"),
        ({"a.c": "int main() { USICR = 0; }", "Makefile": "MCU = attiny85"}, "for the attiny85"),
        ({"a.c": "#include <avr/io.h>\nint main() { DDRG = ETIMSK; }"}, "for the atmega128"),
        ({"a.c": "#include <xc.h>\nint main() { TRISB = 0; }"}, "for a PIC"),
        ({"a.c": "#include <REG51.H>\nvoid main() {}"}, "for an 8051"),
        ({"a.cpp": "#include <iostream>\nint main() {}"}, "for a computer"),
        ({"a.ino": f"#include <Blynk.h>\n#include <ESP8266WiFi.h>\n{EMPTY}"}, "for an ESP32"),
        ({"a.c": "#include <mega16.h>\nvoid main() {}"}, "for CodeVisionAVR; run its .hex"),
        ({"a.ino": f"int rs = D2;\n{EMPTY}"}, "for an ESP32 or ESP8266"),
        ({"a.ino": f"int rs = PB11;\n{EMPTY}"}, "for an STM32"),
        ({"a.ino": f"#ifdef ESP32\n#include <WiFi.h>\n#endif\n#include <No.h>\n{EMPTY}"}, "No.h"),
    ],
)
def test_one_sentence_says_why_not(arduino, project, run_file, files, words):
    outcome = run_file(project(files))
    assert outcome.status == 2 and words in outcome.printed and outcome.printed.count("\n") == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "bulk",
    [
        "volatile char a[3000]; int f() { return a[millis()]; }",
        "const char a[20000] PROGMEM = {1}, b[20000] PROGMEM = {2};\n"
        "int f() { return pgm_read_byte(a + millis()) + pgm_read_byte(b + millis()); }",
    ],
)
def test_a_sketch_that_is_too_big_for_an_uno(arduino, project, run_file, bulk):
    folder = project({"a.ino": f"{bulk}\nvoid setup() {{ PORTB = f(); }}\nvoid loop() {{}}"})
    printed = run_file(folder, "--board", "uno").printed
    assert printed.endswith("is too big for the Uno's memory; try --board mega\n")
    assert "too big for an Uno, so it was built for a Mega" in run_file(folder, "--at=0.1s").printed


def library(folder, name, text):
    """It waits only 1.8 ms after Clear."""
    code = f'void greet() {{ start(); send(0, 1); _delay_ms(1.8); print("{text}"); }}'
    return {
        f"{folder}/{name}.h": '#include "arduino.h"\nvoid greet();',
        f"{folder}/{name}.cpp": f'#include "lcd.h"\n{code}',
        f"{folder}/lcd.h": DRIVER,
    }


@pytest.mark.parametrize(("name", "given"), [("Tiny", "forks/my-fork"), ("EEPROM", "forks")])
def test_a_chosen_library_wins_over_one_with_the_headers_name(
    arduino, project, run_file, monkeypatch, name, given
):
    sketch = f"#include <{name}.h>\nvoid setup() {{ greet(); }}\nvoid loop() {{}}"
    folder = project(
        library("book/libraries/Tiny", "Tiny", "Installed")
        | library("forks/my-fork", name, "My own fork")
        | {"work/a/a.ino": sketch}
    )
    monkeypatch.setenv("ARDUINO_DIRECTORIES_USER", str(folder / "book"))
    command = folder / "work/a", "--at=0.2s", "--libraries", str(folder / given)
    outcome = run_file(*command)
    assert (outcome.text[0], outcome.rules) == ("My own fork", {"library-timing"})
    assert outcome.report["findings"][0]["message"].startswith(f"The {name} library")
    assert run_file(*command, "--html", str(folder / "forks/my-fork/lcd.h")).status == 2
    assert (folder / "forks/my-fork/lcd.h").read_text() == DRIVER


@pytest.mark.parametrize(
    ("call", "fork"),
    [
        ("lcd.begin();", "fdebrabander/"),
        ("lcd.init();", "johnrickman/"),
        ("lcd.begin(3, POSITIVE);", "fmalpartida/"),
        ("lcd.other();", "another library"),
    ],
)
def test_the_i2c_library_that_a_sketch_is_for_is_named(arduino, project, run_file, call, fork):
    header = "class LiquidCrystal_I2C { public: void begin(int, int); } lcd;"
    sketch = f'#include "i2c.h"\nvoid setup() {{ {call} }}\nvoid loop() {{}}'
    assert f"may be for {fork}" in run_file(project({"a.ino": sketch, "i2c.h": header})).printed


def test_a_library_beside_the_sketchs_folder_is_found(arduino, project, run_file):
    sketch = "#include <Tiny.h>\nvoid setup() { greet(); }\nvoid loop() {}"
    folder = project(library("Tiny-master", "Tiny", "Bundled") | {"a/a.ino": sketch})
    outcome = run_file(folder / "a", "--at=0.2s")
    assert outcome.text[0] == "Bundled" and "Tiny-master." in outcome.printed


def test_the_users_own_haste_stays_a_warning_with_no_note_on_fuses(arduino, project, run_file):
    setup = 'nibble(0, 3); start(); send(0, 1); _delay_ms(1.8); print("Mine");'
    sketch = f'#include "lcd.h"\nvoid setup() {{ {setup} }}\nvoid loop() {{}}'
    outcome = run_file(project({"a.ino": sketch, "lcd.h": DRIVER}), "--at=0.2s")
    assert outcome.rules == {"slow-oscillator"} and "fuses" not in outcome.printed


def test_a_sketchs_hex_file_gets_the_hint_too(run_file, build, as_hex):
    core = r'asm volatile("sei\n in r24,0x24\n ori r24,2\n out 0x24,r24" ::: "r24");'
    hasty = 'start(); send(0, 1); _delay_ms(1.8); print("Hello");'
    assert run_file(as_hex(build(core + hasty))).rules == {"library-timing"}
    assert run_file(as_hex(build(hasty))).rules == {"slow-oscillator"}


def test_what_the_linker_lacks_comes_from_the_nearest_file(project, run_file):
    show = '#include "lcd.h"\nvoid show(void) { start(); print("%s"); }'
    files = {"apps/a.c": show % "Stranger", "src/deep/er/b.c": show % "Its own", "lcd.h": DRIVER}
    folder = project(files | {"src/main.c": "void show(void); int main() { show(); }"})
    outcome = run_file(folder / "src")
    assert outcome.text[0] == "Its own" and "built with" not in outcome.printed
    project({"src/deep/er/c.c": show % "A rival"})
    assert "with src/deep/er/b.c. To use src/deep/er/c.c" in run_file(folder / "src").printed
    assert run_file(folder / "src/main.c", str(folder / "src/deep/er/c.c")).text[0] == "A rival"


def test_assembler_variables_and_listed_handlers_are_built(project, run_file):
    main = """#include "lcd.h"
        char seven(void); extern const char word[]; volatile char ticks;
        int main() { TCCR0B = TIMSK0 = 1; sei(); while (!ticks); cli();
            start(); print(word); number(seven()); }"""
    tick = "#include <avr/interrupt.h>\nextern char ticks; ISR(TIMER0_OVF_vect) { ticks = 1; }"
    files = {"main.c": main, "lcd.h": DRIVER, "tick.c": tick, "spare.c": tick}
    files |= {"a.S": ".global seven\nseven: ldi r24, 7\nret", "b.c": 'const char word[] = "Is ";'}
    assert run_file(project(files | {"Makefile": "SRC = main.c tick.c"})).text[0] == "Is 7"


def test_the_first_environment_that_builds_is_run(project, run_file):
    settings = """
[env]
platform = atmelavr
build_src_filter = +<*> -<old/>
[env:small]
board = 328p8m
[env:big]
board = megaADK
"""
    main = '#include "lcd.h"\nint main() { DDRL = 0; start(); print("At "); number(F_CPU / 1000); }'
    files = {"src/main.c": main, "src/old/main.c": "oops", "src/lcd.h": DRIVER}
    outcome = run_file(project(files | {"platformio.ini": settings}))
    assert outcome.text[0] == "At 16000" and "the environment big." in outcome.printed
    assert run_file(project({"src/main.c": main.replace("DDRL", "DDRC")})).text[0] == "At 8000"
