//! VFX's `EXTERN:`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind_vm::fuzzing::extern_declaration(bytes));
