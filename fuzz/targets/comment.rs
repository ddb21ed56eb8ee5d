//! The comments of headers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind_importer::fuzzing::comment(bytes));
