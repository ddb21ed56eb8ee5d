\ A small bytecode machine, dispatched by CASE.
create program 0 c, 1 c, 2 c, 3 c, 1 c, 4 c, 5 c,
: run ( rounds -- n ) 0 1 0 {: rounds a b pc :}
  begin
    program pc + c@  1 +to pc
    case
      0 of a b + to a endof
      1 of b 3 * 1+ to b endof
      2 of a b xor to a endof
      3 of a 5 rshift +to b endof
      4 of -1 +to rounds  rounds if 0 to pc then endof
      5 of a exit endof
    endcase
  again ;
30000000 run .
