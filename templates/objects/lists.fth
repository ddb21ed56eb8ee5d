\ ---- Objects: walking GLib's collections. The word may use the stack below its item.

\ Runs xt ( i*x data -- j*x ) on each item of a GList or a GSList.
: list-each ( i*x list xt -- j*x )
  {: link xt :}  BEGIN link WHILE link GSList.data@  link GSList.next@ TO link  xt EXECUTE REPEAT ;

\ Runs xt ( i*x z-addr -- j*x ) on each string of an array that ends with 0, such as a GStrv. The array may be 0.
: strv-each ( i*x strv xt -- j*x )
  {: strv xt :}  strv 0= IF EXIT THEN
  BEGIN strv @ WHILE strv @  strv CELL+ TO strv  xt EXECUTE REPEAT ;
