// A PicoRV32 with 4 KiB of RAM at 0, the display at 0x1000_0000 and a console at 0x2000_0000.
`timescale 1ns / 1ps

module soc;
  reg clk = 0, rst = 1;
  always #500 clk = !clk;
  initial #5000 rst = 0;

  wire [31:0] adr, dat_w, lcd_dat_r;
  wire [3:0] sel;
  wire cyc, stb, we, lcd_ack, trap;
  reg [31:0] ram_dat_r;
  reg ack = 0;
  wire to_lcd = adr[29:28] == 1;

  picorv32_wb #(.ENABLE_MUL(1), .ENABLE_DIV(1), .STACKADDR(4096)) cpu (
      .wb_clk_i(clk), .wb_rst_i(rst), .trap(trap), .wbm_cyc_o(cyc), .wbm_stb_o(stb), .wbm_we_o(we),
      .wbm_adr_o(adr), .wbm_sel_o(sel), .wbm_dat_o(dat_w),
      .wbm_dat_i(to_lcd ? lcd_dat_r : ram_dat_r), .wbm_ack_i(lcd_ack | ack));

  wire [15:0] com;
  wire [39:0] seg;
  hd44780_wishbone lcd (
      .clk(clk), .rst(rst), .wb_cyc(cyc), .wb_stb(stb && to_lcd), .wb_we(we), .wb_adr(adr[11:2]),
      .wb_sel(sel), .wb_dat_w(dat_w), .wb_dat_r(lcd_dat_r), .wb_ack(lcd_ack), .com(com), .seg(seg));

  reg [7:0] ram[0:4095];
  integer lane;
  initial $readmemh("main.hex", ram);
  always @(posedge clk) begin
    ack <= cyc && stb && !to_lcd && !ack;
    for (lane = 0; lane < 4; lane = lane + 1) begin
      ram_dat_r[8*lane+:8] <= ram[adr[11:0]+lane];
      if (ack && we && sel[lane] && adr[29:28] == 0) ram[adr[11:0]+lane] <= dat_w[8*lane+:8];
    end
    if (ack && we && adr[29:28] == 2) $write("%c", dat_w[7:0]);
  end

  // When the program has ended, draw one frame of the chip's own 40 SEG lines.
  integer row, dot;
  initial begin
    wait (trap);
    wait (com[14]);
    for (row = 0; row < 16; row = row + 1) begin
      wait (com[row]);
      @(negedge clk);
      for (dot = 0; dot < 40; dot = dot + 1)
        $write("%0s%0s", seg[dot] ? "#" : " ", dot % 5 == 4 ? " " : "");
      $display;
    end
    $finish;
  end
endmodule
