\ ---- A large file in gforth 0.7.3, where compiling its colon definitions would take most of the time of loading it.
\ Each gets a stub, and is compiled when it first runs, with the words that there were at its place in the file:
\
\   | header | call | fb-first-run, and later the code | exit | own xt | word list | text | length |
\
\ The code goes to the dictionary's far end, since the program may be in the middle of laying down data or code.

version-string s" 0.7.3" str= [IF]
variable fb-horizon  fb-horizon off  \ No later word is found.

: fb-older? ( c-addr u nt -- flag ) dup fb-horizon @ u< if fb-matches? else drop 2drop false then ;
: fb-find-older { c-addr u wid -- nt|0 }
  c-addr u wid bucket begin @ dup while c-addr u 2 pick cell+ @ fb-older? if cell+ @ exit then repeat ;

forthstart 3 cells + constant fb-dictionary-size
create fb-compiler-cells
  state , ' parser1 >body , base , current , dp , fb-dictionary-size , last , lastcfa , fb-search-slot , fb-horizon ,
  ' locals-wordlist >body , locals-list , locals-dp , fb-free-names , dead-code , backedge-locals , leave-sp ,
here fb-compiler-cells - constant /fb-compiler-cells
: fb-save-compiler ( -- order x1 .. xn ) get-order  fb-compiler-cells /fb-compiler-cells bounds do i @ @ cell +loop ;
: fb-restore-compiler ( order x1 .. xn -- )
  fb-compiler-cells dup /fb-compiler-cells + cell - do i @ ! cell negate +loop
  locals-list @ set-locals-size-list  set-order ;

variable fb-pool  fb-pool off  variable fb-pool-end  fb-pool-end off
: fb-end-dictionary ( addr -- ) forthstart - fb-dictionary-size ! ;
: fb-make-room ( u -- ) \ Takes another pool from the end of the dictionary, unless this one has u bytes left.
  dup fb-pool-end @ fb-pool @ - u<= if drop exit then
  $4000 max maxaligned  dup unused u> -8 and throw
  dictionary-end dup fb-pool-end !  swap - dup fb-pool !  fb-end-dictionary ;
: fb-compile-text { stub -- xt }
  stub @ fb-horizon !  ['] fb-find-older fb-search-slot !  forth-wordlist stub cell+ @ 2 set-order  decimal
  fb-pool @ dp !  fb-pool-end @ fb-end-dictionary
  fb-keep-names :noname  fb-free-names @ locals-dp !  0 to locals-wordlist
  stub 2 cells + 2@ evaluate  here fb-pool ! ;
: fb-compile-stub { stub -- xt }
  fb-horizon @ abort" An imported word that has not run yet cannot run while another is compiled"
  stub 2 cells + @ 16 * 1024 + fb-make-room
  finish-code fb-save-compiler  stub ['] fb-compile-text catch 2>r  fb-restore-compiler 2r> throw ;
: fb-first-run ( i*x -- j*x ) r@ cell+ fb-compile-stub  dup >body r@ cell - !  execute ;
: fb-template ( i*x -- j*x ) fb-first-run ;

: fb-stub ( c-addr u -- ) \ Gives the header just laid its stub, for this text.
  here >r  9 cells allot  r@ lastcfa !
  ['] fb-template r@ 5 cells move  r@ r@ 5 cells + !  get-current r@ 6 cells + !  r> 7 cells + 2! ;

: SEE ( "name" -- )
  >in @ parse-name find-name ?dup if dup name>int dup dup 5 cells + @ = if
    cr ." : " swap name>string type space  7 cells + 2@ type space drop exit
  then 2drop then >in ! SEE ;

\ ---- Reading such a file. gforth searches for every comment, number and new name, which is not needed here.

: fb-header ( "name" -- )
  parse-name name-too-short?  align here dup last ! >r
  dup maxaligned 2 cells + allot  $2020202020202020 here cell - !
  current @ 1 or r@ !  dup alias-mask or r@ cell+ !  r> 2 cells + swap move ;
: fb-reveal ( -- ) last @ current @ dup wordlist-map @ reveal-method perform ;

: fb-rest ( -- c-addr u ) source >in @ /string ;
: fb-gather ( -- c-addr u flag ) \ The lines up to the definition's end, or up to one that only gforth can read.
  0 0 begin fb-rest fb-line-ending dup 0>= while
    >r fb-rest append  source nip >in !  r> if true exit then
    newline append  refill 0= if false exit then
  repeat drop false ;
: fb-colon ( "name" "code" -- | colon-sys )
  fb-header fb-gather if fb-stub fb-reveal exit then  2>r (:noname) 2r@ evaluate 2r> drop free throw ;
: fb-constant ( x "name" -- ) fb-header fb-reveal docon: cfa, , ;

: fb-number ( c-addr u -- n | )
  2dup 0 0 2swap >number nip if 2drop parser1 execute exit then  drop nip nip  state @ if postpone literal then ;
: fb-name ( i*x c-addr u -- j*x )
  state @ 0= if 2dup find-name ?dup if
    nip nip name>int case ['] : of fb-colon endof  ['] constant of fb-constant endof  execute 0 endcase exit
  then then parser1 execute ;
: fb-token ( i*x c-addr u -- j*x ) over c@ [char] 0 - 10 u< if fb-number else fb-name then ;
: fb-next-line ( -- flag ) source-id 0> if source-id fb-skip-comments loadline +! then refill ;
: read-bindings ( "lines" -- )
  begin fb-ranges @ cell+ @ fb-open = while fb-next-line while
    begin parse-name dup while fb-token repeat 2drop
  repeat then ;
[ELSE]
: read-bindings ( -- ) ;
[THEN]
