// Sums the outer products of a block's dyads (format/spectral.md 6), one row on each clock.
//
// A dyad is BLOCK beats: beat i has entry i of its left and right vectors, and each has the weight.
// s_dyad_last, read with a dyad's final beat, ends the block. The block's mean is a dyad too, whose
// entries are all 1.0, so a block has 1 to 2 * BLOCK + 1 dyads.
//
// Sums leave in raster order from one bank while the next block builds in the other. Blocks of
// fewer than BLOCK dyads so give one sum on every clock.
`include "isophote_spectral.vh"

module isophote_spectral_dyads #(
    parameter BLOCK = 16,  // side of a block: 8, 16 or 32
    parameter SAMPLE_BITS = 9  // sample_bits of the stream header: 9 to 20
) (
    input wire clk,
    input wire rst,

    input  wire                                              s_dyad_valid,
    output wire                                              s_dyad_ready,
    input  wire [`IPH_SPECTRAL_WEIGHT_BITS(SAMPLE_BITS)-1:0] s_dyad_weight,
    input  wire [ `IPH_SPECTRAL_ENTRY_BITS(SAMPLE_BITS)-1:0] s_dyad_left,
    input  wire [ `IPH_SPECTRAL_ENTRY_BITS(SAMPLE_BITS)-1:0] s_dyad_right,
    input  wire                                              s_dyad_last,

    output wire                                                  m_sum_valid,
    input  wire                                                  m_sum_ready,
    output wire [`IPH_SPECTRAL_SUM_BITS(SAMPLE_BITS, BLOCK)-1:0] m_sum_value,
    output wire                                                  m_sum_last
);
  localparam WEIGHT = `IPH_SPECTRAL_WEIGHT_BITS(SAMPLE_BITS);
  localparam ENTRY = `IPH_SPECTRAL_ENTRY_BITS(SAMPLE_BITS);
  localparam SUM = `IPH_SPECTRAL_SUM_BITS(SAMPLE_BITS, BLOCK);
  localparam INDEX = $clog2(BLOCK);
  localparam SCALE_SHIFT = `IPH_SPECTRAL_ENTRY_FRACTION(SAMPLE_BITS);
  localparam PRODUCT_SHIFT =
      SCALE_SHIFT + `IPH_SPECTRAL_WEIGHT_FRACTION - `IPH_SPECTRAL_SUM_FRACTION;

  generate
    if (BLOCK != 8 && BLOCK != 16 && BLOCK != 32) begin : g_bad_block
      refuse_block_is_not_8_16_or_32 u_refuse ();
    end
    if (SAMPLE_BITS < `IPH_SPECTRAL_MIN_SAMPLE_BITS || SAMPLE_BITS > `IPH_SPECTRAL_MAX_SAMPLE_BITS)
    begin : g_bad_sample_bits
      refuse_sample_bits_is_not_9_to_20 u_refuse ();
    end
  endgenerate

  // A weight times an entry, rounded half up.
  function automatic signed [WEIGHT+ENTRY-1:0] times(
      input signed [WEIGHT-1:0] weight, input signed [ENTRY-1:0] entry, input integer shift);
    times = ((WEIGHT + ENTRY)'(weight) * (WEIGHT + ENTRY)'(entry)
        + ((WEIGHT + ENTRY)'(1) <<< (shift - 1))) >>> shift;
  endfunction

  // Load: gather the next dyad, with its left vector times its weight.
  wire beat_valid, beat_last, take;
  wire [WEIGHT-1:0] beat_weight;
  wire [ENTRY-1:0] beat_left, beat_right;
  reg loaded_q, load_last_q;
  reg [INDEX-1:0] load_count_q;
  reg [BLOCK*WEIGHT-1:0] load_scaled_q;
  reg [BLOCK*ENTRY-1:0] load_right_q;

  wire beat_ready = !loaded_q || take;
  wire load = beat_valid && beat_ready;
  wire [WEIGHT-1:0] beat_scaled = WEIGHT'(times(beat_weight, beat_left, SCALE_SHIFT));

  isophote_register_slice #(
      .WIDTH(1 + WEIGHT + 2 * ENTRY)
  ) u_input (
      .clk(clk),
      .rst(rst),
      .s_axis_tvalid(s_dyad_valid),
      .s_axis_tready(s_dyad_ready),
      .s_axis_tdata({s_dyad_last, s_dyad_weight, s_dyad_left, s_dyad_right}),
      .m_axis_tvalid(beat_valid),
      .m_axis_tready(beat_ready),
      .m_axis_tdata({beat_last, beat_weight, beat_left, beat_right})
  );

  always @(posedge clk) begin
    if (load) begin
      load_scaled_q <= {beat_scaled, load_scaled_q[BLOCK*WEIGHT-1:WEIGHT]};
      load_right_q  <= {beat_right, load_right_q[BLOCK*ENTRY-1:ENTRY]};
      load_last_q   <= beat_last;
    end

    if (rst) begin
      loaded_q <= 1'b0;
      load_count_q <= 0;
    end else begin
      loaded_q <= (load && &load_count_q) || (loaded_q && !take);
      if (load) load_count_q <= load_count_q + 1'b1;
    end
  end

  // Multiply: one row of the outer product on each clock, while the bank reads that row's sums.
  reg busy_q, first_q, last_q, bank_q;
  reg [INDEX-1:0] row_q;
  reg [BLOCK*WEIGHT-1:0] scaled_q;
  reg [BLOCK*ENTRY-1:0] right_q;
  reg [1:0] claimed_q;  // a bank, from its block's first dyad until the last sum has left

  // The dyad after a block's last one opens the other bank.
  wire next_bank = bank_q ^ last_q;
  assign take = loaded_q && (!busy_q || &row_q) && !(last_q && claimed_q[next_bank]);

  always @(posedge clk) begin
    scaled_q <= take ? load_scaled_q : scaled_q >> WEIGHT;
    if (take) begin
      right_q <= load_right_q;
      first_q <= last_q;
    end

    if (rst) begin
      busy_q <= 1'b0;
      row_q  <= 0;
      last_q <= 1'b1;
      bank_q <= 1'b1;
    end else begin
      busy_q <= take || (busy_q && !(&row_q));
      if (busy_q) row_q <= row_q + 1'b1;
      if (take) begin
        last_q <= load_last_q;
        bank_q <= next_bank;
      end
    end
  end

  // Add: write the row back.
  reg add_q, add_first_q, add_last_q, add_bank_q;
  reg [INDEX-1:0] add_row_q;
  wire [SUM-1:0] words[0:2*BLOCK-1];  // {bank, x} of the rows last read
  wire [BLOCK*SUM-1:0] new_row;

  always @(posedge clk) begin
    add_q <= busy_q && !rst;
    add_first_q <= first_q;
    add_last_q <= last_q;
    add_bank_q <= bank_q;
    add_row_q <= row_q;
  end

  genvar bank, i;
  generate
    for (i = 0; i < BLOCK; i = i + 1) begin : g_column
      wire [ENTRY-1:0] right = right_q[i*ENTRY+:ENTRY];
      wire [SUM-1:0] old = add_bank_q ? words[BLOCK+i] : words[i];
      reg [SUM-1:0] product_q;
      always @(posedge clk) begin
        if (busy_q) product_q <= SUM'(times(scaled_q[WEIGHT-1:0], right, PRODUCT_SHIFT));
      end
      assign new_row[i*SUM+:SUM] = add_first_q ? product_q : old + product_q;
    end
  endgenerate

  // Drain: read a finished bank, and pick one sum of the row on each clock.
  reg [1:0] finished_q;
  reg [2*INDEX:0] drain_q;  // {bank, y, x} of the next sum to read
  reg out_valid_q, out_last_q;
  reg [INDEX:0] out_word_q;  // {bank, x} of the sum on the output

  wire drain_bank = drain_q[2*INDEX];
  wire drain_last = &drain_q[2*INDEX-1:0];
  wire drain = finished_q[drain_bank] && (m_sum_ready || !out_valid_q);

  always @(posedge clk) begin
    if (drain) begin
      out_word_q <= {drain_bank, drain_q[INDEX-1:0]};
      out_last_q <= drain_last;
    end

    if (rst) begin
      claimed_q <= 2'b00;
      finished_q <= 2'b00;
      drain_q <= 0;
      out_valid_q <= 1'b0;
    end else begin
      if (take) claimed_q[next_bank] <= 1'b1;
      if (add_q && add_last_q && &add_row_q) finished_q[add_bank_q] <= 1'b1;
      if (drain && drain_last) finished_q[drain_bank] <= 1'b0;
      if (out_valid_q && m_sum_ready && out_last_q) claimed_q[out_word_q[INDEX]] <= 1'b0;
      if (drain) drain_q <= drain_q + 1'b1;
      out_valid_q <= drain || (out_valid_q && !m_sum_ready);
    end
  end

  generate
    for (bank = 0; bank < 2; bank = bank + 1) begin : g_bank
      wire [BLOCK*SUM-1:0] row;
      for (i = 0; i < BLOCK; i = i + 1) begin : g_word
        assign words[bank*BLOCK+i] = row[i*SUM+:SUM];
      end
      isophote_ram #(
          .WIDTH(BLOCK * SUM),
          .DEPTH(BLOCK)
      ) u_sums (
          .clk(clk),
          .wr_en(add_q && add_bank_q == 1'(bank)),
          .wr_address(add_row_q),
          .wr_data(new_row),
          .rd_en((drain && drain_bank == 1'(bank)) || (busy_q && bank_q == 1'(bank))),
          .rd_address(finished_q[bank] ? drain_q[INDEX+:INDEX] : row_q),
          .rd_data(row)
      );
    end
  endgenerate

  assign m_sum_valid = out_valid_q;
  assign m_sum_value = words[out_word_q];
  assign m_sum_last  = out_last_q;
endmodule
