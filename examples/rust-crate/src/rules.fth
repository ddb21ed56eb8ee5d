\ How a particle moves. Rust defines `gravity ( F: -- r )`.

: bounce ( particle -- )
  0e DUP particle.height!  DUP particle.speed@ -0.5e F* DUP particle.speed!
  DUP particle.bounces@ 1+  DUP ." bounce " . CR  2DUP SWAP particle.bounces!
  MAX_BOUNCES = 1 AND SWAP particle.resting! ;

: step ( particle -- ) ( F: seconds -- )
  FDUP gravity F*  DUP particle.speed@ F+  FDUP DUP particle.speed!
  F*  DUP particle.height@ F+  FDUP DUP particle.height!
  F0< IF bounce ELSE DROP THEN ;
