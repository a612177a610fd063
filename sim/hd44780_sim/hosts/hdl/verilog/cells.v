// Stand-ins for the vendors' cells, for a driver that brings none of its own. Each has only the
// ports and parameters that matter here; cells.py takes the others off its instances.

module BUFG (output O, input I); assign O = I; endmodule
module BUFGP (output O, input I); assign O = I; endmodule
module BUFH (output O, input I); assign O = I; endmodule
module BUF (output O, input I); assign O = I; endmodule
module IBUF (output O, input I); assign O = I; endmodule
module IBUFG (output O, input I); assign O = I; endmodule
module IBUFDS (output O, input I, IB); assign O = I; endmodule
module IBUFGDS (output O, input I, IB); assign O = I; endmodule
module OBUF (output O, input I); assign O = I; endmodule
module OBUFT (output O, input I, T); assign O = T ? 1'bz : I; endmodule
module IOBUF (output O, inout IO, input I, T);
    assign IO = T ? 1'bz : I;
    assign O = IO;
endmodule

module GLOBAL (input in, output out); assign out = in; endmodule

module SB_GB (input USER_SIGNAL_TO_GLOBAL_BUFFER, output GLOBAL_BUFFER_OUTPUT);
    assign GLOBAL_BUFFER_OUTPUT = USER_SIGNAL_TO_GLOBAL_BUFFER;
endmodule
module BB (input I, T, output O, inout B);
    assign B = T ? 1'bz : I;
    assign O = B;
endmodule

// A clock at `ratio` times the rate of another, or none for 0. Its edges fall on the bench's ticks.
module hd44780_scaled #(parameter real ratio = 0) (input in, output out);
    localparam longint EDGE = 64'd720720 * 720720, GAIN = longint'(ratio * EDGE);
    longint credit = 0;
    reg seen = 0, level = 0;
    wire [63:0] due = credit + (in != seen ? GAIN : 0);
    if (GAIN != 0 && GAIN != EDGE)
        always @(posedge hd44780_bench.clock or negedge hd44780_bench.clock) begin
            {seen, level} <= {in, level ^ (due >= EDGE)};
            credit <= due >= EDGE ? due - EDGE : due;
        end
    assign out = GAIN == EDGE ? in : level;
endmodule

module hd44780_lock (input in, reset, output locked);
    reg [11:0] count = 0;
    always @(posedge in) count <= reset ? 0 : count + !locked;
    assign locked = count[11];
endmodule

module altpll (input [1:0] inclk, input areset, output [5:0] clk, output locked);
    parameter clk0_multiply_by = 1, clk1_multiply_by = 1, clk2_multiply_by = 1, clk3_multiply_by = 1, clk4_multiply_by = 1;
    parameter clk0_divide_by = 1, clk1_divide_by = 1, clk2_divide_by = 1, clk3_divide_by = 1, clk4_divide_by = 1;
    hd44780_scaled #(1.0 * clk0_multiply_by / clk0_divide_by) c0 (inclk[0], clk[0]);
    hd44780_scaled #(1.0 * clk1_multiply_by / clk1_divide_by) c1 (inclk[0], clk[1]);
    hd44780_scaled #(1.0 * clk2_multiply_by / clk2_divide_by) c2 (inclk[0], clk[2]);
    hd44780_scaled #(1.0 * clk3_multiply_by / clk3_divide_by) c3 (inclk[0], clk[3]);
    hd44780_scaled #(1.0 * clk4_multiply_by / clk4_divide_by) c4 (inclk[0], clk[4]);
    hd44780_lock lock (inclk[0], areset, locked);
endmodule

// An instance that is named after an output, with a `_`, counts only if that is connected.
`define HD44780_DCM (input CLKIN, RST, output CLK0, CLK90, CLK180, CLK270, CLK2X, CLK2X180, CLKDV, CLKFX, CLKFX180, LOCKED); \
    parameter CLKDV_DIVIDE = 2.0, CLKFX_MULTIPLY = 4, CLKFX_DIVIDE = 1, CLKIN_DIVIDE_BY_2 = "FALSE"; \
    localparam real BASE = CLKIN_DIVIDE_BY_2 == "TRUE" ? 0.5 : 1.0; \
    hd44780_scaled #(BASE) CLK0_ (CLKIN, CLK0); \
    hd44780_scaled #(BASE * 2) CLK2X_ (CLKIN, CLK2X); \
    hd44780_scaled #(BASE / CLKDV_DIVIDE) CLKDV_ (CLKIN, CLKDV); \
    hd44780_scaled #(BASE * CLKFX_MULTIPLY / CLKFX_DIVIDE) CLKFX_ (CLKIN, CLKFX); \
    assign {CLK90, CLK180, CLK270, CLK2X180, CLKFX180} = {CLK0, !CLK0, !CLK0, !CLK2X, !CLKFX}; \
    hd44780_lock lock (CLKIN, RST, LOCKED);
module DCM `HD44780_DCM endmodule
module DCM_SP `HD44780_DCM endmodule

// The wizard wires up the outputs that it does not use, and leaves them undivided.
`define HD44780_TAP(out, by) hd44780_scaled #(by > 1 ? 1.0 * CLKFBOUT_MULT * CLKFBOUT_MULT_F / DIVCLK_DIVIDE / (by) : 0) out``_ (CLKIN | CLKIN1, out);
`define HD44780_PLL (input CLKIN, CLKIN1, RST, output CLKOUT0, CLKOUT1, CLKOUT2, CLKOUT3, CLKOUT4, CLKOUT5, LOCKED); \
    parameter CLKFBOUT_MULT = 1, CLKFBOUT_MULT_F = 1.0, DIVCLK_DIVIDE = 1, CLKOUT0_DIVIDE = 1, CLKOUT0_DIVIDE_F = 1.0; \
    parameter CLKOUT1_DIVIDE = 1, CLKOUT2_DIVIDE = 1, CLKOUT3_DIVIDE = 1, CLKOUT4_DIVIDE = 1, CLKOUT5_DIVIDE = 1; \
    `HD44780_TAP(CLKOUT0, CLKOUT0_DIVIDE * CLKOUT0_DIVIDE_F) `HD44780_TAP(CLKOUT1, CLKOUT1_DIVIDE) \
    `HD44780_TAP(CLKOUT2, CLKOUT2_DIVIDE) `HD44780_TAP(CLKOUT3, CLKOUT3_DIVIDE) \
    `HD44780_TAP(CLKOUT4, CLKOUT4_DIVIDE) `HD44780_TAP(CLKOUT5, CLKOUT5_DIVIDE) \
    hd44780_lock lock (CLKIN | CLKIN1, RST, LOCKED);
module PLL_BASE `HD44780_PLL endmodule
module PLLE2_BASE `HD44780_PLL endmodule
module PLLE2_ADV `HD44780_PLL endmodule
module MMCME2_BASE `HD44780_PLL endmodule
module MMCME2_ADV `HD44780_PLL endmodule

