ENUM<< Mode
  1 0 LSHIFT READ ( a comment ) \ and another
  1 1 LSHIFT WRITE
  1 4 LSHIFT SYNC
  READ WRITE OR BOTH
  0 [IF]
  NEVER
  [THEN]
  CHAR A LETTER
>>
t{ READ WRITE SYNC BOTH LETTER [defined] NEVER --> 1 2 16 3 65 false }t
t{ 3 NAMEOF Mode is` BOTH`  17 NAMEOF Mode is` READ | SYNC`  34 NAMEOF Mode is` WRITE | 32` --> true true true }t
t{ 0 NAMEOF Mode is` 0` --> true }t

ENUM<< Step FIRST SECOND 10 TENTH ELEVENTH >>
t{ FIRST SECOND TENTH ELEVENTH --> 0 1 10 11 }t
ENUM<< Count ZERO ONE TWO THREE FOUR FIVE >>
t{ 6 NAMEOF Count is` 6` --> true }t

\ A name that is a number in this base, or a word, is a member at the end of its line.
hex  ENUM<< Sides
  FACE
  DUP
>>  decimal
t{ FACE DUP --> 0 1 }t

Mode current-mode
t{ current-mode throws` 4 to current-mode` current-mode SYNC -> current-mode current-mode --> 1 -24 1 16 }t

t{ throws` ENUM<< Bad 1 2 A1 >>` throws` ENUM<< Bad DECIMAL A2 >>` throws` ENUM<< Bad A3 5 >>` --> -22 -22 -22 }t
t{ throws` >>` throws` : in-code [ ] ENUM<< ; unknown` throws` MEMBERSOF swap` --> -22 -13 -32 }t

ENUM Pasted
{
  P_A = 0x10u, /* a comment,
                  over lines */
  P_B
  P_C = (1 << 4) | P_B, // 17
  P_D = 'a', P_E = -010, P_F = $-2, c-exit = 5000000000,
} pasted_t;
t{ P_A P_B P_C P_D P_E P_F c-exit 17 MEMBEROF Pasted --> 16 17 17 97 -8 -2 5000000000 1 }t
enum { Q_A, Q_B };
#define LIMIT $40 // a comment
t{ Q_B LIMIT throws` ENUM{ R_A = nothing };` throws` ENUM{ R_B = 1.5 };` throws` ENUM{ R_C,` --> 1 64 -13 -13 -39 }t

ENUM<< Wide  $100000000 HUGE >>
STRUCT /record  VBYTE tag  VINT amount  Step stage  Wide range  END-STRUCT
/record buffer: record
t{ -5 record to amount  HUGE record to range  record amount record range /record --> -5 HUGE 17 }t
t{ throws` 2 record to stage` record stage --> -24 0 }t

\ The way of Nelson's paper, on the VM's VFX words.
0 value next-value  0 value members
: compile-member ( xt -- ) >body @ clit, ;
: make-member ( [x] c-addr u -- )
  depth 3 = if rot -> next-value then
  ($create) next-value ,  inc next-value  latest-xt members atexecchain
  ['] compile-member set-compiler interp> @ ;
' make-member ' noop ' noop rectype: r:member
: rec-member ( c-addr u -- c-addr u r:member | r:fail ) depth 2 4 within if r:member else 2drop r:fail then ;
: list<< ?exec ['] rec-member forth-recognizer +stack-bot  0 -> next-value  create here -> members 0 , ;
: >>list ['] rec-member forth-recognizer -stack ;
list<< Papers NIL_ 1 2 + THREE_ FOUR_ >>list
: four_+ FOUR_ + ;
t{ NIL_ THREE_ four_+ Papers execchain --> 0 7 4 3 0 }t
