\ Draws a disc with cairo, and writes it to disc.png.
\
\   forthbind import cairo.h --pkg cairo -o cairo-bindings.fth
\   forthbind run cairo-bindings.fth examples/cairo.fth

CAIRO_FORMAT_RGB24 240 160 cairo_image_surface_create CONSTANT surface
surface cairo_create CONSTANT pen

6.283185307179586e FCONSTANT full-turn

: background ( -- ) pen 1e 1e 1e cairo_set_source_rgb  pen cairo_paint ;

: disc ( F: x y radius -- )
  pen 0e full-turn cairo_arc
  pen 0.2e 0.4e 0.8e cairo_set_source_rgb  pen cairo_fill ;

: pixel@ ( x y -- rgb )
  surface cairo_surface_flush
  surface cairo_image_surface_get_stride *  SWAP 4 * +  surface cairo_image_surface_get_data +  l@ $FFFFFF AND ;

: save ( z-addr -- ) surface SWAP cairo_surface_write_to_png cairo_status_to_string .z CR ;

background  120e 80e 60e disc
.( centre ) 120 80 pixel@ HEX . DECIMAL  .( corner ) 0 0 pixel@ HEX . DECIMAL CR
Z" disc.png" save
pen cairo_destroy  surface cairo_surface_destroy BYE
