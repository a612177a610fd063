"""The processor's time and peripherals, as firmware sees them and as the module does."""

import pytest

from hd44780_sim.common.events import PinsChanged
from hd44780_sim.common.pins import E
from hd44780_sim.simulation import Simulation

CYCLE = 62_500


@pytest.fixture
def pulses(monkeypatch):
    """The lengths of E's pulses, in cycles."""
    lengths, rises, construct = [], [], Simulation.__init__

    def follow(change: PinsChanged):
        if change.pins & E and not rises:
            rises.append(change.time)
        elif rises and not change.pins & E:
            lengths.append((change.time - rises.pop()) / CYCLE)

    def listening(simulation, *arguments, **options):
        construct(simulation, *arguments, **options)
        if "engine" in options:  # and not a trial
            simulation.events.subscribe(PinsChanged, follow)

    monkeypatch.setattr(Simulation, "__init__", listening)
    return lengths


def pulse(code):
    return f'asm volatile("{code}" ::: "r24"); _delay_us(100);'


def test_a_pin_changes_as_its_instruction_ends(run_c, pulses):
    """The counts are from Microchip's instruction set manual."""
    cases = {
        r"ldi r24,2\n out 5,r24\n out 5,r1": 1,
        r"sbi 5,1\n out 5,r1": 1,
        r"sbi 5,1\n cbi 5,1": 2,
        r"ldi r24,2\n out 5,r24\n sts 0x25,r1": 2,
        r"sbi 3,1\n nop\n sbi 3,1": 3,
        r"sbi 5,1\n cbi 5,5\n cbi 5,1": 4,
    }
    outcome = run_c('start(); print("Hello"); PORTB = 0;' + "".join(map(pulse, cases)))
    assert pulses[-len(cases) :] == list(cases.values())
    assert "enable-width" in outcome.rules


@pytest.mark.parametrize("timer", ["", "TCCR0B = 3;"])
def test_delays_are_exact(run_c, pulses, timer):
    delays = [7, 300, 5001, 300_000, 2_000_003]
    body = "".join(f"PORTB |= E; __builtin_avr_delay_cycles({n}); PORTB &= ~E;" for n in delays)
    run_c(f'start(); print("Hello"); {timer} {body}')
    assert pulses[-len(delays) :] == [delay + 2 for delay in delays]


def test_an_interrupt_comes_in_the_middle_of_a_delay(run_c, pulses):
    handler = r'ISR(TIMER1_OVF_vect, ISR_NAKED) { asm("cbi 5,1\n reti"); }'
    body = "TIMSK1 = 1; sei(); PORTB |= E; TCCR1B = 1; _delay_ms(10);"
    run_c(f'start(); print("Hello"); {body}', handler)
    assert 0 < pulses[-1] - 65536 < 20


def test_the_clock_and_its_prescaler(run_c, pulses):
    wait = "PORTB |= E; __builtin_avr_delay_cycles(98); PORTB &= ~E;"
    body = f'start(); print("Hello"); {wait} CLKPR = 0x80; CLKPR = 2; {wait}'
    run_c(body, options="--clock 8MHz", hz=8_000_000)
    assert pulses[-2:] == [200, 800]


@pytest.mark.parametrize(
    ("mcu", "timer"), [("atmega328p", 1), *(("atmega2560", n) for n in (1, 3, 4, 5))]
)
def test_a_timer_wakes_it_from_sleep(run_c, mcu, timer):
    body = f"""
        start(); TCCR{timer}B = 1; TIMSK{timer} = 1; sei();
        for (uint8_t naps = 0; naps < 5; naps++) sleep_mode();
        cli(); print("Woken "); number(count);
    """
    handler = f"volatile int count; ISR(TIMER{timer}_OVF_vect) {{ count++; }}"
    assert run_c(body, handler, mcu=mcu).text[0] == "Woken 5"


