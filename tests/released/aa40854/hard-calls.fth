\ Follows calls.fth. For these the vfx dialect needs a shim.
sheet +out canvas_position DROP  out> DUP canvas_point.x@ f.tenths  canvas_point.y@ f.tenths
sheet 5 6 c-listener canvas_listener() .
sheet S" %ld%.0f" keep-z 12 34e canvas_print(nr) .
sheet canvas_free
DEPTH .
