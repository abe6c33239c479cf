module top (a, c, z); input a, c; output z; DFF r (.D(a), .CK(c), .R(1'b1), .S(1'b0), .Q(z), .QN()); endmodule
====
module box (i, o); input i; output o; endmodule
module top (a, c, z); input a, c; output z; wire n; box b (.i(a), .o(n)); LATCH r (.D(n), .G(c), .Q(z)); endmodule
