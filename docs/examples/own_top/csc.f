// The colour converter, as its team builds it.
+incdir+include
+define+CSC_ASSERTIONS
rtl/csc_pkg.sv
rtl/csc_lane.sv
rtl/csc_top.sv
