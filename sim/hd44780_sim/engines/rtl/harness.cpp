// The Verilated design behind a C interface, so that Python is woken for pin changes and not for
// clocks. Pins are packed into words as in pins.py.
#include <cstdint>

#include "Vhd44780.h"
#include "Vhd44780___024root.h"

#define EXPORT extern "C" __attribute__((visibility("default")))

constexpr uint64_t RECALL = 2048;  // RECALL_CLOCKS in engine.py

struct Chip {
    VerilatedContext context;
    Vhd44780 top{&context};
    uint64_t scans[RECALL] = {}, kept = 0;  // a ring of the latest scan words

    void clock() {
        top.clk = 1;
        top.eval();
        top.clk = 0;
        top.eval();
    }
};

// Verilator's runtime reaches its context through a global, which with several chips may name a
// dead one.
static Chip* current(Chip* chip) {
    Verilated::threadContextp(&chip->context);
    return chip;
}

double sc_time_stamp() { return 0; }

EXPORT Chip* chip_create() {
    Chip* chip = new Chip;
    chip->top.eval();
    return chip;
}

EXPORT void chip_destroy(Chip* chip) { delete current(chip); }

EXPORT void chip_set_pins(Chip* chip, uint32_t pins) {
    Vhd44780& top = current(chip)->top;
    // A strobe takes the other pins as they were, so E falls first.
    if (top.e && !(pins >> 10 & 1)) {
        top.e = 0;
        top.eval();
    }
    top.db_i = pins & 0xFF;
    top.rs = pins >> 8 & 1;
    top.rw = pins >> 9 & 1;
    top.e = pins >> 10 & 1;
    top.rst = pins >> 12 & 1;
    top.eval();
}

EXPORT uint16_t chip_bus(const Chip* chip) { return chip->top.db_o | chip->top.db_oe << 8; }

EXPORT uint64_t chip_scan(const Chip* chip) {
    const Vhd44780& top = chip->top;
    const uint64_t single_pins = top.m | top.cl1 << 1 | top.cl2 << 2 | top.d << 3;
    return top.seg | uint64_t{top.com} << 40 | single_pins << 56;
}

EXPORT void chip_run(Chip* chip, uint64_t clocks) {
    current(chip);
    while (clocks--) {
        chip->clock();
        if (clocks < RECALL) chip->scans[chip->kept++ % RECALL] = chip_scan(chip);
    }
}

EXPORT void chip_record(Chip* chip, uint64_t clocks, uint16_t* bus, uint64_t* scan) {
    current(chip);
    while (clocks--) {
        chip->clock();
        *bus++ = chip_bus(chip);
        *scan++ = chip->scans[chip->kept++ % RECALL] = chip_scan(chip);
    }
}

EXPORT void chip_recall(const Chip* chip, uint64_t clocks, uint64_t* scan) {
    for (; clocks; clocks--) *scan++ = chip->scans[(chip->kept - clocks) % RECALL];
}

// Written at build time: ways to see into the design, which a bare netlist does without.
#include "probes.h"
