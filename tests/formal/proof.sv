// The controller with nothing assumed about its inputs: `clk` and `e` are unrelated, and any pin,
// `rst` included, may change at any moment.
//
// In the included files, `claim_*` are what we set out to prove. The other assertions are lemmas,
// which make the whole inductive. Signals that start with `f_` exist only in the proof.
module proof (
    input clk, rst, e, rs, rw,
    input [7:0] db_i
);
    wire [7:0] db_o;
    wire [15:0] com;
    wire [39:0] seg;
    wire db_oe, m, cl1, cl2, d;

    `include "instance.svh"  // written by proofs.py

    wire tick = f_since_tick + CLOCK >= TICK;
    wire [3:0] phase = 2 * (dot[1] + 2 * dot[2] + 3 * dot[3] + 4 * dot[4]) + cl2;  // of the next tick

    // The design names a cell by its two-line address.
    function automatic is_cell(input [6:0] address);
        is_cell = address[5:0] < 40;
    endfunction

    `include "bus.svh"
    `include "execution.svh"
    `include "busy.svh"
    `include "memory.svh"
    `include "scan.svh"
    `include "startup.svh"
endmodule
