\ json-glib: a parser's signals and errors, and a Forth class written to JSON and read back.
G_TYPE_OBJECT SUBCLASS: Planet
  G_TYPE_STRING PROPERTY: name
  G_TYPE_INT    PROPERTY: moons
  G_TYPE_DOUBLE PROPERTY: mass
END-SUBCLASS

JSON_TYPE_PARSER object-new CONSTANT parser
: on-member ( parser object z-name -- ) .z SPACE 2DROP ;
parser Z" object-member" ' on-member signal-connect DROP
: parse-json ( z-addr -- ) parser SWAP -1 +error json_parser_load_from_data DROP ?error ;
Z\" {\"a\": 1, \"b\": 2}" parse-json
parser json_parser_get_root json_node_get_object json_object_get_members  DUP ' .z list-each  g_list_free SPACE
Z" [1," ' parse-json CATCH . DROP  last-error GError.domain@ JSON_PARSER_ERROR = .

Z" Mars" Z" name"  2 Z" moons"  0.5e Z" mass"  3 Planet object-new-with  0 json_gobject_to_data take-z
Planet SWAP -1 +error json_gobject_from_data ?error
DUP Z" name" prop@ .z SPACE  DUP Z" moons" prop@ .  Z" mass" prop@ 10e F* F>S .  DEPTH .
