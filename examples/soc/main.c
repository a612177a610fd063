/* Writes two lines, with no delay and no polling: each write waits until the chip is ready. */
#include <stdint.h>

#define LCD ((volatile uint32_t *)0x10000000)
#define INSTRUCTION LCD[0]
#define DATA LCD[1]
#define TEXT(row, column) LCD[0x200 + 0x80 * (row) + (column)]
#define CONSOLE (*(volatile uint32_t *)0x20000000)

static void print(const char *text) {
    while (*text) DATA = *text++;
}

static void print_number(unsigned number) {
    if (number >= 10) print_number(number / 10);
    DATA = '0' + number % 10;
}

int main(void) {
    INSTRUCTION = 0x38; /* two lines */
    INSTRUCTION = 0x0C; /* display on */
    print("PicoRV32 says");

    unsigned sum = 0;
    for (volatile unsigned n = 1; n <= 100; n++) sum += n;
    INSTRUCTION = 0xC0; /* the second line */
    print("1+..+100 = ");
    print_number(sum);
    while (INSTRUCTION & 0x80) continue; /* until the last digit is in */

    /* Read back what the display shows. */
    for (int row = 0; row < 2; row++) {
        CONSOLE = '|';
        for (int column = 0; column < 16; column++) CONSOLE = TEXT(row, column);
        CONSOLE = '|';
        CONSOLE = '\n';
    }
    return 0;
}

/* The processor sets up the stack itself, and `ebreak` stops it. */
__asm__(".pushsection .init, \"ax\"\n .globl _start\n _start: call main\n ebreak\n .popsection");
