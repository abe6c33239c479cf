module top (input a, c, d, e, output q, y, z);
(* init = 1'h1 *) wire q;
\$_SDFFE_PN0P_ r (.C(c), .D(d), .E(e), .R(y), .Q(q));
\$_MUX_ g (d, e, q, y);
\$_DLATCH_N_ l (.E(c), .D(s), .Q(open));
\$_ANDNOT_ gate (.A(open), .B(a), .Y(k));
\$_DFFSRE_PNPN_ f (.C(k), .S(d), .R(a), .E(e), .D(1'bx), .Q(s));
\$_ALDFF_NP_ h (.C(c), .L(a), .AD(d), .D(s), .Q(t));
\$_SR_PN_ b (.S(t), .R(e), .Q(u));
\$_FF_ i (.D(u), .Q(v));
\$_TBUF_ o (.A(v), .E(q), .Y(z));
endmodule
