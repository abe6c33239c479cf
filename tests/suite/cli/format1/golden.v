(* blackbox *) module rom #(parameter INIT = 8) (input a, output y); endmodule
module gate (VDD, a, y); input VDD, a; output y; supply1 VDD; assign y = a & VDD; endmodule
module top (input a, output y, z);
  rom r (.a(a), .y(y));
  gate g (.VDD(1'b1), .a(a), .y(z));
endmodule
