\ Files, folders and commands, in a folder of the test's own.
variable folder  variable path  create line 300 allot
s" mktemp -d" r/o open-pipe throw constant pipe
t{ line 300 pipe read-line throw line rot folder $!  pipe close-pipe --> true 0 0 }t
: in-folder ( c-addr u -- c-addr' u' ) folder $@ path $!  '/' path c$+!  path $+!  path $@ ;
: shell ( c-addr u -- ) s" cd " folder $@ s+ s" ; " append 2swap append 2dup system drop free throw ;

t{ s" exit 3" system $?  s" printf 'one\ntwo' > b.txt; head -c 9000 /dev/zero > big" shell $? --> 768 0 }t
t{ s" b.txt" in-folder slurp-file s\" one\ntwo" str=  s" big" in-folder slurp-file nip --> true 9000 }t
t{ throws` s" nothing" in-folder slurp-file`  s" a/b" in-folder $1C0 mkdir-parents  s" a" in-folder $1C0 =mkdir --> -38 0 -529 }t

: names ( -- ) folder $@ open-dir throw >r  begin line 300 r@ read-dir throw while line swap type space repeat drop  r> close-dir throw ;
t{ ' names $tmp is` . .. a b.txt big `  s" nothing" in-folder open-dir nip  99 close-dir 0<> --> true -38 true }t
t{ s" b.txt" s" *.txt" filename-match  s" big" s" *.txt" filename-match --> true false }t

s" b.txt" in-folder r/o open-file throw constant file
t{ line 300 file read-line file file-eof?  file key-file  line 300 file read-line file file-eof? --> 3 true 0 false 't' 2 true 0 true }t
: words-of ( -- n ) 0 begin refill while parse-name nip + repeat ;
t{ 0. file reposition-file  file ' words-of execute-parsing-file  file close-file 0<> --> 0 6 true }t

s" out" in-folder w/o create-file throw to outfile-id  ." to " 1 .  outfile-id  stdout to outfile-id  constant out
: failing ." file" 5 throw ;
t{ ' failing out ' outfile-execute catch nip nip  outfile-id  '!' out emit-file  out close-file --> 5 stdout 0 0 }t
t{ s" out" in-folder slurp-file is` to 1 file!` --> true }t

s" cat > " s" piped" in-folder s+ w/o open-pipe throw constant feed
t{ s" fed" feed write-file  feed close-pipe  s" piped" in-folder slurp-file is` fed` --> 0 0 0 true }t

require random.fs  require string.fs
: spread ( -- bits ) 0 200 0 do 1 6 random lshift or loop ;
t{ spread --> 63 }t

\ VFX's source.
EXTERN: "C" struct div( int a, int b );
t{ throws` 7 2 div`  +Inf 1e308 f> --> -21 true }t
s" echo 42 > a/b/inner.f; printf '%s\n' 'include %idir%\b\inner.f' > a/outer.f" shell
t{ throws` include inner.f`  s" a/b" in-folder fpath also-path  include inner.f --> -38 42 }t
require vfx.fth
textmacro: top  folder $@ line place  line setmacro top
(* a comment
   of two lines *)
t{ include "%top%\a\outer.f"  5 not  bl parse-word word is` word`  s" 12." isinteger? --> 42 -6 true 12. 2 }t
code fast ( x -- x )
  bswap ebx  next,
end-code
t{ throws` 1 fast`  -7 2 /mod --> -2 -1 -3 }t

t{ s" gforth" environment?  throws` 12.34` --> false -13 }t
require gforth.fth
t{ s" gforth" environment? nip nip  12.34 dpl @  s" max-char" environment? --> true 1234. 2 255 true }t
get-current environment-wordlist set-current  7 constant x:mine  set-current
t{ s" x:mine" environment?  s" x:other" environment? --> 7 true false }t

\ gforth's own copy of a file whose words are built in is passed over, and anyone else's is read.
s" mkdir -p g/kernel; touch g/kernel/main.fs; echo internals > g/assert.fs; echo 5 > a/table.fs" shell
s" g" in-folder fpath also-path  s" a" in-folder fpath also-path
t{ require assert.fs  require table.fs  require struct0x.fs --> 5 }t

s" rm -r " folder $@ s+ system
