//! The signatures of C functions in bindings.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind_vm::fuzzing::signature(bytes));
