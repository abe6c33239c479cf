// The same, with the depth written in another way and the parity in a file of its own.
module store_gates (input clock, input a, input b, output q);
  wire d;
  parity u1 (.a(a), .b(b), .y(d));
  ram #(.DEPTH(32'sh10)) memory (.clock(clock), .d(d), .q(q));
endmodule
