// Clocks a bench, and reports the changes of its lines. process.py has the protocol.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "Vbench.h"

double sc_time_stamp() { return 0; }

// Python takes a reply whole, so one must not grow without end.
static const int MOST_CHANGES = 2048;

int main(int, char** argv) {
    FILE* commands = std::fopen(argv[1], "r");
    FILE* replies = std::fopen(argv[2], "w");
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    Vbench bench;
    uint64_t levels = 0, driven = 0;
    bool has_begun = false;
    long ticks;
    char words[3][65];
    while (std::fscanf(commands, "%ld %64s %64s %64s", &ticks, words[0], words[1], words[2]) == 4) {
        const uint64_t outside = std::strtoull(words[1], nullptr, 2);
        const uint64_t stop = std::strtoull(words[2], nullptr, 2);
        long tick = 0;
        int changes = 0;

        // The outside gives way on each line that the driver takes.
        const auto settle = [&] {
            for (int tries = 0; tries < 4; tries++) {
                const uint64_t given_way = bench.driven;
                bench.pulled = outside & ~given_way;
                bench.eval();
                if (bench.driven == given_way) break;
            }
        };
        const auto has_changed = [&] {
            return ((bench.levels & bench.driven) ^ levels) | (bench.driven ^ driven);
        };
        const auto report = [&] {
            if (bench.driven != driven) settle();
            if ((has_changed() & stop) || ++changes == MOST_CHANGES) ticks = tick;
            levels = bench.levels & bench.driven;
            driven = bench.driven;
            char letters[LINES + 1] = {};
            for (int at = 0; at < LINES; at++) {
                letters[at] = driven >> at & 1 ? '0' + (levels >> at & 1) : 'z';
            }
            std::fprintf(replies, "%ld %s\n", tick, letters);
        };

        bench.switches = std::strtoull(words[0], nullptr, 2);
        bench.outside = outside;
        if (!has_begun) bench.eval();
        bench.awake = 1;
        settle();
        if (has_changed() || !has_begun) report();
        has_begun = true;
        const VerilatedContext& context = *bench.contextp();
        while (tick < ticks && !context.gotFinish()) {
            tick++;
            bench.clock = !bench.clock;
            bench.eval();
            if (VL_UNLIKELY(has_changed())) report();
        }
        if (context.gotFinish()) break;
        std::fprintf(replies, "%ld .\n", tick);
        std::fflush(replies);
    }
}
