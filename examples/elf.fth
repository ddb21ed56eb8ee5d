\ Reads the header and the section names of a 64-bit ELF file. The bindings settle the byte order:
\ use 'Elf*=be' for a big-endian file.
\
\   forthbind import elf.h --byte-order 'Elf*=le' -o elf-bindings.fth
\   forthbind run elf-bindings.fth examples/elf.fth -- /bin/sh

INCLUDE ./read-file.fth

0 /Elf64_Ehdr part CONSTANT elf
: ident@ ( index -- byte ) elf Elf64_Ehdr.e_ident + C@ ;

: check-header ( -- )
  elf SELFMAG ELFMAG ZCOUNT COMPARE ABORT" This is no ELF file"
  EI_CLASS ident@ ELFCLASS64 <> ABORT" This is no 64-bit ELF file"
  elf Elf64_Ehdr.e_version@ EV_CURRENT <> ABORT" These bindings are for the other byte order" ;

: section ( index -- addr ) elf Elf64_Ehdr.e_shentsize@ * elf Elf64_Ehdr.e_shoff@ + /Elf64_Shdr part ;
: section-name ( section -- z-addr )
  Elf64_Shdr.sh_name@  elf Elf64_Ehdr.e_shstrndx@ section Elf64_Shdr.sh_offset@ +  1 part ;

: describe ( -- )
  EI_DATA ident@ ELFDATA2MSB = IF ." big" ELSE ." little" THEN ." -endian, machine " elf Elf64_Ehdr.e_machine@ . CR
  elf Elf64_Ehdr.e_shnum@ 1 MAX 1 ?DO
    I section DUP section-name .z SPACE Elf64_Shdr.sh_size@ . CR
  LOOP ;

check-header describe BYE
