\ ---- The processor that this Forth runs on: the number in its ELF header, or 0 if it is no 64-bit Linux program.

[UNDEFINED] fb-machine [IF]
CREATE fb-elf-header 20 ALLOT  fb-elf-header 20 ERASE
: fb-read-machine ( -- n )
  S" /proc/self/exe" R/O BIN OPEN-FILE IF DROP 0 EXIT THEN
  >R fb-elf-header 20 R@ READ-FILE 2DROP  R> CLOSE-FILE DROP
  fb-elf-header 4 + C@ 2 =  fb-elf-header 18 + C@ AND ;
fb-read-machine CONSTANT fb-machine
[THEN]
