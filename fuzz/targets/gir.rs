//! Introspection files.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind_importer::fuzzing::gir(bytes));
