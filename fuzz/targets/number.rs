//! Forth's numbers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind_vm::fuzzing::number(bytes));
