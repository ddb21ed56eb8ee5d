\ VFX's declarations, on the C library.
LIBRARY: libm.so.6
LIBRARY: no-such-library.dll
EXTERN: double pow( double base, double byte );   the rest of the line is thrown away
extern "C" unsigned long
  strtoul( const char * text,   // several lines
           char ** end,         /* and names */
           int radix );
AliasedExtern: c-abs int "C" abs( int );
LocalExtern: length size_t strlen( const char text[] );
EXTERN: int snprintf( char *, size_t, const char *, ... );
EXTERN: void qsort( void *, size_t, size_t, void * );
EXTERN: int never_defined( void );
ExternVar opterr
t{ 2e 10e pow f>s  z" ff" 0 16 strtoul  -5 c-abs  z" four" length  opterr l@ --> 1024 255 5 4 1 }t
t{ pad 20 z" %d-%s" 7 z" up" 5 snprintf  pad zcount is` 7-up` --> 4 true }t
t{ ' never_defined catch  ' never_defined func-loaded?  #BadLibs #BadExterns  no-such-library.dll --> -257 0 1 1 0 }t
t{ -9 s" labs" ExternLinked 1 nxcall --> 9 }t
t{ throws` EXTERN: int f( foo_t );` throws` EXTERN: bar_t g( int );` throws` EXTERN: int h( int` --> -13 -13 -12 }t
also types definitions  : gsize unsigned long ;  : gstring char * ;  previous definitions
AliasedExtern: typed-length gsize strlen( gstring text );
t{ z" five5" typed-length --> 5 }t

create numbers 3 , 1 , 2 ,
: sorted ( fnptr -- a b c ) numbers 3 cell 3 roll qsort  numbers 3 cells bounds do i @ cell +loop ;
2 1 CallProc: ascending  @ swap @ swap - ;
:noname @ swap @ - ; 2 CB: descending
2 1 CALLBACK: either  :noname @ swap @ swap - ; to-callback either
t{ ascending sorted descending sorted either sorted --> 1 2 3 3 2 1 1 2 3 }t

\ The words of generated bindings.
hex #1 begin-bindings
10 constant Exact  20 constant EXACT
c-function: sprintf pp.--i
c-function: ldiv nn--{16:8:nn}
c-function: conjl y--y
c-alias: sort qsort pnnk--
: framed {: out format :} out format [varargs] sprintf 100 + ;
end-bindings
t{ base @ decimal Exact EXACT [defined] exact --> 16 10 20 false }t
t{ pad z" %d %.1f" 3 0.5e sprintf(nr)  pad zcount is` 3 0.5` --> 5 true }t
t{ pad z" %.1f %d" 3 0.5e framed(rn)  pad zcount is` 0.5 3` --> 105 true }t
t{ 7 2 pad ldiv 2@  1e 2e conjl f>s f>s --> 1 3 -2 1 }t
t{ throws` numbers 3 cell ' - sort` throws` sprintf(q)` throws` c-function: f n-n` --> -12 -13 -12 }t
t{ throws` #3 begin-bindings` throws` #1 begin-bindings oops` : later ; [defined] LATER --> -21 -13 true }t
