: f.tenths ( F: r -- ) 10e F* F>D D. ;

CANVAS_VERSION .z SPACE  CANVAS_MAX_LAYERS .  CANVAS_GAMMA f.tenths  CANVAS_NO_LAYER .
CANVAS_SMOOTH .  CANVAS_DITHER .  CANVAS_RETAIN .  CANVAS_BEST .  CANVAS_FAILED .  CANVAS_DONE .  CANVAS_BUSY .
^CANVAS_KEY_~q .  ^CANVAS_KEY_Q .  SENSOR_KELVIN .  SENSOR_PASCAL .  SENSOR_LUX .  1 2 3 CANVAS_RGB .
/CanvasFlags .  /canvas_alpha .  /canvas_point .  /canvas_point-align .  /canvas_pen .  /sensor_frame .

/canvas_pen allocate-zeroed CONSTANT pen
1.5e pen canvas_pen.width!  $123456 pen canvas_pen.colour!  -7 pen canvas_pen.slant!  -1 pen canvas_pen.dashed!
S" quill" keep-z pen canvas_pen.name!
pen 9e canvas_widen f.tenths  pen canvas_pen.width@ f.tenths  pen canvas_pen.colour@ .  pen canvas_pen.slant@ .
pen canvas_pen.dashed@ .  pen canvas_pen.name@ .z SPACE  pen canvas_pen.name pen - .

/sensor_frame allocate-zeroed CONSTANT frame
5 frame sensor_frame.version!  258 frame sensor_frame.channel!  -70000 frame sensor_frame.reading!
0.5e frame sensor_frame.drift!  $1234 frame sensor_frame.checksum!
23 frame sensor_frame.taken.hour!  59 frame sensor_frame.taken.minute!
: .frame ( -- ) /sensor_frame 0 DO frame I + C@ . LOOP ;  .frame
frame sensor_frame.version@ .  frame sensor_frame.channel@ .  frame sensor_frame.reading@ .
frame sensor_frame.drift@ f.tenths  frame sensor_frame.checksum@ .
DEPTH .
