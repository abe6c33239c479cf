module top (input clock, input [1:0] a, input [3:0] mode, output [1:0] sum, output idle);
  wire [1:0] next;
  wire carry, half, low, high;
  XOR2 add0 (.A(a[0]), .B(sum[0]), .Y(next[0]));
  AND2 carry0 (.A(a[0]), .B(sum[0]), .Y(carry));
  XOR2 half1 (.A(a[1]), .B(sum[1]), .Y(half));
  XOR2 add1 (.A(half), .B(carry), .Y(next[1]));
  DFF low_bit (.CK(clock), .D(next[0]), .Q(sum[0]));
  wire d, q;
  INV i (.A(next[1]), .Y(d));
  DFF f (.CK(clock), .D(d), .Q(q));
  INV o (.A(q), .Y(sum[1]));
  OR2 any_low (.A(mode[0]), .B(mode[1]), .Y(low));
  OR2 any_high (.A(mode[2]), .B(mode[3]), .Y(high));
  NAND2 flag (.A(low), .B(high), .Y(idle));
endmodule
