// Starts a 16x2 module on four data lines, with R/W tied low, and writes a greeting.
// It never reads the busy flag, so it is only as right as its waits.
module lcd_host #(
    parameter CLOCK_MHZ = 12,
    parameter CLEAR_WAIT_US = 2200  // Clear takes 1.52 ms, or 2.16 ms on the slowest part
) (
    input            clk,
    output reg       lcd_rs = 0,
    output reg       lcd_e = 0,
    output reg [3:0] lcd_db = 0,
    output reg       done = 0
);
    localparam LENGTH = 11;
    localparam [8*LENGTH-1:0] TEXT = "Hello, HDL!";
    localparam [5:0] FIRST_TEXT = 12, LAST = FIRST_TEXT + 2 * LENGTH - 1;

    // Each step is one strobe: the wait before it, and its nibble.
    function [15:0] wait_us(input [5:0] step);
        case (step)
            0: wait_us = 16000;  // power-on
            1: wait_us = 4200;
            2: wait_us = 110;
            3: wait_us = 60;
            FIRST_TEXT: wait_us = CLEAR_WAIT_US[15:0];
            default: wait_us = step[0] ? 1 : 60;  // a byte's second half may follow at once
        endcase
    endfunction

    function [3:0] nibble(input [5:0] step);
        case (step)
            0, 1, 2: nibble = 4'h3;  // eight lines, from whatever state
            3, 4: nibble = 4'h2;  // four lines, then Function set 28: two rows
            5: nibble = 4'h8;
            6, 8, 10: nibble = 4'h0;
            7: nibble = 4'hC;  // display on
            9: nibble = 4'h6;  // move right
            11: nibble = 4'h1;  // Clear
            default: nibble = TEXT[4*(LAST-step)+:4];
        endcase
    endfunction

    reg [5:0] step = 0;
    reg [$clog2(CLOCK_MHZ + 1)-1:0] divider = 0;
    reg [15:0] us = 0;

    always @(posedge clk) begin
        divider <= divider + 1'b1;
        if (divider == CLOCK_MHZ - 1 && !done) begin
            divider <= 0;
            us <= us + 1'b1;
            if (us == wait_us(step)) {lcd_rs, lcd_db} <= {step >= FIRST_TEXT, nibble(step)};
            if (us == wait_us(step) + 1'b1) lcd_e <= 1;
            if (lcd_e) begin
                {lcd_e, us} <= 0;
                if (step == LAST) done <= 1;
                else step <= step + 1'b1;
            end
        end
    end
endmodule
