\ Lists the chunks of a PNG file.
\
\   forthbind import examples/png_chunks.h --byte-order 'png_*=be' -o png-bindings.fth
\   forthbind run png-bindings.fth examples/png.fth -- docs/gtk3.png

INCLUDE ./read-file.fth

PNG_SIGNATURE ZCOUNT NIP CONSTANT /signature

: kind ( chunk -- c-addr u ) png_chunk.kind 4 ;

: .ihdr ( addr -- )
  DUP png_ihdr.width@ . ." x " DUP png_ihdr.height@ . ." pixels of depth " png_ihdr.depth@ . ;

: .chunk {: offset -- next-offset :}
  offset /png_chunk part {: chunk :}
  chunk kind TYPE SPACE  chunk png_chunk.length@ .
  chunk kind S" IHDR" COMPARE 0= IF offset /png_chunk + /png_ihdr part .ihdr THEN CR
  offset /png_chunk + chunk png_chunk.length@ + /png_trailer + ;

: main ( -- )
  0 /signature part /signature PNG_SIGNATURE ZCOUNT COMPARE ABORT" This is no PNG file"
  /signature BEGIN DUP /contents < WHILE .chunk REPEAT DROP ;

main BYE
