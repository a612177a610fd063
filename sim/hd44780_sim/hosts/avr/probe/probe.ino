// Measures what the datasheets leave open about an HD44780 module, and prints it at 9600 baud.
// Save what it prints, and run `hd44780 probe report.txt`. Part of hd44780-core; MIT licence.
//
// An Uno or a Nano, wired as in LiquidCrystal's examples, except that R/W goes to a pin:
//   RS 12   R/W 10   E 11   DB4 5   DB5 4   DB6 3   DB7 2
//
// Unplug the board after uploading, so that the module has its power-on contents. The probe puts
// them back when it is done, because opening the Serial Monitor runs it again.
#include <util/delay.h>

#if !defined(__AVR_ATmega328P__) && !defined(__AVR_ATmega168__)
#error "The probe uses the ports of an Uno or a Nano"
#endif
#define INLINE static inline __attribute__((always_inline))

// The bus

const uint8_t RS = _BV(PB4), RW = _BV(PB2), E = _BV(PB3), DB = 0b00111100;
const uint8_t INSTRUCTION = 0, DATA = RS, STATUS = RW, READ = RS | RW;
const uint8_t CLEAR = 0x01, HOME = 0x02, DOWN = 0x04, UP = 0x06, OFF = 0x08, BLINKING = 0x0F;
const uint8_t ONE_LINE = 0x20, TWO_LINES = 0x28, CGRAM = 0x40, DDRAM = 0x80;
const uint8_t BUSY = 0x8;  // in the status's first nibble
const uint8_t REVERSED[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};

INLINE void select(uint8_t kind) {
  if (kind & RW) DDRD &= ~DB;
  if (kind & RW) PORTD |= DB;
  PORTB = kind;
  if (!(kind & RW)) DDRD |= DB;
}

INLINE uint8_t sample() { return REVERSED[(PIND & DB) >> 2]; }
INLINE void raise() { _delay_us(0.4); PORTB |= E; _delay_us(0.6); }
INLINE void lower() { PORTB &= ~E; }

INLINE void writeNibble(uint8_t kind, uint8_t nibble) {
  select(kind);
  PORTD = (PORTD & ~DB) | REVERSED[nibble] << 2;
  raise();
  lower();
}

INLINE uint8_t readNibble(uint8_t kind) {
  select(kind);
  raise();
  uint8_t nibble = sample();
  lower();
  return nibble;
}

// These return as E falls.
INLINE void startWrite(uint8_t kind, uint8_t value) {
  writeNibble(kind, value >> 4);
  writeNibble(kind, value & 0xF);
}

INLINE uint8_t startRead(uint8_t kind) {
  uint8_t high = readNibble(kind);
  return high << 4 | readNibble(kind);
}

// These wait by the clock, three times as long as usual: the busy flag is itself on trial.
void pause() { _delay_us(120); }
void longPause() { _delay_ms(5); }
void command(uint8_t code) { startWrite(INSTRUCTION, code); code < DOWN ? longPause() : pause(); }
void put(uint8_t value) { startWrite(DATA, value); pause(); }
uint8_t get() { uint8_t value = startRead(READ); pause(); return value; }
uint8_t status() { return startRead(STATUS); }

// Back into step from any state, with the RAM untouched.
void startUp() {
  for (uint8_t step = 0; step < 4; step++) {
    writeNibble(INSTRUCTION, step < 3 ? 3 : 2);
    longPause();
  }
  command(TWO_LINES);
  command(OFF);
  command(UP);
}

// The report

void heading(const __FlashStringHelper *name) {
  Serial.print(name);
  Serial.print(F(" ="));
}

void printHex(uint8_t value) {
  Serial.print(value >> 4, HEX);
  Serial.print(value & 0xF, HEX);
}

