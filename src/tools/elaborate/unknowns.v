// Rules for Yosys's techmap. Its own rules pick a value where Verilog says x, and a synthesis tool
// may pick another. These keep the x.

`ifdef OPERATORS
// A select beyond the ends of a vector.
(* techmap_celltype = "$shiftx" *)
module select_out_of_range (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  // An index too narrow to leave the vector needs no x.
  localparam [B_WIDTH-1:0] FIXED = _TECHMAP_CONSTMSK_B_, VALUE = _TECHMAP_CONSTVAL_B_;
  localparam [B_WIDTH-1:0] LARGEST = ~FIXED | VALUE;
  localparam INSIDE = !(B_SIGNED && LARGEST[B_WIDTH-1]) && {33'b0, LARGEST} + Y_WIDTH <= A_WIDTH;

  wire [Y_WIDTH-1:0] value, in_range;
  \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
    data (.A(A), .B(B), .Y(value)), mask (.A({A_WIDTH{1'b1}}), .B(B), .Y(in_range));
  genvar i;
  for (i = 0; i < Y_WIDTH; i = i + 1)
    if (INSIDE === 1'b1) assign Y[i] = value[i];
    else \$_MUX_ pick (.A(1'bx), .B(value[i]), .S(in_range[i]), .Y(Y[i]));
endmodule

// A division by zero.
(* techmap_celltype = "$div $mod" *)
module division_by_zero (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "", _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  wire _TECHMAP_FAIL_ = |(_TECHMAP_CONSTMSK_B_ & _TECHMAP_CONSTVAL_B_) === 1'b1;
  wire [Y_WIDTH-1:0] value;
  if (_TECHMAP_CELLTYPE_ == "$div")
    \$div #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
      quotient (.A(A), .B(B), .Y(value));
  else
    \$mod #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
      remainder (.A(A), .B(B), .Y(value));
  \$mux #(.WIDTH(Y_WIDTH)) pick (.A({Y_WIDTH{1'bx}}), .B(value), .S(|B), .Y(Y));
endmodule

`else
// A read beyond the ends of a memory, for which Yosys leaves an input of a multiplexer undriven.
(* techmap_celltype = "$mux" *)
module missing_word (A, B, S, Y);
  parameter WIDTH = 1;
  input [WIDTH-1:0] A, B;
  input S;
  output [WIDTH-1:0] Y;
`ifdef AT_A
  \$mux #(.WIDTH(WIDTH)) pick (.A({WIDTH{1'bx}}), .B(B), .S(S), .Y(Y));
`else
  \$mux #(.WIDTH(WIDTH)) pick (.A(A), .B({WIDTH{1'bx}}), .S(S), .Y(Y));
`endif
endmodule
`endif