def test_the_watchdog_resets_it_and_the_eeprom_is_kept(run_c):
    outcome = run_c(
        """
        uint8_t cause = MCUSR; MCUSR = 0; wdt_disable();
        start(); print("Boot "); number(eeprom_read_byte(&boots)); number(cause);
        if (cause == 1) { eeprom_write_byte(&boots, 8); wdt_enable(WDTO_15MS); for (;;); }
        """,
        "uint8_t EEMEM boots = 7;",
    )
    assert outcome.text[0] == "Boot 8 8"
    assert "The watchdog reset the processor at 149.9 ms" in outcome.printed


def test_a_crash_shows_the_display_and_fails(run_c):
    outcome = run_c('start(); print("Hello");\n((void (*)(void))0x3000)();')
    assert (outcome.status, outcome.text[0]) == (2, "Hello")
    assert (
        "jumped to 0x6000, where there is no program. It came from main (main.c:3)"
        in outcome.printed
    )


@pytest.mark.parametrize("timer", [1, 2])
def test_a_timer_that_nobody_watches_keeps_time(run_c, timer):
    """It counts up to 255 and down again, once in 64 cycles, as Arduino's core leaves it."""
    body = f"""
        start(); print("Timer "); TCCR{timer}A = 1; TCCR{timer}B = {timer + 2};
        __builtin_avr_delay_cycles(64L * (20 * 510 + 100) + 32);
        uint8_t flags = TIFR{timer} & 1;
        __builtin_avr_delay_cycles(64L * 20 * 510);
        uint8_t steps = TCNT{timer};
        __builtin_avr_delay_cycles(64L * 20 * 510);
        TIFR{timer} = 1; TIMSK{timer} = 1; sei();
        __builtin_avr_delay_cycles(64L * 3 * 510);
        cli(); number(flags); number(steps); number(count);
    """
    handler = f"volatile int count; ISR(TIMER{timer}_OVF_vect) {{ count++; }}"
    assert run_c(body, handler).text[0] == "Timer 1 100 3"


@pytest.mark.parametrize(
    "code", ["call near\\n ret", "rcall 1f\\n ret\\n 1: ret", "sei\\n call from_handler\\n ret"]
)
def test_a_return_to_the_first_address_past_128_kib(run_c, code):
    before = f"""
        __attribute__((used, naked)) void near(void) {{ asm("ret"); }}
        __attribute__((used, naked)) void from_handler(void) {{ asm("reti"); }}
        __attribute__((naked, noinline, section(".far"))) void far(void) {{ asm("{code}"); }}
    """
    start = 0x20000 - {"c": 4, "r": 2, "s": 6}[code[0]]
    body = 'start(); print("Near "); far(); print("far");'
    outcome = run_c(body, before, mcu="atmega2560", flags=[f"-Wl,--section-start=.far={start:#x}"])
    assert (outcome.text[0], outcome.rules) == ("Near far", set())


def test_a_jump_back_round_the_end_of_the_flash(run_c):
    far = '__attribute__((noinline, section(".far"))) void far(void) { print("far"); }'
    flags = ["-Wl,--section-start=.far=0x1f00"]
    outcome = run_c('start(); print("Near "); far();', far, mcu="atmega8", hz=10**6, flags=flags)
    assert outcome.text[0] == "Near far"


def test_the_program_creeps_on_under_an_endless_interrupt(run_c):
    body = 'start(); print("Hello"); EIMSK = 1; sei(); asm("nop\\n nop"); cli(); print(" again");'
    assert run_c(body, "EMPTY_INTERRUPT(INT0_vect);", "--at 0.2s").text[0] == "Hello again"


def test_clearing_one_of_a_timers_flags_leaves_the_others(run_c):
    body = (
        'start(); print("Flags "); TCCR0B = 1; _delay_us(99); TCCR0B = 0; TIFR0 = 2; number(TIFR0);'
    )
    assert run_c(body).text[0] == "Flags 5"
