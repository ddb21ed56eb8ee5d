10 is_even .  7 is_even .  7 is_odd .  depth .
