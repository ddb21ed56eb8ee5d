\ ---- Files beside the source.

: fb-folder ( c-addr u -- c-addr u' ) \ Up to the last slash of a file name.
  begin dup while 2dup + 1- c@ [char] / <> while 1- repeat then ;
: fb-concat ( c-addr1 u1 c-addr2 u2 -- c-addr3 u3 ) \ With a zero byte after it.
  2>r dup r@ + dup 1+ allocate throw swap 2>r  2r@ drop swap move
  2r> 2r> 2over + over - swap move  2dup + 0 swap c! ;
: fb-absolute? ( c-addr u -- flag ) if c@ [char] / = else drop false then ;
: fb-source-folder ( -- c-addr u ) \ Absolute, since the program may change its folder later.
  sourcefilename fb-folder  2dup fb-absolute? if exit then
  2dup s" ~/" string-prefix? if 1 /string s" HOME" getenv 2swap fb-concat exit then
  begin 2dup s" ./" string-prefix? while 2 /string repeat
  2>r 4096 allocate throw 4096 get-dir s" /" fb-concat 2r> fb-concat ;
: source-path ( c-addr1 u1 -- c-addr2 u2 )
  2dup fb-absolute? if s" " else fb-source-folder then  2swap fb-concat ;
