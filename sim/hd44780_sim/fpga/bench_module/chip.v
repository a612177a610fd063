// One controller, with its oscillator and a checker of its pins. Times are nanoseconds.
module hd44780_module_chip #(
  parameter MOST_REPORTS = 3
) (
  input wire rs,
  input wire rw,
  input wire e,
  input wire [7:0] db,
  output reg driving,
  output wire [7:0] answer,
  output reg [8*80-1:0] text = {80{" "}},  // as shifted, and blank while off; position 0 is lowest
  output reg two_lines = 0,
  output reg finished,  // flips when a transfer has been executed
  output reg [31:0] errors = 0,
  output reg [31:0] warnings = 0
);
  // INSERT timing

  localparam real PS = 0.001, LONG_AGO = -1e15;
  localparam [1:0] INSTRUCTION = 0, STATUS_READ = 1, DATA_WRITE = 2, DATA_READ = 3;  // {RS, R/W}

  // ---- The design. It gets the pins as they stood just before E fell, so there is no race.

  reg clk = 0, core_e = 0, core_rs = 0, core_rw = 0;
  reg [7:0] core_db = 8'hFF;
  wire [7:0] core_answer;

  hd44780_module_core core (
    .clk(clk), .rst(1'b0), .e(core_e), .rs(core_rs), .rw(core_rw), .db_i(core_db),
    .db_o(core_answer), .db_oe(), .com(), .seg(), .m(), .cl1(), .cl2(), .d()
  );
  wire busy = core.bus.busy;
  wire four_bit = core.bus.register.four_bit;
  wire second_nibble = core.bus.register.second_nibble;

  // The clock stops while there is nothing to do, so waiting costs nothing. When it starts again it
  // makes up the ticks that it has missed in the design's cycle of ten.
  reg running;
  reg [63:0] ticks;
  initial {ticks, finished} = 0;

  task tick;
    begin
      clk = 1;
      #(PS) clk = 0;
      ticks = ticks + 1;
    end
  endtask

  task catch_up;
    reg [63:0] due;
    begin
      due = $floor(($realtime - PS / 2) / TICK);
      if (due > ticks) ticks = due - (due - ticks) % 10;
      while (ticks < due) #(PS) tick;
    end
  endtask

  always begin : oscillator
    running = 0;
    wait (busy === 1'b1);
    running = 1;
    while (busy) begin
      if ((ticks + 1) * TICK > $realtime) #((ticks + 1) * TICK - $realtime);
      else #(PS);
      tick;
    end
  end

  always @(negedge busy) begin
    read_text;
    finished = !finished;
  end

  task read_text;
    integer place, shift, number;
    reg [8*80-1:0] codes;
    begin
      two_lines = core.decoder.mode__two_lines;
      shift = core.address_counter.shift[5:0] + 40 * core.address_counter.shift[6];
      for (place = 0; place < 80; place = place + 1) begin
        number = two_lines ? place / 40 * 40 + (place + shift) % 40 : (place + shift) % 80;
        codes[8 * place +: 8] = core.ram.memory[number / 40 * 64 + number % 40];
      end
      text = core.decoder.mode__display_on ? codes : {80{" "}};
    end
  endtask

  // ---- Reads: the answer comes as late, and goes as early, as the datasheet allows.

  wire reading = core_e && core_rw;
  reg [7:0] last_answer = 8'hFF;
  assign answer = reading ? core_answer : last_answer;
  real read_changed_at;
  initial driving = 0;

  always @(reading) read_changed_at = $realtime - PS;

  always begin : answering
    real wait_for;
    wait (driving === !reading);
    #(PS);
    wait_for = read_changed_at + (reading ? READ_DELAY : READ_HOLD) - $realtime;
    if (wait_for < PS) driving = reading;
    else #(wait_for < READ_HOLD ? wait_for - PS : READ_HOLD);
  end

  // ---- Findings.

  localparam
    BUSY_WRITE = 0, BUSY_READ = 1, NIBBLE_SLIP = 2, ENABLE_WIDTH = 3, ENABLE_CYCLE = 4,
    DATA_SETUP = 5, DATA_HOLD = 6, ADDRESS_HOLD = 7, CONTENTION = 8, UNKNOWN_LEVEL = 9,
    ADDRESS_SETUP = 10, POWER_ON = 11, INIT_WAIT = 12, SLOW_OSCILLATOR = 13, TIMESCALE = 14;
  localparam FIRST_WARNING = ADDRESS_SETUP, RULES = 15;

  function [8*15-1:0] name_of(input integer rule);
    case (rule)
      BUSY_WRITE: name_of = "busy-write";
      BUSY_READ: name_of = "busy-read";
      NIBBLE_SLIP: name_of = "nibble-slip";
      ENABLE_WIDTH: name_of = "enable-width";
      ENABLE_CYCLE: name_of = "enable-cycle";
      DATA_SETUP: name_of = "data-setup";
      DATA_HOLD: name_of = "data-hold";
      ADDRESS_HOLD: name_of = "address-hold";
      CONTENTION: name_of = "contention";
      UNKNOWN_LEVEL: name_of = "unknown-level";
      ADDRESS_SETUP: name_of = "address-setup";
      POWER_ON: name_of = "power-on";
      INIT_WAIT: name_of = "init-wait";
      SLOW_OSCILLATOR: name_of = "slow-oscillator";
      default: name_of = "timescale";
    endcase
  endfunction

  real now = 0;
  reg [32*RULES-1:0] counts = 0;

  // A `limit` of 0 is for a rule that is not about a time.
  task breach(input integer rule, input [8*72-1:0] story, input real took, input real limit);
    begin
      if (rule < FIRST_WARNING) errors = errors + 1;
      else warnings = warnings + 1;
      counts[32 * rule +: 32] = counts[32 * rule +: 32] + 1;
      if (counts[32 * rule +: 32] <= MOST_REPORTS) begin
        if (rule < FIRST_WARNING) $write("error");
        else $write("warning");
        $write(" %0s: At %0.4f ms %0s", name_of(rule), $realtime / 1e6, story);
        if (limit >= 1e4) $write(" %0.1f us; it needs %0.1f us", took / 1e3, limit / 1e3);
        else if (limit > 0) $write(" %0.1f ns; it needs %0.1f ns", took, limit);
        $display(".");
      end
    end
  endtask

  task at_least(input integer rule, input [8*72-1:0] story, input real took, input real limit);
    if (took < limit - PS / 2) breach(rule, story, took, limit);
  endtask

  // ---- The pins. Those that change at one time are taken together, a picosecond later.

  wire [19:0] pins = {answer & {8{driving}}, driving, e, rs, rw, db};
  reg [19:0] was, is;  // 19-12: our answer, 11: `driving`, 10: E, 9: RS, 8: R/W, 7-0: DB
  reg stray = 0;  // E was high from the start, so nobody meant its fall as a strobe
  reg address_held = 0, fought = 0, dont_care = 0;
  reg [7:0] data_held = 0;  // the lines that have stood still since the last strobe, and had to
  real rose = LONG_AGO, rose_before = LONG_AGO, fell = LONG_AGO;
  real address_changed = LONG_AGO, high_changed = LONG_AGO, low_changed = LONG_AGO;

  initial begin
    #(PS) was = pins;
    is = was;
    stray = is[10] === 1'b1;
    forever begin
      if (reading) last_answer = core_answer;
      if (is[10] === 1'b1) {core_rs, core_rw, core_db} = as_levels(is[9:0]);
      else if (core_e && !running) catch_up;
      core_e = is[10] === 1'b1;
      was = is;
      wait (pins !== was);
      now = $realtime;
      #(PS) is = pins;
      take_change;
    end
  end

  // X and Z count as the pull-ups would have them.
  function [9:0] as_levels(input [9:0] lines);
    integer line;
    for (line = 0; line < 10; line = line + 1) as_levels[line] = lines[line] !== 1'b0;
  endfunction

  task take_change;
    begin
      if (was[10] === 1'b1 && was[8] === 1'b1 && !stray) check_contention;
      if (^is[10] === 1'bx && ^was[10] !== 1'bx) breach(UNKNOWN_LEVEL, "E became X or Z", 0, 0);
      if (was[10] === 1'b1 && is[10] !== 1'b1) begin
        take_strobe({core_rs, core_rw});
        if (!stray) check_pulse;
        stray = 0;
      end
      if (is[9:8] !== was[9:8]) begin
        if (address_held)
          at_least(ADDRESS_HOLD, "RS and R/W outlasted E by", now - fell, ADDRESS_HOLD_NS);
        address_held = 0;
        address_changed = now;
      end
      if ((is[7:0] & data_held) !== (was[7:0] & data_held)) begin
        at_least(DATA_HOLD, "the data outlasted E by", now - fell, DATA_HOLD_NS);
        data_held = 0;
      end
      if (is[7:4] !== was[7:4]) high_changed = now;
      if (is[3:0] !== was[3:0]) low_changed = now;
      if (was[10] !== 1'b1 && is[10] === 1'b1) begin
        rose_before = rose;
        rose = now;
        {fought, dont_care} = 0;
      end
    end
  endtask

  // Until the chip answers, only the host can make a 0. After that, only the host can spoil the
  // answer. X on every line is a host's "don't care".
  task check_contention;
    reg [7:0] lines, spoilt;
    begin
      lines = four_bit ? 8'hF0 : 8'hFF;
      if (!was[11] && was[7] === 1'bx && (was[7:0] & lines) === (8'bx & lines)) dont_care = 1;
      spoilt = (was[11] ? was[19:12] : 8'hFF) ^ was[7:0];
      if (!fought && !dont_care && (spoilt & lines) !== 0) begin
        fought = 1;
        breach(CONTENTION, "the data lines were driven from both ends during a read", 0, 0);
      end
    end
  endtask

  task check_pulse;
    reg [7:0] lines;
    real settled;
    begin
      if (fell == LONG_AGO && now < 100e9 && now - rose >= 1e9)
        breach(TIMESCALE, "E had been high for seconds. Perhaps the bench has no `timescale", 0, 0);
      fell = now;
      lines = core_rw ? 8'h00 : four_bit ? 8'hF0 : 8'hFF;
      {address_held, data_held} = {1'b1, lines};
      settled = lines[0] && low_changed > high_changed ? low_changed : high_changed;
      if (!core_rw)
        at_least(DATA_SETUP, "E fell when the data had stood for", now - settled, DATA_SETUP_NS);
      at_least(ENABLE_WIDTH, "E had been high for", now - rose,
               core_rw ? READ_WIDTH_NS : WRITE_WIDTH_NS);
      at_least(ENABLE_CYCLE, "E's last two rises were apart by", rose - rose_before,
               ENABLE_CYCLE_NS);
      if (address_changed > rose)
        breach(ADDRESS_SETUP, "E fell, and RS or R/W had changed while it was high", 0, 0);
      else
        at_least(ADDRESS_SETUP, "RS and R/W had led E's rise by", rose - address_changed,
                 ADDRESS_SETUP_NS);
      // A host on four lines starts with Function sets whose low halves mean nothing.
      if ({core_rs, core_rw} == INSTRUCTION && SETS_WIDTH[{core_db[7:4], 4'h0}]) lines = 8'hF0;
      if (^{was[9:8], was[7:0] & lines} === 1'bx)
        breach(UNKNOWN_LEVEL, "E fell with X or Z on RS, R/W or the data", 0, 0);
    end
  endtask

  // A bench with no timescale counts in seconds, and would meet every limit without a word.
  initial begin : timescale_check
    integer seconds;
    for (seconds = 0; seconds < 100 && fell == LONG_AGO; seconds = seconds + 1) #1e9;
    if (fell == LONG_AGO) begin
      breach(TIMESCALE, "there has been no strobe. Perhaps the bench has no `timescale", 0, 0);
      $finish;  // before its time overflows
    end
  end

  // ---- Transfers.

  reg [1:0] first_kind = 0;
  reg first_is_known = 0;
  reg [3:0] high_half = 0;
  real started = LONG_AGO;
  real slow_time = 0;  // what the slowest chip needs from then
  reg slow_time_is_due = 0;  // until the host has seen BF low
  reg awaits_power = POWER_ON_WAIT > 0;

  task take_strobe(input [1:0] kind);
    reg [7:0] value;
    reg is_spare;
    begin
      value = four_bit ? {high_half, core_db[7:4]} : core_db;
      is_spare = 0;
      if (kind != STATUS_READ || stray) follow_start_up(kind, is_spare);
      if (kind == STATUS_READ && !second_nibble && !busy) {slow_time_is_due, awaits_power} = 0;
      if (kind != STATUS_READ && busy) begin
        if (!stray && !is_spare)
          breach(kind == DATA_READ ? BUSY_READ : BUSY_WRITE,
                 started == LONG_AGO ? "a strobe came while the chip was resetting, and was lost"
                                     : "a strobe was lost, since the busy chip had had only",
                 now - started, slow_time);
      end else begin
        if (kind != STATUS_READ && slow_time_is_due) begin
          at_least(SLOW_OSCILLATOR, "a chip at 190 kHz would lose a strobe, having had",
                   now - started, slow_time);
          slow_time_is_due = 0;
        end
        if (four_bit && !second_nibble) begin
          {first_kind, first_is_known} = {kind, !stray};
          if (!core_rw) high_half = core_db[7:4];
        end else begin
          if (four_bit && first_is_known && first_kind != kind)
            breach(NIBBLE_SLIP, "host and chip were half a byte out of step", 0, 0);
          if (kind != STATUS_READ) begin
            started = now;
            slow_time_is_due = !stray;
            if (kind != INSTRUCTION) slow_time = SLOW_DATA;
            else slow_time = IS_SLOW[value] ? SLOW_CLEAR : SLOW_INSTRUCTION;
          end
        end
      end
    end
  endtask

  // ---- The maker's start-up, followed for as long as the host keeps to it. Bits 0 and 1 of
  // `following` are for four lines and eight; 2 and 3 likewise, if a stray strobe was the first.

  reg [3:0] following = POWER_ON_WAIT > 0 ? 4'b0011 : 4'b0000;
  integer strobes = 0;
  real last_strobe = 0;

  // is_spare: the maker has this strobe sent with no pause, so it may be lost.
  task follow_start_up(input [1:0] kind, output is_spare);
    integer way;
    reg exists, any_nibble, fits;
    reg [3:0] nibble;
    reg [31:0] pause, least;
    begin
      least = ~0;
      for (way = 0; way < 4; way = way + 1) begin
        {exists, any_nibble, nibble, pause} = start_up(way % 2, strobes + (way > 1 && !stray));
        fits = exists && kind == INSTRUCTION && (any_nibble || nibble == core_db[7:4]);
        if (!stray) following[way] = following[way] && fits;
        else if (way > 1) following[way] = following[way - 2] && fits;
        if (following[way] && pause < least) least = pause;
      end
      is_spare = least == 0;
      if (!stray) begin
        if (awaits_power)
          at_least(POWER_ON, "the first strobe came, with power on for", now, POWER_ON_WAIT);
        if (strobes > 0 && following != 0 && ~least != 0)
          at_least(INIT_WAIT, "a pause in the start-up had lasted", now - last_strobe, least);
        awaits_power = 0;
        strobes = strobes + 1;
        last_strobe = now;
      end
    end
  endtask
endmodule
