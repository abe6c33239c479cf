module top (input c, d, e, output q, y);
(* init = 1'h1 *) wire q;
\$_SDFFE_PN0P_ r (.C(c), .D(d), .E(e), .R(y), .Q(q));
\$_MUX_ g (d, e, q, y);
endmodule
