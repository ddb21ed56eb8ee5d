\ Follows check.fth.
8 canvas_new_square CONSTANT sheet
sheet pen 2.5e canvas_line .
canvas_verbosity@ .  9 canvas_verbosity!  canvas_verbosity@ .
: listener ( target button data -- n ) + NIP ;
' listener >canvas_listener CONSTANT c-listener
sheet c-listener -40 canvas_listen  canvas_verbosity@ .
DEPTH .
