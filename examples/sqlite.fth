\ Fills a table through a prepared statement, and reads it back through a row callback.
\
\   forthbind import sqlite3.h --pkg sqlite3 -o sqlite-bindings.fth
\   forthbind run sqlite-bindings.fth examples/sqlite.fth

0 VALUE db
0 VALUE insertion

: ?sqlite ( status -- ) SQLITE_OK <> IF ." SQLite: " db sqlite3_errmsg .z CR 1 (bye) THEN ;

: open-database ( -- ) Z" :memory:" +out sqlite3_open  out> @ TO db  ?sqlite ;
: run-sql ( z-addr -- ) db SWAP 0 0 0 sqlite3_exec ?sqlite ;
: prepare ( z-addr -- statement ) db SWAP -1 +out 0 sqlite3_prepare_v2 ?sqlite  out> @ ;

: add-planet {: name length moons -- :} ( F: mass -- )
  insertion 1 name length SQLITE_TRANSIENT sqlite3_bind_text ?sqlite
  insertion 2 moons sqlite3_bind_int ?sqlite
  insertion 3 sqlite3_bind_double ?sqlite
  insertion sqlite3_step SQLITE_DONE <> ?sqlite
  insertion sqlite3_reset ?sqlite ;

: print-row {: data columns values names -- status :}
  columns 0 ?DO  names I CELLS + @ .z ." =" values I CELLS + @ .z SPACE  LOOP CR  SQLITE_OK ;

: show-rows ( z-addr -- ) db SWAP ['] print-row >sqlite3_exec.callback 0 0 sqlite3_exec ?sqlite ;

: total-mass ( F: -- r )
  Z" SELECT sum(mass) FROM planet" prepare
  DUP sqlite3_step DROP  DUP 0 sqlite3_column_double  sqlite3_finalize ?sqlite ;

: main ( -- )
  open-database
  Z" CREATE TABLE planet (name TEXT, moons INTEGER, mass REAL)" run-sql
  Z" INSERT INTO planet VALUES (?, ?, ?)" prepare TO insertion
  S" Venus" 0 0.815e add-planet
  S" Earth" 1 1e     add-planet
  S" Mars"  2 0.107e add-planet
  insertion sqlite3_finalize ?sqlite
  Z" SELECT name, moons FROM planet WHERE moons > 0 ORDER BY mass" show-rows
  ." total mass: " total-mass 1000e F* FROUND F>S . ." thousandths of Earth's" CR
  db sqlite3_close ?sqlite ;

main BYE
