: off ( addr -- ) the_grid - . ;
: has ( "name" -- ) bl word find nip 0<> 1 and . ;
70000 the_grid 2 WEIGHT!  the_grid 2 WEIGHT .  the_grid 2 &WEIGHT off
13 the_grid 1 KIND!  the_grid 1 KIND .  has &KIND
3 &CELL_AT off  has CELL_AT!
2.5e 1 SCALE!  1 SCALE 10e f* f>s .
256 IS_ON!  IS_ON .
&FIXED l@ l>s .  has FIXED!
-9 ~counter!  count_v2@ .  &~counter count_v2 = 1 and .
11 NEXT_WEIGHT!  calls .  ^C~ounter .  12 ^C~ounter!  the_grid 0 WEIGHT .
300 pad BYTE_AT!  pad c@ .
1 &LETTER c@ .  has LETTER!  64 &SECRET .
4 c-df!  df .
-3 the_grid grid.first_weight!  the_grid grid_t.first_weight@ .  the_grid grid_t.first_weight off
10 the_grid grid_t.first_kind!  the_grid 1 KIND .
the_grid grid_t.last_cell off  the_grid grid.first_name@ .z cr
depth . fdepth .