uint8_t seen[8], seenCount;
void see(uint8_t value) { seen[seenCount++] = value; }
void seeAt(uint8_t address) { command(address); see(get()); }
void seeCounterAt(uint8_t address) { command(address); see(status()); }
void seeStepFrom(uint8_t address) { command(address); put(' '); see(status()); }

void run(const __FlashStringHelper *name, void (*experiment)()) {
  noInterrupts();
  startUp();
  command(CLEAR);
  seenCount = 0;
  experiment();
  interrupts();
  heading(name);
  for (uint8_t index = 0; index < seenCount; index++) {
    Serial.print(' ');
    printHex(seen[index]);
  }
  Serial.println();
}

// The experiments. Each starts with two blank lines, and the counter at 00.

void heldEnable() {
  command(DDRAM | 0x40);
  startWrite(INSTRUCTION, HOME);
  select(STATUS);
  _delay_us(5);
  raise();
  see(sample() & BUSY);
  longPause();
  see(sample());
  lower();
  readNibble(STATUS);
}

// From 0F to 10 the counter changes in the nibble that holds the busy flag.
void counterAtReady() {
  uint8_t late = 0;
  for (uint8_t trial = 0; trial < 32; trial++) {
    command(DDRAM | 0x0F);
    startWrite(DATA, ' ');
    _delay_loop_1(30 + trial);
    uint8_t value, polls = 0;
    do value = startRead(STATUS); while (value >> 4 & BUSY && ++polls);
    late += !(value & 0x10);
    pause();
  }
  see(late);
}

void lostNibble() {
  writeNibble(INSTRUCTION, 0xC);
  _delay_ms(500);
  writeNibble(INSTRUCTION, 0x5);
  pause();
  see(status());
}

void readThenWrite() {
  command(DDRAM | 0x50);
  readNibble(STATUS);
  writeNibble(INSTRUCTION, 0x5);
  pause();
  see(status());
}

void strobeWhileBusy() {
  startWrite(INSTRUCTION, CLEAR);
  pause();
  writeNibble(INSTRUCTION, 0x8);
  longPause();
  seeCounterAt(DDRAM | 0x45);
}

void instruction00() {
  command(DDRAM | 0x05);
  startWrite(INSTRUCTION, 0x00);
  _delay_us(5);
  see(status());
  longPause();
  see(status());
}

void lateFunctionSet() {
  command(ONE_LINE);
  seeStepFrom(DDRAM | 0x27);
  command(TWO_LINES);
  seeStepFrom(DDRAM | 0x27);
}

void readAfterHome() {
  put('A');
  put('B');
  command(DDRAM | 0x01);
  seeAt(HOME);
  seeAt(CLEAR);
}

void readAfterWrite() {
  for (uint8_t letter = 'a'; letter <= 'd'; letter++) put(letter);
  command(DDRAM | 0x01);
  put('X');
  see(get());
  see(get());
}

void changeOfLines() {
  command(DDRAM | 0x40);
  put('N');
  seeCounterAt(ONE_LINE);
  seeAt(DDRAM | 0x28);
  seeAt(DDRAM | 0x40);
}

void outsideDdram() {
  seeCounterAt(DDRAM | 0x28);
  put('O');
  seeAt(DDRAM | 0x40);
  seeCounterAt(DDRAM | 0x3F);
  seeCounterAt(DDRAM | 0x68);
  seeCounterAt(DDRAM | 0x7F);
  command(ONE_LINE);
  seeCounterAt(DDRAM | 0x55);
}

void endsOfLines() {
  seeStepFrom(DDRAM | 0x67);
  command(DOWN);
  seeStepFrom(DDRAM | 0x00);
  seeStepFrom(DDRAM | 0x40);
  command(ONE_LINE);
  seeStepFrom(DDRAM | 0x00);
}

void endOfCgram() {
  seeCounterAt(CGRAM | 0x3F);
  put(0x0A);
  see(status());
  put(0xF5);
  seeAt(CGRAM | 0x00);
}

