// Times a clip through the model's encoder and decoder, with a DPI call for each pixel and byte, or
// with +batches for each batch of them. A frame and its payload are whole batches.
module speed;
  import isophote_pkg::*;

  parameter PIXELS = 1, FRAMES = 1;

  import "DPI-C" function real seconds(chandle encoder, chandle decoder);

  bit [23:0] clip[FRAMES*PIXELS];
  byte unsigned payload[FRAMES*PIXELS*2];
  chandle encoder, decoder;
  isophote_pixels_t pixels;
  isophote_bytes_t values;
  longint unsigned tdata, sum;
  int flags, count, size;

  function automatic void encode_singly(int frame);
    for (int n = frame * PIXELS; n < (frame + 1) * PIXELS; n++) begin
      isophote_require(isophote_push_pixel(encoder, 64'(clip[n])));
    end
    while (isophote_pull_byte(encoder, payload[size], flags) == ISOPHOTE_OK) size++;
  endfunction

  function automatic void decode_singly(int start, int stop);
    for (int n = start; n < stop; n++) isophote_require(isophote_push_byte(decoder, payload[n], 0));
    while (isophote_pull_pixel(decoder, tdata, flags) == ISOPHOTE_OK) sum += tdata;
  endfunction

  function automatic void encode_batches(int frame);
    for (int at = frame * PIXELS; at < (frame + 1) * PIXELS; at += ISOPHOTE_BATCH) begin
      foreach (pixels[n]) pixels[n] = 64'(clip[at+n]);
      isophote_require(isophote_push_pixels(encoder, pixels, ISOPHOTE_BATCH));
    end
    while (isophote_pull_bytes(encoder, values, count, flags) == ISOPHOTE_OK) begin
      for (int n = 0; n < count; n++) payload[size+n] = values[n];
      size += count;
    end
  endfunction

  function automatic void decode_batches(int start, int stop);
    for (int at = start; at < stop; at += ISOPHOTE_BATCH) begin
      foreach (values[n]) values[n] = payload[at+n];
      isophote_require(isophote_push_bytes(decoder, values, ISOPHOTE_BATCH, 0));
    end
    while (isophote_pull_pixels(decoder, pixels, count, flags) == ISOPHOTE_OK) begin
      for (int n = 0; n < count; n++) sum += pixels[n];
    end
  endfunction

  initial begin
    string options;
    int file;
    real start, encoding;
    bit batches;

    batches = $test$plusargs("batches") != 0;
    void'($value$plusargs("options=%s", options));
    file = $fopen("clip.bin", "rb");
    void'($fread(clip, file));
    isophote_require(isophote_open_encoder(encoder, options));
    isophote_require(isophote_open_decoder(decoder, options));
    // The caller starts each pass with a line of input, and times Python between two passes.
    while ($fgetc(32'h8000_0000) == "\n") begin
      {size, sum} = '0;
      start = seconds(encoder, decoder);
      for (int frame = 0; frame < FRAMES; frame++) begin
        if (batches) encode_batches(frame);
        else encode_singly(frame);
      end
      encoding = seconds(encoder, decoder) - start;
      for (int at = 0; at < size; at += size / FRAMES) begin
        if (batches) decode_batches(at, at + size / FRAMES);
        else decode_singly(at, at + size / FRAMES);
      end
      $display("%f %f %0d", encoding, seconds(encoder, decoder) - start - encoding, sum);
      $fflush();
    end
    isophote_require(isophote_close(encoder));
    isophote_require(isophote_close(decoder));
    $finish;
  end
endmodule
