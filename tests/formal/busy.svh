// How long BF lasts. A clock is CLOCK units of time and a tick is TICK.
wire [15:0] f_ticks_allowed =
    f_power_on ? POWER_ON_TICKS
    : f_clear || f_home ? CLEAR_TICKS
    : held_rs ? DATA_TICKS
    : INSTRUCTION_TICKS;

reg [23:0] f_age = 0;  // the clocks that BF has seen
always @(posedge clk) f_age <= rst || !busy || finish ? 0 : f_age + CLOCK;

// The strobe came at most one clock before the first edge, so BF falls in time if there is
// always time left for one more.
wire [23:0] f_time_allowed = f_ticks_allowed * TICK;
wire [15:0] f_last_count = f_ticks_allowed - (TICK == CLOCK ? 3 : 2);

always @* begin
    claim_bf_falls_within_the_execution_time: assert (!busy || f_age + CLOCK <= f_time_allowed);

    assert (f_since_tick < TICK);
    assert (pending || f_age == (f_seen ? CLOCK : 0));
    assert (!pending || f_age <= count * TICK + f_since_tick + 2 * CLOCK);
    assert (!pending || count <= f_last_count && last_step == (count == f_last_count));
    assert (!pending || awake == !f_power_on);
    assert (!f_seen || pending || count == 0 && !last_step && awake);

    cover_the_end_of_a_clear: cover (finish && f_clear && !f_power_on);
    cover_the_end_of_power_on: cover (finish && f_power_on);
end
