\ What gtk3.fth and gtk4.fth share: the lengths of the words so far, and their bar chart in cairo.

16 CONSTANT max-words
max-words CELLS BUFFER: lengths
VARIABLE #words  0 #words !

: remember ( u -- ) #words @ max-words < IF lengths #words @ CELLS + !  1 #words +! ELSE DROP THEN ;

: draw-bar {: pen row length -- :}
  pen 8e row 25 * 4 + S>F length 14 * S>F 18e cairo_rectangle  pen cairo_fill ;

: draw-chart {: pen -- :}
  pen 1e 1e 1e cairo_set_source_rgb  pen cairo_paint
  pen 0.2e 0.4e 0.8e cairo_set_source_rgb
  #words @ 0 ?DO pen I lengths I CELLS + @ draw-bar LOOP ;
