"""Restarts, hangs, waits and taken pins: each is named, and what only resembles one is not."""

import re
import subprocess

import pytest

from hd44780_sim.hosts.avr.boards import CHIPS

HELLO = 'start(); print("Hello, world!");'
TICK = "TCCR1B = 1; TIMSK1 = 1;"
FLAG = "volatile char flag; ISR(TIMER1_OVF_vect) { flag = 1; }"


def message(outcome, rule):
    assert outcome.status == 1 and outcome.report["findings"][0]["rule"] == rule
    return outcome.report["findings"][0]["message"]


@pytest.mark.parametrize(
    ("mcu", "enabling", "vector"),
    [
        ("atmega328p", "TCCR2B = 7; TIMSK2 = 1;", "TIMER2_OVF"),
        ("atmega328p", "ADCSRA = 0xCF;", "ADC"),
        ("atmega2560", "TCCR4B = 1; TIMSK4 = 1;", "TIMER4_OVF"),
        ("atmega2560", "UCSR3B = 0x28;", "USART3_UDRE"),
        ("atmega8", "TCCR0 = 3; TIMSK = 1;", "TIMER0_OVF"),
        ("atmega16", "OCR0 = 99; TCCR0 = 3; TIMSK = 2;", "TIMER0_COMP"),
        ("atmega32", "OCR1B = 99; TCCR1B = 3; TIMSK = 8;", "TIMER1_COMPB"),
    ],
)
def test_an_interrupt_without_a_handler(run_c, mcu, enabling, vector):
    body = f"{HELLO}\n{enabling}\nsei(); for (;;);"
    said = message(run_c(body, options="--at 0.3s --clock 16MHz", mcu=mcu), "restart")
    assert f"Write ISR({vector}_vect)" in said and said.endswith("main (main.c:3).")


@pytest.mark.parametrize("board", CHIPS, ids=lambda board: board.mcu)
def test_vectors_have_avr_libcs_names(avr_gcc, board):
    command = ["avr-gcc", f"-mmcu={board.mcu}", "-E", "-dM", "-include", "avr/io.h", "-"]
    macros = subprocess.run(command, input="", capture_output=True, text=True).stdout
    numbers = dict(re.findall(r"define (\w+_vect) _VECTOR\((\d+)\)", macros))
    count = len(board.vectors.split())
    assert [int(numbers[board.vector(n + 1)]) for n in range(count)] == [*range(1, count + 1)]
    assert count >= len(numbers) - 1


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("void (*volatile f)(void) = 0; f();", "jumped to address 0"),
        ('asm volatile("jmp 0");', "jumped to address 0"),
        (r'asm volatile("push r1\n push r1\n ret");', "returned to address 0"),
        ("wdt_enable(WDTO_120MS); _delay_ms(900);", "watchdog ran out"),
        ('wdt_enable(WDTO_15MS); print("."); for (;;);', "watchdog ran out"),
    ],
)
def test_other_restarts(run_c, body, cause):
    assert cause in message(run_c(f"{HELLO}\n{body}", options="--at 0.33s"), "restart")


@pytest.mark.parametrize(
    "body", ["wdt_enable(WDTO_15MS); _delay_ms(900);", "wdt_enable(WDTO_120MS); for (;;);"]
)
def test_a_restart_on_purpose_is_a_note(run_c, body):
    outcome = run_c(f"if (MCUSR != 1) return 0; {HELLO} {body}")
    assert not outcome.rules and "as was meant" in outcome.printed


@pytest.mark.parametrize(
    ("body", "before", "words"),
    [
        (f"{TICK}\nwhile (!flag);", FLAG, "with interrupts off, so TIMER1_OVF_vect can never run"),
        (f"{TICK}\nwhile (!flag) _delay_ms(70);", FLAG, "with interrupts off.*(main.c:3)"),
        (
            f"{TICK} sei(); for (;;);",
            "volatile char flag; ISR(TIMER1_OVF_vect) { while (!flag); }",
            "in an interrupt handler.*from ISR(TIMER1_OVF_vect)",
        ),
        (f"{TICK} sei(); for (;;);", "ISR(TIMER1_OVF_vect) { for (;;); }", "interrupt handler"),
    ],
)
def test_a_hang(run_c, body, before, words):
    said = message(run_c(f"{HELLO} {body}", before), "hang")
    assert all(part in said for part in words.split(".*"))


