// Times a clip through the model's encoder and decoder, with one DPI call for each pixel and byte.
module speed;
  import isophote_pkg::*;

  parameter PIXELS = 1, FRAMES = 1;

  import "DPI-C" function real seconds();

  bit [23:0] clip[FRAMES*PIXELS];
  byte unsigned payload[FRAMES*PIXELS*2];

  initial begin
    chandle encoder, decoder;
    longint unsigned tdata, sum;
    string options;
    int file, flags, frame_bytes;
    real start, encoding;

    void'($value$plusargs("options=%s", options));
    file = $fopen("clip.bin", "rb");
    void'($fread(clip, file));
    isophote_require(isophote_open_encoder(encoder, options));
    isophote_require(isophote_open_decoder(decoder, options));
    // The caller starts each pass with a line of input, and times Python between two passes.
    while ($fgetc(32'h8000_0000) == "\n") begin
      start = seconds();
      for (int frame = 0; frame < FRAMES; frame++) begin
        automatic int at = frame * PIXELS * 2;
        for (int n = 0; n < PIXELS; n++) begin
          isophote_require(isophote_push_pixel(encoder, 64'(clip[frame*PIXELS+n])));
        end
        frame_bytes = 0;
        while (isophote_pull_byte(encoder, payload[at+frame_bytes], flags) == ISOPHOTE_OK) begin
          frame_bytes++;
        end
      end
      encoding = seconds() - start;
      sum = 0;
      for (int frame = 0; frame < FRAMES; frame++) begin
        for (int n = 0; n < frame_bytes; n++) begin
          isophote_require(isophote_push_byte(decoder, payload[frame*PIXELS*2+n], 0));
        end
        for (int n = 0; n < PIXELS; n++) begin
          isophote_require(isophote_pull_pixel(decoder, tdata, flags));
          sum += tdata;
        end
      end
      $display("%f %f %0d", encoding, seconds() - start - encoding, sum);
      $fflush();
    end
    isophote_require(isophote_close(encoder));
    isophote_require(isophote_close(decoder));
    $finish;
  end
endmodule
