// A driver for the tests' firmware: the keypad shield's pins, with R/W on pin 10.
#include <avr/eeprom.h>
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <stdlib.h>
#include <util/delay.h>

enum { RS = _BV(PB0), E = _BV(PB1), RW = _BV(PB2) };

#ifdef OWN_NIBBLE
static void nibble(uint8_t rs, uint8_t value);
#else
static void nibble(uint8_t rs, uint8_t value) {
  DDRB |= RS | E | RW;
  DDRD |= 0xF0;
  PORTD = (PORTD & 0x0F) | value << 4;
  PORTB = (PORTB & ~(RS | RW)) | rs;
  _delay_us(1);
  PORTB |= E;
  _delay_us(1);
  PORTB &= ~E;
}
#endif

static __attribute__((noinline)) void send(uint8_t rs, uint8_t value) {
  nibble(rs, value >> 4);
  nibble(rs, value & 0xF);
  _delay_us(60);
}

static void start(void) {
  _delay_ms(45);
  for (uint8_t step = 0; step < 4; step++) {
    nibble(0, step < 3 ? 3 : 2);
    _delay_ms(5);
  }
  send(0, 0x28);
  send(0, 0x0C);
  send(0, 0x01);
  _delay_ms(3);
}

static void print(const char *text) {
  while (*text) send(RS, *text++);
}

static void number(long value) {
  char text[12];
  print(ltoa(value, text, 10));
  print(" ");
}

static void listen(uint8_t rs) {
  DDRD &= 0x0F;
  PORTB = (PORTB & ~RS) | RW | rs;
  _delay_us(1);
}

static uint8_t fetch(uint8_t rs) {
  uint8_t value = 0;
  listen(rs);
  for (uint8_t half = 0; half < 2; half++) {
    PORTB |= E;
    _delay_us(1);
    value = value << 4 | PIND >> 4;
    PORTB &= ~E;
    _delay_us(1);
  }
  return value;
}

static uint16_t analog(uint8_t channel) {
  ADMUX = _BV(REFS0) | (channel & 7);
#ifdef ADCSRB
  ADCSRB = channel & 8;
#endif
  ADCSRA = _BV(ADEN) | _BV(ADSC) | 7;
  loop_until_bit_is_clear(ADCSRA, ADSC);
  return ADC;
}
