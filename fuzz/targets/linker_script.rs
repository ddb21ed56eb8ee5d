//! Linker scripts.

#![no_main]

use forthbind_common::linker_script::{Input, inputs};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for Input::Library(name) | Input::Archive(name) | Input::File(name) in inputs(bytes) {
        assert!(!name.is_empty());
    }
});
