\ Compresses a file through zlib's z_stream, and restores it.
\
\   forthbind import zlib.h --pkg zlib -o zlib-bindings.fth
\   forthbind run zlib-bindings.fth examples/zlib.fth -- README.md

16384 CONSTANT /chunk
/chunk BUFFER: in-chunk
/chunk BUFFER: out-chunk
/z_stream allocate-zeroed CONSTANT stream

0 VALUE from-file
0 VALUE to-file
DEFER pump ( stream flush -- status )  \ deflate or inflate

: ?zlib ( status -- )
  DUP Z_OK < OVER Z_BUF_ERROR <> AND IF ." zlib: " zError .z CR 1 (bye) THEN DROP ;

: read-chunk ( -- u ) \ Hands the next piece of the file to the stream.
  in-chunk stream z_stream.next_in!
  in-chunk /chunk from-file READ-FILE THROW DUP stream z_stream.avail_in! ;

: drain ( flush -- ) \ Pumps until the output no longer fills a chunk.
  BEGIN
    out-chunk stream z_stream.next_out!  /chunk stream z_stream.avail_out!
    stream OVER pump ?zlib
    out-chunk /chunk stream z_stream.avail_out@ - to-file WRITE-FILE THROW
    stream z_stream.avail_out@
  UNTIL DROP ;

: convert-file ( from-z to-z -- )
  ZCOUNT W/O BIN CREATE-FILE THROW TO to-file
  ZCOUNT R/O BIN OPEN-FILE THROW TO from-file
  BEGIN read-chunk WHILE Z_NO_FLUSH drain REPEAT  Z_FINISH drain
  stream z_stream.total_in@ . ." bytes became " stream z_stream.total_out@ . CR
  from-file CLOSE-FILE THROW  to-file CLOSE-FILE THROW ;

: pack ( from-z to-z -- )
  stream Z_BEST_COMPRESSION deflateInit ?zlib  ['] deflate IS pump  convert-file  stream deflateEnd ?zlib ;

: unpack ( from-z to-z -- )
  stream inflateInit ?zlib  ['] inflate IS pump  convert-file  stream inflateEnd ?zlib ;

: main ( -- )
  next-arg DUP 0= ABORT" Name a file; it is compressed to packed.z and restored to restored.out"
  >Z Z" packed.z" pack  Z" packed.z" Z" restored.out" unpack ;

main BYE
