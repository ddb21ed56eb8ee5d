3000 constant #hooks
#hooks cells allocate-zeroed constant hooks
: adder ( n -- xt ) >r :noname r> postpone literal postpone + postpone ; ;
: make-hooks ( -- ) #hooks 0 do i adder >callback(i--i) hooks i cells + ! loop ;
: sum-hooks ( -- n ) 0 #hooks 0 do hooks i cells + @ -1 apply + loop ;
make-hooks sum-hooks . cr
: failing ( n -- n ) 55 throw ;
: nesting ( n -- n ) hooks cell+ @ swap apply dup . ;
' failing >apply.hook constant fails  ' nesting >apply.hook constant nests
: both ( -- ) fails nests apply_both . ;
' both catch .  nests 7 apply . cr
depth . fdepth .
