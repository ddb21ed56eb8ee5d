//! The values of `--byte-order` and `--macro`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind_importer::fuzzing::pattern(bytes));
