\ A GListModel written in Forth, which C then reads; a class derived from it; and GLib's collections.
G_TYPE_OBJECT SUBCLASS: Square
  G_TYPE_INT PROPERTY: area
END-SUBCLASS

G_TYPE_OBJECT SUBCLASS: Squares
  G_TYPE_UINT PROPERTY: item-count
  G_TYPE_LIST_MODEL IMPLEMENTS:
  :NONAME ( model -- gtype ) DROP Square ; OVERRIDE: GListModelInterface.get_item_type
  :NONAME ( model -- u ) Z" item-count" prop@ ; OVERRIDE: GListModelInterface.get_n_items
  :NONAME {: model position -- square|0 :}
    position model Z" item-count" prop@ < IF position DUP * Z" area" 1 Square object-new-with ELSE 0 THEN ;
  OVERRIDE: GListModelInterface.get_item
END-SUBCLASS

Squares SUBCLASS: FourSquares
  G_TYPE_STRING PROPERTY: title
  :NONAME ( model -- ) 4 SWAP Z" item-count" prop! ; OVERRIDE: GObjectClass.constructed
END-SUBCLASS

Z" four" Z" title" 1 FourSquares object-new-with CONSTANT model
model Z" title" prop@ .z SPACE  model g_list_model_get_n_items .  model g_list_model_get_item_type g_type_name .z CR
: add-area ( sum square -- sum' ) Z" area" prop@ + ;
0 model ' add-area model-each .
: on-changed ( model position removed added -- ) . . . DROP ;
model Z" items-changed" ' on-changed signal-connect DROP  model 1 2 3 g_list_model_items_changed CR

0  0 5 g_list_append 6 g_list_append ' + list-each .  0 7 g_slist_append ' . list-each  0 ' . list-each
Z" a,b" Z" ," -1 g_strsplit ' .z strv-each  0 ' .z strv-each SPACE  Z" up" -1 g_ascii_strup take-z .z CR

g_simple_action_group_new CONSTANT actions
: greet ( -- ) ." hello " ;
actions Z" greet" ' greet add-action  actions Z" greet" 0 g_action_group_activate_action CR

\ A handler's new object lives until its receiver has it.
G_TYPE_OBJECT SUBCLASS: Maker
  0 Square SIGNAL: make
END-SUBCLASS
: on-make ( maker -- square ) DROP 49 Z" area" 1 Square object-new-with unref-later ;
Maker object-new DUP Z" make" ' on-make signal-connect DROP  Z" make" signal-emit Z" area" prop@ .
DEPTH . FDEPTH .