@pytest.mark.parametrize(
    "body",
    [
        "_delay_ms(5000);",
        "for (volatile long n = 0; n >= 0; n++);",
        "for (;;);",
        "TCCR2B = 0; while (!flag && !(TIFR2 & 1));",
        "sei(); while (flag < 2);",
        "for (char n = 0; n < 99 && !flag; n++) _delay_ms(20);",
        "while (flag < 2) { sei(); _delay_us(1); cli(); _delay_ms(3); }",
        "while (flag < 2) { _delay_ms(12); SREG = 0x80; _delay_us(1); SREG = 0; }",
    ],
)
def test_a_long_wait_is_no_hang(run_c, body):
    assert run_c(f"{HELLO} {TICK} {body}", FLAG, "--at 0.3s").status == 0


def test_waiting_on_a_pin_is_noted_until_the_user_sets_it(build, run_file):
    elf = build(f'{HELLO}\nwhile (!(PIND & 4)); print("!");')
    said = run_file(elf, "--at", "0.3s").printed
    assert "watches pin 2, where nothing" in said and "(main.c:3). --press 2@1s" in said
    assert "watches" not in run_file(elf, "--at", "0.3s", "--press", "2@0.2s").printed


def test_a_slow_wait_on_a_pin_is_noted(run_c):
    assert "watches pin 2" in run_c(f"{HELLO} while (!(PIND & 4)) _delay_ms(200);").printed


def test_the_call_that_never_returns_is_named(run_c):
    before = "volatile char ready; void await(void) { while (!ready) _delay_ms(30); }"
    said = run_c(f"{HELLO}\nawait();", before, "--at 1s").printed
    assert re.search(r"nothing since 13.*its time in await .*from main \(main.c:3\)", said)
    assert "its time in" not in run_c(f"{HELLO} for (;;) _delay_ms(9);", options="--at 1s").printed


def test_a_display_that_is_drawn_every_second_is_not_stuck(run_c):
    before = 'void show(void) { for (;;) { print("."); _delay_ms(1000); } }'
    assert "its time in" not in run_c(f"{HELLO} show();", before, "--at 4s").printed


def test_a_return_from_beyond_the_ram_is_a_crash(run_c):
    outcome = run_c(f'{HELLO}\nSP = RAMEND + 99; asm volatile("ret");')
    assert "its stack is destroyed" in outcome.printed and "(main.c:3)" in outcome.printed


def test_pins_that_are_not_made_outputs(run_c):
    driver = on_port("B", 0, 1, "D4")
    said = run_c(HELLO, driver.replace("DDRD |= 15", "DDRD |= 1")).printed
    assert "writes to pin 5, 6, 7 without making it an output" in said
    spare = "for (char n = 0; n < 9; n++) PORTC ^= 1;"
    assert "an output" not in run_c(f"{spare} {HELLO}", driver).printed


def test_pwm_is_not_taken_for_a_bus(run_c):
    body = "DDRB = 14; OCR1A = 9; OCR1B = OCR2A = 99; TCCR1A = 0xA1; TCCR2A = 0x83; "
    said = run_c(f"{body} TCCR1B = TCCR2B = 2; _delay_ms(9);").printed
    assert "did not use the display" in said and "drives" not in said


def test_a_pin_that_is_polled_between_writes_is_noted(run_c):
    body = f"{HELLO} for (;;) send(0, PIND & 4 ? 0x80 : 0xC0);"
    assert "watches pin 2," in run_c(body, options="--at 0.2s").printed


