// One address, chosen by the solver, stands for all. `watched_word` is the RAM's word there.
wire f_in_ddram = !watched[7] && is_cell(watched[6:0]);
wire f_exists = f_in_ddram || watched[7:6] == 2'b10;
wire f_at_watched = {in_cgram, counter} == watched;

reg f_written = 0;
reg [7:0] f_byte;
reg f_fetched = 1;  // the data register was last loaded from the RAM, not by a write
always @(posedge clk) begin
    if (f_in_ddram && (rst || start && f_clear)) {f_written, f_byte} <= {1'b1, 8'h20};
    else if (!rst && f_stage[1] && f_write && f_at_watched) {f_written, f_byte} <= {1'b1, held};

    if (rst || start && (f_prefetches || f_clear)) f_fetched <= 1;
    else if (start && f_write) f_fetched <= 0;
end

wire [7:0] f_expected = f_written ? f_byte : f_in_ddram ? 8'h20 : 8'h00;
wire f_wipe_will_come = f_in_ddram && (take_space || wiping && counter <= watched);
wire [7:0] f_on_the_bus =
    !four_bit ? f_expected : {second_nibble ? f_expected[3:0] : f_expected[7:4], 4'hF};

always @* if (f_exists) begin
    claim_a_byte_stays_until_overwritten_or_cleared: assert (busy || watched_word == f_expected);
    claim_a_byte_reads_back: assert (
        busy || !f_fetched || !f_at_watched || !rs || db_o == f_on_the_bus
    );

    assert (watched_word == f_expected || f_wipe_will_come);
    assert (!f_in_ddram || !(take_space || wiping) || f_expected == 8'h20);
    assert (f_stage == 0 || !f_write || data == held && !f_fetched);
    assert (!take_ram || !f_at_watched || ram_data == watched_word);
    assert (
        !f_fetched || !f_at_watched || data == f_expected
        || wiping || take_space || f_stage != 0 && f_prefetches
    );

    cover_a_write: cover (f_stage[2] && f_write && f_written && watched_word == 8'h41);
    cover_a_read_back: cover (!busy && f_fetched && f_at_watched && db_oe && rs && db_o == 8'h41);
end
