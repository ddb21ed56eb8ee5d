//! Any source, through `forthbind check`, and then edited as `lsp` would see it.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind_vm::fuzzing::check(bytes));
