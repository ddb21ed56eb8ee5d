: .name ( node -- ) node.name@ .z space ;
: .same ( x1 x2 -- ) = 1 and . ;
ping node.next@ dup .name dup node.values@ 4 + l@ . node.next@ dup .name node.values@ l@ .
loner node.next@ loner .same  loner node.values@ l@ .  head pong .same  pong IS_HEAD .  ping node.values@ LIMIT_AT .same
0 5 handle .  1 5 handle .  slots @ .  slots cell+ @ l@ .
colours cell+ @ .z space  0 colour colours @ .same  3 parity .z space
steps 3 and .  line 63 and .  line .z space  label 31 and .  label @ .z space  large 15 and .  large @ .
motto@ .z space  depths 2 + w@ w>s .  most@ .  most l@ .
NUMBERS cell+ @ .z space  NUMBERS 2 cells + @ .  ORIGIN dup .name node.next@ .name  DIGITS 2 + c@ .  1 ROW l@ . cr
depth . fdepth .
