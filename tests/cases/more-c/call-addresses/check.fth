&twice is_twice .  &own_copy is_own_copy .  &abs -3 apply .  &c-abs -4 apply .
: five ( -- n ) &halve 10 apply ;  five .
depth .
