: .milli ( F: r -- ) 1000e f* fround f>d d. ;
1 2 3 4 5 6 7 8 9 11 many . cr
9e 1 2e blend .milli  3e 2 4e blend .milli  1e 5 7e blend .milli cr
/pair allocate-zeroed ORIGIN_PLUS constant p
p 1 p swapped pair.x@ .milli  p 0 p swapped dup pair.x@ .milli pair.y@ .milli cr
6 factorial .  20 through .  7 note_half .  recorded .z cr
z" %d,%.2f" 4 0.25e note(nr) .  recorded .z space  z" bare" note . cr
$8000008000000001 from_wide f>d drop . cr
depth . fdepth .
