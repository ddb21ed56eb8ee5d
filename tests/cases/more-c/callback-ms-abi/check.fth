: mix ( a c e -- ) ( F: b d -- r ) + + s>f f+ f+ ;
' mix >mixer run f>s .  ' mix >mixer run_twice f>s .  2 3e 4e sum(rr) f>s .
depth . fdepth .
