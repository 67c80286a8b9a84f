package csc_pkg;
  // What travels beside the pixels.
  typedef struct packed {
    logic valid;
    logic start_of_frame;
    logic end_of_line;
  } side_t;

  // AXI4-Stream buses are whole bytes.
  function automatic integer whole_bytes(input integer bits);
    whole_bytes = (bits + 7) / 8 * 8;
  endfunction
endpackage
