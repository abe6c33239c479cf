// The same after scan insertion, with other cells and another name for the register.
module toggle (input clock, input enable, input scan_enable, input scan_in, output q);
  wire flipped, next, data;
  INV u1 (.A(q), .Y(flipped));
  MUX2 u2 (.A(q), .B(flipped), .S(enable), .Y(next));
  MUX2 u3 (.A(next), .B(scan_in), .S(scan_enable), .Y(data));
  DFF r0 (.D(data), .CK(clock), .Q(q));
endmodule
