module ram #(parameter DEPTH = 1) (input clock, input d, output q);
endmodule
