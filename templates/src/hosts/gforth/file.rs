//! A file for gforth: the prelude, the bridge and the bindings.

use askama::Template;

use crate::host::File;
use crate::hosts::shared;
use crate::text::fingerprint;

const BASE: &str = prelude!(
    "../../../hosts/memory.fth",
    "../../../hosts/strings.fth",
    "../../../hosts/enum.fth",
    "standard.fth",
    "names.fth"
);
const CALLS: &str = prelude!("../../../hosts/throws.fth", "calls.fth");
const BRIDGE_SOURCE: &str = prelude!("bridge.c");
const BRIDGE_WORDS: &str = prelude!("bridge.fth");

/// A part of the prelude. Its version names it, so that a changed one is never taken for an old one.
struct Part {
    text: &'static str,
    version: String,
}

#[derive(Template)]
#[template(path = "gforth/file.fth", escape = "none")]
pub struct GforthFile {
    file: File,
    base: Part,
    /// A foreign target's bindings call nothing, and so need no C compiler.
    bridge: Option<Part>,
    bridge_source: &'static str,
    bridge_words: &'static str,
    idioms: &'static str,
    folders: Vec<String>,
    libraries: Vec<String>,
    /// About how many words the file defines.
    names: usize,
    /// Tells a second load of this file from that of another.
    id: String,
}

impl GforthFile {
    pub fn new(file: File) -> Self {
        let bridge_version = fingerprint(&[BRIDGE_SOURCE, BRIDGE_WORDS, CALLS].concat());
        Self {
            base: Part { text: BASE, version: fingerprint(BASE) },
            bridge: file.has_calls.then_some(Part { text: CALLS, version: bridge_version }),
            bridge_source: BRIDGE_SOURCE,
            bridge_words: BRIDGE_WORDS,
            idioms: shared::IDIOMS,
            folders: file.folders.iter().map(shared::path_string).collect(),
            libraries: file.libraries.iter().map(shared::path_string).collect(),
            names: file.body.lines().filter(|line| !line.is_empty() && !line.starts_with('\\')).count(),
            id: fingerprint(&file.body),
            file,
        }
    }
}
