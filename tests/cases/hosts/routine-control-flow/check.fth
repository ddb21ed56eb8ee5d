z" a b c" 'c' position .  z" abc" 'x' position .  z" ab7c" first_digit .  z" abc" first_digit . cr
0 digits .  -1 digits .  RED colour_name .z space  BLUE colour_name .z space  GREEN colour_name .z cr
: each ( xt limit first -- ) do i over execute . loop drop cr ;
:noname z" abc" swap tail_hash ; 4 0 each
'q' kind_of .  '_' kind_of .  200 kind_of .  '!' kind_of . cr
' unrolled 8 1 each  ' cleaned_up 4 0 each  ' factor_of 22 10 each  ' tangled 10 1 each
1e6 root f>d d.  BLUE pad pair_of pair.b@ . cr
3 4 checked_sum .  -3 4 checked_sum .  3 -4 checked_sum .  5 255 BOTH_WIDTHS . cr
pad 4 erase  pad 3 'x' FILL  pad .z cr
' many_cases 102 98 each  299 many_cases .  5 chosen . cr
depth . fdepth .
