// The rows, counted from the pins.
reg f_cl1_before = 0, f_cl2_before = 0;
reg [8:0] f_earlier_pulses = 0;
wire f_row_ends = f_cl1_before && !cl1;
wire [8:0] f_pulses = f_earlier_pulses + (f_cl2_before && !cl2);
wire [8:0] f_in_this_row = f_row_ends ? 0 : f_pulses;
always @(posedge clk)
    {f_cl1_before, f_cl2_before, f_earlier_pulses} <= rst ? 0 : {cl1, cl2, f_in_this_row};

wire [6:0] f_last_slot = scan_two_lines ? 39 : 79;
wire [3:0] f_last_row = scan_two_lines ? 15 : scan_tall ? 10 : 7;
wire f_slot_stepped = phase >= 3;  // the counters run ahead of the pins from phase 2 on
wire f_latch_due = first_slot && (f_slot_stepped || phase == 0);
wire [8:0] f_at_slot_start = f_in_this_row - phase / 2 + (f_slot_stepped ? 5 : 0);

always @* begin
    claim_exactly_one_com_is_selected: assert ($onehot(com));
    claim_a_row_has_200_or_400_pulses: assert (!f_row_ends || f_pulses == 200 || f_pulses == 400);
    claim_every_row_ends: assert (f_pulses <= 400);

    assert ($onehot(dot) && between_slots == (phase == 0));
    assert (!(scan_two_lines && scan_tall) && slot <= f_last_slot && row <= f_last_row);
    assert (first_slot ? slot == 0 : slot != 0 || !f_slot_stepped);
    assert (cl1 == (first_slot && phase == 0));
    if (phase == 1 || phase == 2)
        assert (last_slot == (slot == f_last_slot) && last_row == (row == f_last_row));
    if (f_latch_due) begin
        assert (f_at_slot_start == 200 || f_at_slot_start == 400);
        assert (row == 0 ? !com[15] : row == 1 || com[row - 2]);
    end else begin
        assert (f_at_slot_start == 5 * slot);
        assert (row == 0 || com[row - 1]);
    end

    cover_a_short_row: cover (f_row_ends && f_pulses == 200 && com[15]);
    cover_a_long_row: cover (f_row_ends && f_pulses == 400 && com[10]);
end
