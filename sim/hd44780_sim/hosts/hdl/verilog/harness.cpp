// Clocks a bench, and reports the changes of its lines. process.py has the protocol.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <vector>

#include "Vbench.h"
#include "Vbench__Syms.h"

double sc_time_stamp() { return 0; }

// Python takes a reply whole, so one must not grow without end.
static const int MOST_CHANGES = 2048;

static const long TICKS_A_LOOK = 32, TICKS_A_SIGN_OF_LIFE = 4096;

// Finds that the design has come back to a state that it had, by Brent's method. With the same
// inputs it will then go round that cycle for ever.
class Cycle {
public:
    long period = 0;

    explicit Cycle(const Vbench__Syms* design)
        : state(reinterpret_cast<const char*>(design)), earlier(sizeof *design) {}

    void forget() { period = 0, due = 0; }

    void look(long now) {
        // Where the two differed last time is where they most likely do now.
        if (due && state[differs] == earlier[differs]) {
            const auto found = std::mismatch(earlier.begin(), earlier.end(), state).first;
            if (found == earlier.end()) period = now - taken;
            else differs = found - earlier.begin();
        }
        if (now - taken < due) return;
        due = due ? 2 * due : TICKS_A_LOOK;
        taken = now;
        std::memcpy(earlier.data(), state, earlier.size());
    }

private:
    const char* state;
    std::vector<char> earlier;
    size_t differs = 0;
    long taken = 0, due = 0;
};

int main(int, char** argv) {
    FILE* commands = std::fopen(argv[1], "r");
    FILE* replies = std::fopen(argv[2], "w");
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    Vbench bench;
    uint64_t levels = 0, driven = 0;
    bool has_begun = false;
    Cycle cycle(bench.rootp->vlSymsp);
    long ticks, clocked = 0, skipped = 0, changed = 0;
    std::time_t heard = 0;
    const auto step = [&] {
        bench.clock = !bench.clock;
        bench.eval();
        clocked++;
    };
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
            cycle.forget();
            changed = clocked;
            if ((has_changed() & stop) || ++changes == MOST_CHANGES) ticks = tick;
            levels = bench.levels & bench.driven;
            driven = bench.driven;
            char letters[LINES + 1] = {};
            for (int at = 0; at < LINES; at++) {
                letters[at] = driven >> at & 1 ? '0' + (levels >> at & 1) : 'z';
            }
            std::fprintf(replies, "%ld %s\n", tick, letters);
        };

        const uint64_t switches = std::strtoull(words[0], nullptr, 2);
        if (switches != bench.switches || outside != bench.outside) {
            for (; skipped; skipped--) step();
            cycle.forget();
        }
        bench.switches = switches;
        bench.outside = outside;
        if (!has_begun) bench.eval();
        bench.awake = 1;
        settle();
        if (has_changed() || !has_begun) report();
        has_begun = true;
        const VerilatedContext& context = *bench.contextp();
        while (tick < ticks && !context.gotFinish()) {
            if (cycle.period) {
                skipped = (skipped + ticks - tick) % cycle.period;
                tick = ticks;
                break;
            }
            do step();
            while (++tick < ticks && clocked % TICKS_A_LOOK && !has_changed() && !context.gotFinish());
            if (has_changed()) report();
            if (clocked % TICKS_A_LOOK) continue;
            // Copying a large state at every change of the lines would be dear.
            if (HOLDS_ITS_STATE && clocked - changed > 4 * TICKS_A_LOOK) cycle.look(clocked);
            if (clocked % TICKS_A_SIGN_OF_LIFE == 0 && heard != std::time(nullptr)) {
                heard = std::time(nullptr);
                std::fputs("\n", replies);
                std::fflush(replies);
            }
        }
        if (context.gotFinish()) break;
        std::fprintf(replies, "%ld %c\n", tick, cycle.period ? '~' : '.');
        std::fflush(replies);
    }
}