module rPLL (input CLKIN, RESET, output CLKOUT, CLKOUTP, CLKOUTD, CLKOUTD3, LOCK);
    parameter IDIV_SEL = 0, FBDIV_SEL = 0, DYN_SDIV_SEL = 2;
    localparam real RATIO = (FBDIV_SEL + 1.0) / (IDIV_SEL + 1);
    hd44780_scaled #(RATIO) whole (CLKIN, CLKOUT);
    hd44780_scaled #(RATIO / DYN_SDIV_SEL) divided (CLKIN, CLKOUTD);
    hd44780_scaled #(RATIO / 3) third (CLKIN, CLKOUTD3);
    hd44780_lock lock (CLKIN, RESET, LOCK);
    assign CLKOUTP = CLKOUT;
endmodule

// Its clears and stalls are not modelled. A port that writes reads the new word.
module altsyncram #(
    parameter operation_mode = "BIDIR_DUAL_PORT", init_file = "UNUSED", address_reg_b = "CLOCK1",
    parameter width_a = 1, widthad_a = 1, width_byteena_a = 1, outdata_reg_a = "UNREGISTERED",
    parameter width_b = 1, widthad_b = 1, width_byteena_b = 1, outdata_reg_b = "UNREGISTERED"
) (
    input clock0, clock1, wren_a, wren_b,
    input tri1 clocken0, clocken1, rden_a, rden_b,
    input tri1 [width_byteena_a-1:0] byteena_a, input tri1 [width_byteena_b-1:0] byteena_b,
    input [widthad_a-1:0] address_a, input [width_a-1:0] data_a, output [width_a-1:0] q_a,
    input [widthad_b-1:0] address_b, input [width_b-1:0] data_b, output [width_b-1:0] q_b
);
    reg [width_a-1:0] words [0:2**widthad_a-1], read_a, held_a;
    reg [width_b-1:0] read_b, held_b;
    if (init_file != "UNUSED" && init_file != "") initial $readmemh(init_file, words);
    wire [1:0] clocks = {clock1, clock0}, enables = {clocken1, clocken0};
    localparam B = address_reg_b == "CLOCK1", QA = outdata_reg_a == "CLOCK1", QB = outdata_reg_b == "CLOCK1";
    always @(posedge clock0) if (clocken0) begin : port_a
        reg [width_a-1:0] word;
        word = words[address_a];
        if (wren_a && operation_mode != "ROM") begin
            for (int at = 0; at < width_a; at++)
                if (byteena_a[at * width_byteena_a / width_a]) word[at] = data_a[at];
            words[address_a] <= word;
        end
        if (rden_a) read_a <= word;
    end
    if (operation_mode == "DUAL_PORT" || operation_mode == "BIDIR_DUAL_PORT")
        always @(posedge clocks[B]) if (enables[B])
            for (int at = 0; at < width_b; at++) begin : port_b
                int place;
                reg writes;
                place = address_b * width_b + at;
                writes = operation_mode != "DUAL_PORT" && wren_b && byteena_b[at * width_byteena_b / width_b];
                if (writes) words[place / width_a][place % width_a] <= data_b[at];
                if (rden_b) read_b[at] <= writes ? data_b[at] : words[place / width_a][place % width_a];
            end
    always @(posedge clocks[QA]) if (enables[QA]) held_a <= read_a;
    always @(posedge clocks[QB]) if (enables[QB]) held_b <= read_b;
    assign q_a = outdata_reg_a == "UNREGISTERED" ? read_a : held_a;
    assign q_b = outdata_reg_b == "UNREGISTERED" ? read_b : held_b;
endmodule
