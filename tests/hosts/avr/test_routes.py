"""Every way from the processor to the module is found, and carries reads."""

import gzip
from pathlib import Path

import pytest

DEMO = Path("/usr/share/doc/avr-libc/examples/stdiodemo")
HELLO = 'start(); print("Hello, world!");'
# It does not wait for a STOP to end, as many drivers do not.
TWI = """
    static uint8_t step(uint8_t control) {
      TWCR = _BV(TWINT) | _BV(TWEN) | control;
      loop_until_bit_is_set(TWCR, TWINT);
      return TWSR;
    }
    static uint8_t call(uint8_t address) {
      TWBR = 72; step(_BV(TWSTA)); TWDR = address; return step(0);
    }
    static void stop(void) { TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO); }
    static void expand(uint8_t lines) { call(ADDRESS << 1); TWDR = lines | 8; step(0); stop(); }
    static void nibble(uint8_t rs, uint8_t value) {
      for (uint8_t at = 0; at < 3; at++) expand(value << 4 | (at == 1) << 2 | rs);
    }
"""


@pytest.mark.parametrize("engine", ["model", "lockstep"])
def test_reads_are_answered(run_c, engine):
    outcome = run_c(
        f"""{HELLO}
        send(0, 0x84); uint8_t address = fetch(0), letter = fetch(RS), polls = 0; _delay_us(60);
        send(0, 0x02); while (fetch(0) & 0x80) polls++, _delay_us(100);
        send(0, 0xC0); number(address); send(RS, letter); number(polls);
        """,
        options=f"--engine {engine}",
    )
    assert outcome.text == ["Hello, world!", "4 o14"]
    assert outcome.rules == set()
    assert "--pins rs=8,rw=10,e=9,d4=4,d5=5,d6=6,d7=7" in outcome.printed


def test_eight_lines_on_the_megas_far_ports(run_c):
    outcome = run_c(
        """
        DDRL = 0xFF; DDRH = 3; _delay_ms(45);
        for (const char *code = "\\x30\\x30\\x30\\x38\\x0C\\x01\\x06"; *code; code++) put(0, *code);
        for (const char *text = "Eight lines"; *text; text++) put(1, *text);
        """,
        """
        static void put(uint8_t rs, uint8_t value) {
          PORTH = rs; PORTL = value; PORTH |= 2; _delay_us(1); PORTH &= ~2; _delay_ms(5);
        }
        """,
        mcu="atmega2560",
    )
    assert (outcome.text[0], outcome.rules) == ("Eight lines", set())
    assert "rs=17,e=16,d0=49,d1=48,d2=47,d3=46,d4=45,d5=44,d6=43,d7=42" in outcome.printed


@pytest.mark.parametrize(("mcu", "address"), [("atmega328p", 0x27), ("atmega2560", 0x3B)])
def test_a_backpack_is_written_and_read(run_c, mcu, address):
    outcome = run_c(
        f"""{HELLO}
        expand(0xF2); expand(0xF6); expand(0xF2); expand(0xF6);
        call(ADDRESS << 1 | 1); uint8_t status = step(0), lines = TWDR; stop(); expand(0xF2);
        uint8_t absent = call(0x68 << 1), refused = step(0); stop();
        send(0, 0xC0); number(lines >> 4); number(status); number(absent); number(refused);
        """,
        f"#define ADDRESS {address}\n{TWI}",
        mcu=mcu,
    )
    assert outcome.text == ["Hello, world!", f"13 {0x58} {0x20} {0x30}"]
    assert outcome.status == 0


def test_a_byte_of_twi_takes_nine_bits(run_c):
    body = f"{HELLO} call(ADDRESS << 1); TWDR = 8; TCCR1B = 1; step(0); int cycles = TCNT1; stop();"
    outcome = run_c(f"{body} send(0, 0xC0); number(cycles);", f"#define ADDRESS 0x27\n{TWI}")
    assert 9 * 160 <= int(outcome.text[1]) < 9 * 160 + 30


@pytest.mark.parametrize("order", ["0", "_BV(DORD)"])
def test_a_shift_register_on_spi(run_c, order):
    shifting = f"""
        static void expand(uint8_t lines) {{
          DDRB = 0x2C; SPCR = _BV(SPE) | _BV(MSTR) | {order};
          SPDR = lines; loop_until_bit_is_set(SPSR, SPIF);
          PORTB |= 4; PORTB &= ~4;
        }}
        static void nibble(uint8_t rs, uint8_t value) {{
          for (uint8_t at = 0; at < 3; at++) expand(value << 4 | (at == 1) << 2 | rs);
        }}
    """
    outcome = run_c(HELLO, shifting)
    assert (outcome.text[0], outcome.status) == ("Hello, world!", 0)
    assert f"74hc595:rs={0 if order == '0' else 7}" in outcome.printed


