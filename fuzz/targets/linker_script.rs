//! Linker scripts and the names in shared libraries.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind_importer::fuzzing::linker_script(bytes));
