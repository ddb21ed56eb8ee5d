//! VFX's `ENUM`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind_vm::fuzzing::c_enum(bytes));
