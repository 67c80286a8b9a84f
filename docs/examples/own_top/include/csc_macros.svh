`ifndef CSC_MACROS_SVH
`define CSC_MACROS_SVH

// A flip-flop with an enable and an asynchronous reset, active low.
`define CSC_FF(q, d, enable) \
  always_ff @(posedge aclk or negedge aresetn) begin \
    if (!aresetn) q <= '0; \
    else if (enable) q <= d; \
  end

`endif
