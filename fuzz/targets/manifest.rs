//! Manifests, in any encoding.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| forthbind::commands::fuzz_manifest(bytes));
