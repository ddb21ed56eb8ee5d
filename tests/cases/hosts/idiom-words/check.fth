z" one two" +out +out split .  out> l@ l>s .  out> @ .z cr
+out @ .  out> drop
s" lasting" keep-z constant kept
: compiled ( -- z-addr ) z\" a\tb\x41\q\\" ;
: churn ( -- ) 100 0 do s" temporary" >z drop loop ;  churn
kept .z space  compiled zcount nip .  compiled 3 + .z cr
z" a" z" bb" z\" c\nc" 3 pointer-array total_length .  0 pointer-array total_length . cr
s" first" >z  : fifteen ( -- ) 15 0 do s" later" >z drop loop ;  fifteen .z space
0 .z  0 zcount . .  z" " zcount nip . cr
depth . fdepth .
