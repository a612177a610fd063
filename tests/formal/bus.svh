// Strobes, as the specification describes them.
wire f_status = rw && !rs;
wire f_accepted = !busy && !f_status;
wire f_completes = f_accepted && (!four_bit || second_nibble);
wire [12:0] f_bus_state = {request, four_bit, second_nibble, held_rs, held_rw, held};

reg [2:0] f_transfers = 0;
reg [9:0] f_transfer = 0;
reg [3:0] f_high = 0;
reg f_refused = 0;
reg [12:0] f_before_strobe;
always @(negedge e, posedge resetting)
    if (resetting) {f_transfers, f_transfer, f_high, f_refused} <= 0;
    else begin
        f_refused <= busy && !f_status;
        if (f_accepted && !rw && !second_nibble) f_high <= db_i[7:4];
        if (f_completes) begin
            f_transfers <= f_transfers + 1;
            f_transfer <= {rs, rw, four_bit ? {f_high, db_i[7:4]} : db_i};
        end
    end
always @(negedge e) f_before_strobe <= f_bus_state;

always @* begin
    claim_db_is_driven_only_in_a_read: assert (db_oe == (e && rw));
    claim_a_refused_strobe_changes_nothing: assert (!f_refused || f_bus_state == f_before_strobe);
    claim_the_byte_is_stable_while_busy: assert (
        !busy || {held_rs, held_rw} == f_transfer[9:8] && (held_rw || held == f_transfer[7:0])
    );

    assert (held[7:4] == f_high);
    assert (four_bit || !second_nibble);
    assert (!busy || held_rs || !held_rw);
    // The request passes through the synchroniser's stages in order.
    assert (!pending || synchroniser != acknowledge);
    assert (synchroniser == acknowledge || busy);
    assert (!resetting || f_power_on && count == 0);

    cover_a_read: cover (db_oe && db_o == 8'h41);
    cover_a_refused_strobe: cover (f_refused && !f_status && second_nibble);
    cover_a_transfer_in_two_halves: cover (pending && four_bit && f_transfer == 10'h241);
end
