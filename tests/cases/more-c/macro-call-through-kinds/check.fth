create p /pair allot  1 p pair.x!  2 p pair.y!
p p api_swap pair.x@ .  0 api_sum .  2 30 -4 api_sum(nn) .  9e api_halve 10e f* f>s .  api_reset resets .
api@ p Api_Swapped_X .  -4 twice .  5 thrice .
1 ' step catch . drop
0 lookup step!  7 step .  1 lookup current!  7 step .  1 STEP_TWICE .
NO_STEP .  8 AS_UNARY . cr
depth . fdepth .
