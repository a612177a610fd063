// Wrote the traces beside it:
// $ iverilog -DTRACE='"icarus.vcd"' host.v && vvp a.out           (-fst for icarus.fst)
// $ iverilog -DTRACE='"packed.fst"' host.v && vvp a.out -fst-space
// $ verilator --binary -Wno-fatal --trace -DTRACE='"verilator.vcd"' host.v   (--trace-fst for verilator.fst)
`timescale 1ns / 1ns

module host (
    output reg lcd_rs = 0,
    output reg lcd_rw = 0,
    output reg lcd_e,
    output reg [7:4] lcd_db
);
  reg [7:0] data;
  reg tick = 0;

  task strobe(input [3:0] nibble, input integer idle);
    begin
      lcd_db = nibble;
      #100 lcd_e = 1;
      #150 tick = !tick;
      #350 lcd_e = 0;
      #(idle);
    end
  endtask

  task put(input rs, input [7:0] value, input integer idle);
    begin
      lcd_rs = rs;
      data = value;
      strobe(data[7:4], 600);
      strobe(data[3:0], idle);
    end
  endtask

  initial begin
    #1000 lcd_e = 0;
    #50_000_000 strobe(3, 5_000_000);
    strobe(3, 200_000);
    strobe(3, 200_000);
    strobe(2, 200_000);
    put(0, 8'h28, 100_000);
    put(0, 8'h0C, 100_000);
    put(0, 8'h01, 3_000_000);
    put(1, "H", 100_000);
    put(1, "D", 100_000);
    put(0, 8'hC1, 100_000);
    put(1, "L", 100_000);
    $finish;
  end
endmodule

module bench;
  wire rs, rw, e;
  wire [7:4] db;
  real volts = 4.9;
  host host (rs, rw, e, db);
  initial begin
    $dumpfile(`TRACE);
    $dumpvars;
  end
endmodule