def test_an_interrupts_pin_is_noted(run_c):
    said = run_c(f"{HELLO} EICRA = 8; EIMSK = 2; for (;;);", options="--at 0.2s").printed
    assert "watches pin 3," in said


@pytest.mark.parametrize("before", ["", "DDRC = 6; DDRC = 0;"])
def test_no_pin_is_named_for_a_shift_by_a_variable(run_c, before):
    loop = r"in r24, 6\n rjmp 2f\n 1: lsr r24\n 2: dec r25\n brpl 1b\n andi r24, 1"
    body = f'{HELLO} {before} for (;;) asm volatile("ldi r25, 2\\n {loop}");'
    assert "watches port C," in run_c(body, options="--at 0.2s").printed


def test_a_keypad_is_not_answered_as_if_it_were_the_module(run_c):
    scan = "for (;;) { PORTC = 0x2F; if (~PINC & 15) send(RS, '!'); PORTC = 0x1F; GPIOR0 = PINC; }"
    body = f"DDRC = 0x3F; PORTC = 0x3F; DDRC = 0x30; start(); {scan}"
    outcome = run_c(body, on_port("B", 0, 1, "D4"), "--at 0.3s")
    assert "!" not in "".join(outcome.text) and "watches port C" in outcome.printed


def test_a_mask_that_is_loaded_after_the_read_names_the_pin(run_c):
    read = (
        r'asm volatile("ldi r25, 1\n in r24, 9\n lds r25, mask\n and r24, r25" ::: "r24", "r25");'
    )
    said = run_c(f"{HELLO} for (;;) {read}", "char mask = 4;", "--at 0.2s").printed
    assert "watches pin 2," in said


@pytest.mark.parametrize(("low_us", "is_dht"), [(5, False), (480, False), (20_000, True)])
def test_a_dht_is_advised_only_after_its_start_pulse(run_c, low_us, is_dht):
    body = f"{HELLO} DDRC = 2; _delay_us({low_us}); DDRC = 0; while (!(PINC & 2));"
    said = run_c(body, options="--at 0.2s").printed
    assert "watches pin A1," in said and ("DHT" in said) == is_dht


def test_a_few_reads_for_an_answer_are_noted(run_c):
    asking = "DDRC = 2; DDRC = 0; for (char n = 0; n < 8; n++) { send(RS, '0' + (PINC >> 1 & 1)); }"
    assert "watches pin A1, where" in run_c(f"{HELLO} {asking}").printed
    unseen = asking.replace("send(RS, '0' + (PINC >> 1 & 1))", "GPIOR0 = PINC")
    assert "watches pin A1, where" in run_c(f"{HELLO} {unseen}").printed
    assert "watches" not in run_c(f"{HELLO} for (char n = 0; n < 8; n++) fetch(0);").printed


@pytest.mark.parametrize(
    ("body", "words", "cure"),
    [
        (f"{HELLO} number(analog(2));", "on A2, so it reads 1023", "--analog=A2=1V"),
        (
            f"{HELLO} for (int n = 0; n < 999; n++) GPIOR0 = PINC;",
            "watches port C",
            "--press=A1@1s",
        ),
        ("start(); UCSR0B = _BV(RXEN0);", "waiting for text on Serial", "--serial=x"),
        (f"{HELLO} TIMSK1 = _BV(ICIE1);", "Input capture is not simulated", None),
        (f"{HELLO} SPCR = 0x50; SPDR = 1;", "Nothing is simulated on SPI", None),
    ],
)
def test_an_input_that_nothing_feeds(build, run_file, body, words, cure):
    elf = build(body)
    assert words in run_file(elf).printed
    assert not cure or words not in run_file(elf, cure).printed


def test_a_hang_before_the_display_is_touched_is_the_only_finding(run_c):
    outcome = run_c(f"{TICK} while (!flag); {HELLO}", FLAG)
    assert (outcome.status, outcome.rules) == (1, {"hang"})


