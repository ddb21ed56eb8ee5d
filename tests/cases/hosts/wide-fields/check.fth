/wide allocate-zeroed constant w
: same? ( F: r1 r2 -- ) f>bits f>bits = . ;
: compare-samples ( -- )
  8 0 do
    samples i /wide * +  dup wide.exact@ dup exact_of same?
    wide.exact@ fdup w wide.exact!  w exact_of same?
  loop cr ;
compare-samples
1 2000 w wide.huge!  -1. w wide.low!  7 300 w wide.long_bits!  -40. w wide.short_bits!
w high_of .  w wide.huge@ . .  w wide.low@ d.  w wide.long_bits@ . .  w wide.short_bits@ d. cr
3e -4e w wide.turn!  w wide.turn@ f>d d. f>d d.  w wide.turn sf@ f>d d. cr
depth . fdepth .
