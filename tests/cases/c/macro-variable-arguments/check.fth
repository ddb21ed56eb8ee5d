1 TOTAL .  1 2 3 TOTAL(nn) .  4 5 0 TWICE(nn) .  0 6 7 second_of(nn) .
depth . fdepth .
