next_id . other_id . next_id . other_id .  3e average fdrop 5e average f>d d.  171 in_hex .z space cr
turn .z space turn .z space turn .z space  place .  3 deepen . 2 deepen .  4 share 5 share TWICE_SHARED . cr
variable count'  0 count' !  count' ONCE count' ONCE count' ?
depth . fdepth .
