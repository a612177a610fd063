// The vendors' plain buffers, for a driver that brings no stand-ins of its own.
`define HD44780_PAD #(parameter IOSTANDARD = "", SLEW = "", DRIVE = 0, DIFF_TERM = "", IBUF_LOW_PWR = "")

module BUFG (output O, input I); assign O = I; endmodule
module BUFGP (output O, input I); assign O = I; endmodule
module BUFH (output O, input I); assign O = I; endmodule
module BUF (output O, input I); assign O = I; endmodule
module IBUF `HD44780_PAD (output O, input I); assign O = I; endmodule
module IBUFG `HD44780_PAD (output O, input I); assign O = I; endmodule
module IBUFDS `HD44780_PAD (output O, input I, IB); assign O = I; endmodule
module IBUFGDS `HD44780_PAD (output O, input I, IB); assign O = I; endmodule
module OBUF `HD44780_PAD (output O, input I); assign O = I; endmodule
module OBUFT `HD44780_PAD (output O, input I, T); assign O = T ? 1'bz : I; endmodule
module IOBUF `HD44780_PAD (output O, inout IO, input I, T);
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
