// A flip-flop that toggles while enable is high.
module toggle (input clock, input enable, output q);
  wire next;
  XOR2 flip (.A(q), .B(enable), .Y(next));
  DFF state (.D(next), .CK(clock), .Q(q));
endmodule
