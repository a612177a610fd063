// What the tests' drivers share: at 1 MHz, a transfer every 4.2 ms, for the including module to
// put on its pins. It writes "OK" on eight lines, and then rests.
reg [12:0] us = 0;
reg [3:0] step = 0;
wire is_sending = step >= 4 && step < 10;
wire strobe = is_sending && us == 10;
wire is_data = step >= 8;
wire [7:0] code = step < 7 ? 8'h38 : step == 7 ? 8'h0C : step == 8 ? "O" : "K";
always @(posedge clk)
    if (held) {step, us} <= 0;
    else if (us < 4199) us <= us + 1'b1;
    else if (step < 15) {step, us} <= {step + 1'b1, 13'd0};
