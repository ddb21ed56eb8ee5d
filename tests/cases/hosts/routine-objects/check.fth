7 whole_then_member .  7 member_then_whole .  text_then_letter .  other_member .  same_member . cr
fixed point.x@ .  fixed point.y@ .  fixed shape.name .z cr
misalignment .  pad 8 erase  pad 13 set_small .  delay . cr
depth . fdepth .
