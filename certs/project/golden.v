// A memory, which is a black box, that stores the parity of two bits.
`include "sizes.vh"
module store (input clock, input a, input b, output q);
  ram #(.DEPTH(`DEPTH)) memory (.clock(clock), .d(a ^ b), .q(q));
endmodule
