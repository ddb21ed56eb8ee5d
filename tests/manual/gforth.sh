echo '2 3 + . cr' >program.fs