def test_pins_may_be_given(run_c):
    assert (
        run_c(HELLO, options="--pins RS=8,en=PB1,d4=D4,d5=5,d6=6,db7=7").text[0] == "Hello, world!"
    )
    swapped = run_c(HELLO, options="--pins rs=8,e=9,d4=5,d5=4,d6=6,d7=7")
    assert swapped.text[0] != "Hello, world!" and "seems to use other pins" in swapped.printed


@pytest.mark.parametrize(
    ("wait", "message"),
    [("", "just as E rose"), (r"nop\n nop\n", "62.5 ns after E rose"), (r"nop\n" * 4, None)],
)
def test_a_read_too_soon_after_e_rises(run_c, wait, message):
    half = rf'asm volatile("sbi 5,1\n {wait} in %0,9" : "=r"(lines)); _delay_us(1); PORTB &= ~E;'
    outcome = run_c(f"{HELLO} uint8_t lines; listen(0);\n{half} _delay_us(1); {half}")
    found = [each for each in outcome.report["findings"] if each["rule"] == "read-delay"]
    assert len(found) == bool(message)
    for finding in found:
        assert message in finding["message"] and "main (main.c:3)" in finding["message"]
        assert finding["count"] == 2


@pytest.mark.parametrize("oscillator", ["270kHz", "190kHz"])
def test_avr_libcs_demo_polls_and_shows_what_is_typed(
    avr_gcc, run_file, missing, tmp_path, oscillator
):
    """It is written for an ATmega16, whose port A the Mega has too."""
    if not (DEMO / "lcd.c").exists():
        missing("avr-libc's examples are not installed")
    for file in DEMO.iterdir():
        unpack = gzip.decompress if file.suffix == ".gz" else bytes
        (tmp_path / file.name.removesuffix(".gz")).write_bytes(unpack(file.read_bytes()))
    names = [
        f"-D{bit}={bit}0" for bit in ("U2X", "TXEN", "RXEN", "UDRE", "UDR", "RXC", "FE", "DOR")
    ]
    names += ["-DUCSRA=UCSR0A", "-DUCSRB=UCSR0B", "-DUBRRL=UBRR0L"]
    avr_gcc("-mmcu=atmega2560", *names, "-o", tmp_path / "demo.elf", *tmp_path.glob("*.c"))
    typing = [f"--serial={key}@{200 + 5 * at}ms" for at, key in enumerate("l it\r")]
    options = f"--clock 1MHz --at 0.4s --engine lockstep --osc {oscillator}".split()
    outcome = run_file(tmp_path / "demo.elf", *typing, *options)
    assert (outcome.text[0], outcome.status) == ("Got it", 0)
    assert "Serial: Enter command: l it" in outcome.printed
    busy = [status >> 7 for status in outcome.report["reads"]]
    assert busy.count(1) > 30 and busy.count(0) > 18


def test_eight_lines_on_one_port_beside_a_motor(run_c):
    """Read on other lines, these digits are a rich set of instructions."""
    put = """
        static void put(uint8_t rs, uint8_t value) {
          PORTD = rs; _delay_ms(1); PORTD |= 4; _delay_ms(1);
          PORTC = value; _delay_ms(1); PORTD &= ~4; _delay_ms(1);
        }
        static void say(const char *text) { while (*text) put(1, *text++); }
    """
    body = """
        DDRC = 0xFF; DDRD = 7; put(0, 0x38); put(0, 0x0C); put(0, 1);
        DDRB = 14; PORTB = 4; TCCR0 = 0x6A; put(0, 1); say("ADC Value = ");
        for (;;) { put(0, 0x8C); say("1023"); }
    """
    outcome = run_c(body, put, "--at 1s", mcu="atmega16", hz=10**6)
    assert (outcome.text[0], outcome.status) == ("ADC Value = 1023", 0)


def test_a_ports_order_is_believed_though_the_start_up_is_odd(run_c):
    """With DB5 and DB6 exchanged, or DB7 elsewhere, this start-up would be more usual."""
    put = """
        static void put(uint8_t rs, uint8_t value) {
          PORTA = rs | 4; PORTD = value; _delay_ms(1); PORTA = rs; _delay_ms(3);
        }
        static void say(const char *text) { while (*text) put(1, *text++); }
    """
    body = """
        DDRA = 7; DDRD = 0xFF; DDRB = 0xF0;
        for (const char *code = "\\1\\2\\6\\14\\70\\1\\2"; *code; code++) put(0, *code);
        say("1. Calc 2. Motor"); put(0, 2);
        for (int i = 0; i < 40; i++) put(0, 0x14);
        say("3. Lamp");
        for (;;) for (int i = 4; i < 8; i++) { PORTB = ~(1 << i); _delay_us(200); }
    """
    outcome = run_c(body, put, "--at 3s", mcu="atmega32", hz=10**6)
    assert outcome.text == ["1. Calc 2. Motor", "3. Lamp"]
