//! Any source, as `--used-by` and `bundle` read it, and its first line as the options of `C-INCLUDE`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind::commands::fuzz_source(bytes));
