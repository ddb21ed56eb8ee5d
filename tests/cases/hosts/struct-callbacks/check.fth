: .whole ( F: r -- ) f>d d. ;
: on-item {: a b c d e it buf -- buf :} ( F: first -- )
  it item.mass@ f* buf item.mass!  a e + it item.id@ + buf item.id!  buf ;
' on-item >item_hook run_item .whole cr
: on-triple {: t buf -- buf :} t buf /triple move  9 buf triple.mid!  buf ;
' on-triple >triple_hook run_triple . cr
: on-wide ( d -- d' ) ( F: x re im -- ) .whole .whole .whole  2dup . .  2dup d+ ;
' on-wide >wide_hook run_wide . cr
/item allocate-zeroed constant it  10 it item.id!  3e it item.mass!
4e 1 0 0 0 2 it it ' on-item >item_hook item_hook()  dup item.id@ .  item.mass@ .whole cr
depth . fdepth .
