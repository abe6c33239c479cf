`timescale 1ns/1ps
`define WIDTH 4
`ifdef POWER
`else
`endif
(* keep = 1 *)
module part #(parameter N = 2) (input wire [0:3] x, inout p, output [1:0] s);
  assign s = {x[0] ^ x[1], ~x[2] & (x[3] | p)};
endmodule
module top (input a, input [3:0] b, output [7:0] z, output y0, y1);
  wire [1:0] s; /* sums */
  tri t;
  supply0 gnd;
  part first (b, gnd, s), second (.x({2{s}}), .p(a), .s(z[1:0]));
  nand #1 g (y0, a, s[0], t);
  not (t, a);
  bufif1 (y1, a, t);
  assign z[7:2] = a ? 6'b1x_0z10 : {b[3-:2], 4'hA}, w = &b;
endmodule
