`define W 2
`define PICK (a ? b[1] : ~b[0])
`ifndef W
`elsif PICK
`undef W
`define W 3
`endif
module leaf #(parameter N = `W, localparam M = N * 2 - 1) (input [M:0] i, output [N-1:0] o);
assign o = i[M -: N] ^ i[0 +: N];
endmodule
module top (input a, input [`W*2-1:0] b, output [`W-1:0] y0, output [1:0] z);
leaf u (b, y0);
buf row [1:0] (z, {`PICK, b[0]});
endmodule
