// The least that C++ can do to clock the Verilated design. Prints the seconds that it took.
#include <chrono>
#include <cstdio>
#include <cstdlib>

#include "Vhd44780.h"

double sc_time_stamp() { return 0; }

int main(int, char** argv) {
    Vhd44780 top;
    const auto started = std::chrono::steady_clock::now();
    for (long clocks = std::atol(argv[1]); clocks > 0; clocks--) {
        top.clk = 1;
        top.eval();
        top.clk = 0;
        top.eval();
    }
    std::printf("%f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count());
}
