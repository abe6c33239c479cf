module parity (input a, input b, output y);
`ifdef EVEN
  assign y = a ? ~b : b;
`else
  assign y = a ? b : ~b;
`endif
endmodule
