/item allocate-zeroed CONSTANT it
Z\" a\nb" it item.name!  Z" other" it item.alias!  8 it item.wild!
READ RUN OR it item.may!  WRITE 4 OR it item.defaults l!  HOT it item.heat!  -3 it item.level!
0.1e it item.ratio!  100e it item.size!  -1 it item.large!  S" tag" it item.label SWAP MOVE
7 it item.grid 3 + C!  -7 it item.corners /Spot + Spot.y!  65 it item.both.whole!
: show ( -- ) it .struct item ;
show
