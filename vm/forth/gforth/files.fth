\ gforth's words for files and the terminal, and the words that Forth 2012 dropped.

synonym needs require ( i*x "file" -- j*x ) \ REQUIRE.
: fpath+ ( "folder" -- ) parse-name (add-folder) ; \ Also look there for included files, as -I does.
0 constant fpath ( -- path ) \ Stands for those folders in PATH+ and ALSO-PATH.
: path+ ( path "folder" -- ) drop fpath+ ; \ FPATH+.
: also-path ( c-addr u path -- ) drop (add-folder) ; \ FPATH+, with the folder on the stack.
: emit-file ( char fileid -- ior ) {: char file | byte[ 1 ] :} char byte[ c!  byte[ 1 file write-file ; \ Write a byte.
: key-file ( fileid -- char ) \ Read a byte; -1 at the end of the file.
  {: file | byte[ 1 ] :}  byte[ 1 file read-file throw if byte[ c@ else -1 then ;
: slurp-fid ( fileid -- c-addr u ) \ The rest of an open file, in memory that FREE releases.
  {: file | text length :}  begin
    length 4096 max {: room :}  text length room + 1+ resize throw to text
    text length + room file read-file ?dup if text free drop throw then  dup +to length
  room < until  0 text length + c!  text length ;
: slurp-file ( c-addr1 u1 -- c-addr2 u2 ) \ A whole file, in memory that FREE releases.
  (open-or-throw) {: file :}  file ['] slurp-fid catch  file close-file drop  throw ;
: $slurp-file ( c-addr u var -- ) >r slurp-file over swap r> $! free throw ; \ Read a file into a string variable.
synonym infile-id stdin ( -- fileid ) \ Where KEY reads.
internal
: outfile! ( fileid body -- ) drop (outfile!) ;
external
: outfile-id ( -- fileid ) (outfile@) ; \ Where this thread's TYPE and EMIT write; TO changes it.
' outfile! set-to
: outfile-execute ( i*x xt fileid -- j*x ) outfile-id >r  (outfile!) catch  r> (outfile!)  throw ; \ Run xt, printing to a file.
: >string-execute ( i*x xt -- j*x c-addr u ) \ What xt prints, in memory that FREE releases.
  (memory-file) {: file :}  file ['] outfile-execute catch
  ?dup if file close-file drop throw then
  0 0 file reposition-file throw  file slurp-fid  file close-file throw ;
: $exec ( i*x xt var -- j*x ) >r >string-execute over swap r> $+! free throw ; \ Append what xt prints to a string variable.
: $tmp ( i*x xt -- j*x c-addr u ) \ What xt prints, as a temporary string like that of >Z.
  >string-execute {: text length :}  text length >z length  text free throw ;

internal
c-alias: (fnmatch) fnmatch ppi--i
c-alias: (getrusage) getrusage ip--i
c-alias: (window-size) ioctl inp--i
$5413 constant tiocgwinsz
: timeval@ ( addr -- ud ) dup @ 1000000 um* rot cell+ @ m+ ;
external

: filename-match ( name u1 pattern u2 -- flag ) >z -rot >z 0 (fnmatch) 0= ; \ Does a name fit a pattern of the shell's?
: cputime ( -- user-ud system-ud ) \ The microseconds of CPU time that the process has used.
  {: | usage[ 256 ] :}  0 usage[ (getrusage) drop  usage[ timeval@  usage[ 2 cells + timeval@ ;
: form ( -- rows columns ) \ The size of the terminal; 24 by 80 without one.
  {: | size[ 8 ] :}  0 size[ !  1 tiocgwinsz size[ (window-size) drop
  size[ w@ if size[ w@  size[ 2 + w@ else 24 80 then ;
: dirname ( c-addr u1 -- c-addr u2 ) '/' scan-back ; \ A path up to its last slash.
: basename ( c-addr1 u1 -- c-addr2 u2 ) 2dup dirname nip /string ; \ A path after its last slash.
synonym script? true ( -- true ) \ For gforth's source.
: sh ( "command" -- ) 0 parse system ; \ SYSTEM, for the rest of the line.

: rows ( -- u ) form drop ; \ The height of the terminal.
: cols ( -- u ) form nip ; \ The width of the terminal.
: bell ( -- ) #bell emit ; \ Ring the terminal's bell.
: backspaces ( n -- ) 0 +do #bs emit loop ; \ Move the cursor back.
: typewhite ( c-addr u -- ) bounds ?do i c@ #tab = if #tab else bl then emit loop ; \ Print as much white space.
synonym k1 k-f1 ( -- x ) \ K-F1.
synonym k2 k-f2 ( -- x ) \ K-F2.
synonym k3 k-f3 ( -- x ) \ K-F3.
synonym k4 k-f4 ( -- x ) \ K-F4.
synonym k5 k-f5 ( -- x ) \ K-F5.
synonym k6 k-f6 ( -- x ) \ K-F6.
synonym k7 k-f7 ( -- x ) \ K-F7.
synonym k8 k-f8 ( -- x ) \ K-F8.
synonym k9 k-f9 ( -- x ) \ K-F9.
synonym k10 k-f10 ( -- x ) \ K-F10.
synonym k11 k-f11 ( -- x ) \ K-F11.
synonym k12 k-f12 ( -- x ) \ K-F12.

64 constant c/l ( -- 64 ) \ The characters in a line of a block.
16 constant l/s ( -- 16 ) \ The lines in a block.
: use ( "file" -- ) parse-name open-blocks ; \ OPEN-BLOCKS.
: +load ( i*x n -- j*x ) blk @ + load ; \ Load the block n after this one.
: +thru ( i*x n1 n2 -- j*x ) swap blk @ +  swap blk @ +  thru ; \ Load the blocks from n1 to n2 after this one.
: --> ( -- ) refill drop ; immediate \ Go on with the next block.

variable span ( -- addr ) \ Holds the length of what EXPECT read.
: expect ( c-addr n -- ) accept span ! ; \ ACCEPT, with the length in SPAN.
: tib ( -- c-addr ) source drop ; \ The start of the input buffer.

internal
variable tib-length
external

: #tib ( -- addr ) source nip tib-length !  tib-length ; \ Holds the length of the input buffer, for reading only.
