// Sends a word over one wire: a start bit, the data from its lowest bit, and even parity.
module sender #(parameter WIDTH = 4) (
  input clk, rst, start,
  input [WIDTH-1:0] data,
  output reg line,
  output busy
);
  localparam [1:0] IDLE = 0, OPEN = 1, DATA = 2, PARITY = 3;
  reg [1:0] state;
  reg [$clog2(WIDTH)-1:0] left;
  reg [WIDTH-1:0] word;
  reg parity;

  assign busy = !(state == IDLE);

  always @(posedge clk) begin
    case (state)
      IDLE: if (start) state <= OPEN;
      OPEN: state <= DATA;
      DATA: if (!left) state <= PARITY;
      PARITY: state <= IDLE;
    endcase
    if (rst) state <= IDLE;
  end

  // The datapath has no reset.
  always @(posedge clk)
    if (state == IDLE) {word, left, parity} <= {data, {$clog2(WIDTH){1'bx}}, 1'b0};
    else if (state == OPEN) left <= WIDTH - 1;
    else {word, left, parity} <= {word >> 1, left - 1'b1, parity ^ word[0]};

  always @*
    if (state == DATA) line = word[0];
    else if (state == PARITY) line = parity;
    else line = state == IDLE;
endmodule
