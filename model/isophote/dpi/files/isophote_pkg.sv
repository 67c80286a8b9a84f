// Isophote's golden model for SystemVerilog. Compile isophote_dpi.c with it; isophote_dpi.h
// describes each call. Written by `isophote export dpi`.
package isophote_pkg;
  // What a call returns, and the flags of what it pulls. A negative status is an error.
  /* verilator lint_off UNUSEDPARAM */
@SV_CONSTANTS@
  /* verilator lint_on UNUSEDPARAM */

  import "DPI-C" function string isophote_message();

  import "DPI-C" function int isophote_open_encoder(output chandle model, input string options);
  import "DPI-C" function int isophote_push_pixel(chandle encoder, longint unsigned tdata);
  import "DPI-C" function int isophote_pull_byte(
      input chandle encoder, output byte unsigned value, output int flags);

  import "DPI-C" function int isophote_open_decoder(output chandle model, input string options);
  import "DPI-C" function int isophote_push_byte(chandle decoder, byte unsigned value, int last);
  import "DPI-C" function int isophote_pull_pixel(
      input chandle decoder, output longint unsigned tdata, output int flags);

  import "DPI-C" function int isophote_finish(chandle model);
  import "DPI-C" function int isophote_close(chandle model);
  import "DPI-C" function int isophote_process(chandle model);

  // The calls for arrays, which are quicker. The count of a push is at most ISOPHOTE_BATCH.
  localparam int ISOPHOTE_BATCH = 256;
  typedef longint unsigned isophote_pixels_t[ISOPHOTE_BATCH];
  typedef byte unsigned isophote_bytes_t[ISOPHOTE_BATCH];

  import "DPI-C" isophote_push_pixels = function int c_push_pixels(
      chandle encoder, isophote_pixels_t tdata, longint unsigned count);
  import "DPI-C" isophote_push_bytes = function int c_push_bytes(
      chandle decoder, isophote_bytes_t values, longint unsigned count, int last);
  import "DPI-C" isophote_pull_bytes = function int c_pull_bytes(
      input chandle encoder, output isophote_bytes_t values, input longint unsigned room,
      output longint unsigned count, output int flags);
  import "DPI-C" isophote_pull_pixels = function int c_pull_pixels(
      input chandle decoder, output isophote_pixels_t tdata, input longint unsigned room,
      output longint unsigned count, output int flags);

  function automatic longint unsigned within_batch(int count);
    if (count < 0 || count > ISOPHOTE_BATCH) $fatal(1, "FAIL: %0d is no count of a batch", count);
    return 64'(count);
  endfunction

  function automatic int isophote_push_pixels(chandle encoder, isophote_pixels_t tdata, int count);
    return c_push_pixels(encoder, tdata, within_batch(count));
  endfunction

  function automatic int isophote_push_bytes(
      chandle decoder, isophote_bytes_t values, int count, int last);
    return c_push_bytes(decoder, values, within_batch(count), last);
  endfunction

  function automatic int isophote_pull_bytes(
      input chandle encoder, output isophote_bytes_t values, output int count, output int flags);
    longint unsigned pulled;
    int status = c_pull_bytes(encoder, values, 64'(ISOPHOTE_BATCH), pulled, flags);
    count = int'(pulled);
    return status;
  endfunction

  function automatic int isophote_pull_pixels(
      input chandle decoder, output isophote_pixels_t tdata, output int count, output int flags);
    longint unsigned pulled;
    int status = c_pull_pixels(decoder, tdata, 64'(ISOPHOTE_BATCH), pulled, flags);
    count = int'(pulled);
    return status;
  endfunction

  function automatic void isophote_fail(int status);
    /* verilator no_inline_task */
    if (status == ISOPHOTE_EMPTY) $fatal(1, "FAIL: the model expects nothing more so far");
    else $fatal(1, "FAIL: %s", isophote_message());
  endfunction

  // Ends the simulation unless a call has succeeded.
  function automatic void isophote_require(int status);
    if (status != ISOPHOTE_OK) isophote_fail(status);
  endfunction
endpackage