// The mean time from E's fall to the busy flag's, which lies between two polls.
void measure(const __FlashStringHelper *name, uint8_t kind, uint8_t value, uint8_t trials) {
  uint32_t sum = 0;
  for (uint8_t trial = 0; trial < trials; trial++) {
    noInterrupts();
    command(DDRAM | 0x05);
    _delay_loop_1(1 + 7 * trial);
    if (kind == READ) startRead(READ); else startWrite(kind, value);
    TCNT1 = 0;
    _delay_loop_1(1 + 2 * trial);  // these two delays spread the trials over every phase
    select(STATUS);
    uint16_t before, now = 0;
    uint8_t first;
    do {
      before = now;
      raise();
      first = sample();
      now = TCNT1;
      lower();
      raise();
      lower();
    } while (first & BUSY && now < 60000);
    interrupts();
    sum += (uint32_t)before + now;
    pause();
  }
  heading(name);
  Serial.print(' ');
  Serial.print(sum * (8e6 / F_CPU) / (2 * trials), 1);
  Serial.println(F(" us"));
}

// The power-on contents

uint8_t cgram[64], ddram[80];

void copyRam(bool isRestoring) {
  for (uint8_t index = 0; index < 64 + 80; index++) {
    uint8_t cell = index - 64;
    uint8_t &kept = index < 64 ? cgram[index] : ddram[cell];
    command(index < 64 ? CGRAM | index : DDRAM | (cell < 40 ? cell : cell + 24));
    if (isRestoring) put(kept); else kept = get();
  }
}

void printRam(const __FlashStringHelper *name, const uint8_t *ram, uint8_t size) {
  heading(name);
  Serial.print(' ');
  while (size--) printHex(*ram++);
  Serial.println();
}

bool answers(uint8_t address) {
  command(DDRAM | address);
  return status() == address;
}

void setup() {
  DDRB |= RS | RW | E;
  TCCR1A = 0;
  TCCR1B = _BV(CS11);  // an eighth of the clock
  Serial.begin(9600);
  Serial.println(F("\nhd44780 probe = 1"));
  delay(100);
  startUp();
  if (!answers(0x25) || !answers(0x5A)) {
    Serial.println(F("fault = the module does not answer; check its wires, and R/W on pin 10"));
    return;
  }
  copyRam(false);
  printRam(F("cgram-at-power-on"), cgram, sizeof cgram);
  printRam(F("ddram-at-power-on"), ddram, sizeof ddram);

  run(F("held-enable"), heldEnable);
  run(F("counter-at-ready"), counterAtReady);
  run(F("lost-nibble"), lostNibble);
  run(F("read-then-write"), readThenWrite);
  run(F("strobe-while-busy"), strobeWhileBusy);
  run(F("instruction-00"), instruction00);
  run(F("late-function-set"), lateFunctionSet);
  run(F("read-after-home"), readAfterHome);
  run(F("read-after-write"), readAfterWrite);
  run(F("change-of-lines"), changeOfLines);
  run(F("outside-ddram"), outsideDdram);
  run(F("ends-of-lines"), endsOfLines);
  run(F("end-of-cgram"), endOfCgram);

  startUp();
  measure(F("time-of-clear"), INSTRUCTION, CLEAR, 4);
  measure(F("time-of-home"), INSTRUCTION, HOME, 4);
  measure(F("time-of-entry-mode"), INSTRUCTION, UP, 32);
  measure(F("time-of-set-address"), INSTRUCTION, DDRAM, 32);
  measure(F("time-of-00"), INSTRUCTION, 0x00, 32);
  measure(F("time-of-write"), DATA, ' ', 32);
  measure(F("time-of-read"), READ, 0, 32);

  startUp();
  copyRam(true);
  command(BLINKING);
  command(CGRAM | 0x05);
  Serial.println(F("Now look at the display: does a cursor blink, and in which column?"));
  Serial.flush();
  noInterrupts();
  for (;;) {}
}

void loop() {}
