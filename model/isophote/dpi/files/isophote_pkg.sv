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