def test_jtag_is_mentioned_where_it_may_have_the_modules_pins(run_c):
    for data, is_mentioned in ("C4", True), ("A4", False):
        outcome = run_c(HELLO, on_port("B", 0, 1, data), mcu="atmega32", hz=10**6)
        assert ("JTAG" in outcome.printed, outcome.status) == (is_mentioned, 0)


def test_a_dht_is_advised_and_then_read(build, run_file):
    elf = build(
        """
        start(); print("Humidity ");
        DDRD |= 4; _delay_ms(2); DDRD &= ~4; _delay_us(60);
        uint16_t value = 0;
        for (uint8_t bit = 0; bit <= 16; bit++) {
          while (!(PIND & 4));
          _delay_us(45); value = value << 1 | !!(PIND & 4);
          while (PIND & 4);
        }
        number(value);
        """
    )
    assert "add --device dht22@2" in run_file(elf, "--at", "0.3s").printed
    assert run_file(elf, "--device", "dht22@2").text[0] == "Humidity 456"


def on_port(port, rs, e, data):
    return f"""
        static void nibble(uint8_t rs, uint8_t value) {{
          DDR{port} |= 1 << {rs} | 1 << {e}; DDR{data[0]} |= 15 << {data[1]};
          PORT{data[0]} = PORT{data[0]} & ~(15 << {data[1]}) | value << {data[1]};
          PORT{port} = PORT{port} & ~(1 << {rs}) | rs << {rs}; _delay_us(1);
          PORT{port} |= 1 << {e}; _delay_us(1); PORT{port} &= ~(1 << {e});
        }}
    """


SPI, TX, RX = "SPCR = 0x50;", "UCSR0B = _BV(TXEN0);", "UCSR0B = _BV(RXEN0);"


@pytest.mark.parametrize("order", ["{on} {hello}", '{hello} {on} send(0, 0xC0); print("More");'])
@pytest.mark.parametrize(
    ("on", "driver", "words"),
    [
        (TX, on_port("D", 1, 2, "D4"), "Serial has taken over pin 1, which is the module's RS"),
        (RX, on_port("B", 0, 1, "D0"), "Serial has taken over pin 0, which is the module's DB4"),
        (SPI, on_port("B", 4, 3, "D4"), "SPI has taken over pin 1"),
        ("TWCR = 4;", on_port("B", 0, 1, "C2"), "I²C (Wire) has taken over pin A"),
        ("TCCR0A = 0xC3; TCCR0B = 3; OCR0A = 9;", on_port("B", 0, 1, "D4"), "timer's output"),
    ],
)
def test_a_unit_takes_its_pins(run_c, order, on, driver, words):
    outcome = run_c(order.format(on=on, hello=HELLO), driver)
    assert words in message(outcome, "pin-taken") and outcome.rules == {"pin-taken"}
    assert outcome.text != ["Hello, world!", "More" * ("More" in order)]


def test_what_serial_sends_strobes_an_e_on_its_pin(run_c):
    body = f"{HELLO} UBRR0 = 103; {TX} UDR0 = 0x55; _delay_ms(2);"
    outcome = run_c(body, on_port("D", 2, 1, "D4"))
    assert "module's E" in message(outcome, "pin-taken") and outcome.report["codes"][0][13] != 0x20


@pytest.mark.parametrize(
    ("body", "driver"),
    [
        (f"DDRD = 0xFF; {TX} {RX} {HELLO} PORTD ^= 3; send(0, 0x80);", on_port("B", 0, 1, "D4")),
        (f"{SPI} SPCR = 0; {HELLO}", on_port("B", 4, 3, "D4")),
        (f"{HELLO} {TX}", on_port("D", 1, 2, "D4")),
    ],
)
def test_a_unit_that_spoils_no_strobe_is_not_blamed(run_c, body, driver):
    outcome = run_c(body, driver)
    assert (outcome.text[0], outcome.rules) == ("Hello, world!", set())
