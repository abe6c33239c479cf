module top (a, b, clk, z, y0);
  input a, clk;
  input [1:0] b;
  output z, y0;
  supply1 vdd;
  wire n, m, q, qn, l, g, r;
  NAND2 u0 (.A(a), .B(b[0]), .Y(n), .VDD(vdd));
  MIX \u/1  (.A(n), .B(qn), .Y(m));
  GATE u2 (.CK(clk), .E(a), .GCK(g));
  DFF u3 (.D(m), .CK(g), .R(b[1]), .S(1'b0), .Q(q), .QN(qn));
  LATCH u4 (.D(q), .G(clk), .Q(l));
  RAM u5 (.A({l, a}), .Q(r));
  TBUF u6 (.A(r), .EN(a), .Y(z));
  TBUF u7 (.A(l), .EN(n), .Y(z));
  assign y0 = r;
endmodule
