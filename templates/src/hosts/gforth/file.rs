//! A file for gforth: the prelude, the bridge and the bindings.

use std::borrow::Cow;

use askama::Template;

use crate::host::File;
use crate::hosts::shared;
use crate::prelude::Needs;
use crate::text::fingerprint;

const BASE: &str = prelude!(
    "../../../hosts/memory.fth",
    "../../../hosts/strings.fth",
    "../../../hosts/enum.fth",
    "standard.fth",
    "paths.fth"
);
const SEARCH: &str = prelude!("names.fth");
const CALLS: &str = prelude!("../../../hosts/throws.fth", "calls.fth");
const BRIDGE_SOURCE: &str = prelude!("engine.c", "linking.c", "bridge.c", "reader.c");
const BRIDGE_WORDS: &str = prelude!("bridge.fth");
const READER: &str = prelude!("reader.fth");

/// A file with fewer words loads quickly enough as gforth reads it.
const MANY_NAMES: usize = 2000;

/// A part of the prelude. Its version names it, so that a changed one is never taken for an old one.
struct Part {
    text: Cow<'static, str>,
    version: String,
}

impl Part {
    fn new(text: Cow<'static, str>) -> Self {
        Self { version: fingerprint(&text), text }
    }
}

#[derive(Template)]
#[template(path = "gforth/file.fth", escape = "none")]
pub struct GforthFile {
    file: File,
    base: Part,
    /// How imported names are found. All the files that are loaded must share it.
    search: Part,
    /// Bindings that call nothing, as those for most foreign targets, need no C compiler.
    bridge: Option<Part>,
    /// What reads a large file quickly.
    reader: Option<Part>,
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

/// A body starts with an empty line.
fn lines_of_code(body: &str) -> usize {
    let firsts = memchr::memchr_iter(b'\n', body.as_bytes()).filter_map(|end| body.as_bytes().get(end + 1));
    firsts.filter(|first| !matches!(first, b'\n' | b'\\')).count()
}

impl GforthFile {
    pub fn new(file: File, body: &str, mut needs: Needs) -> Self {
        let idioms = shared::idioms(&mut needs);
        let bridge = (file.calls_on.is_some() && needs.takes_whole(&[BRIDGE_WORDS, CALLS]))
            .then(|| Part { text: CALLS.into(), version: fingerprint(&[BRIDGE_SOURCE, BRIDGE_WORDS, CALLS].concat()) });
        // Only the bridge opens libraries.
        let folders: Vec<_> = file.folders.iter().filter(|_| bridge.is_some()).map(shared::path_string).collect();
        let libraries: Vec<_> = file.libraries.iter().filter(|_| bridge.is_some()).map(shared::path_string).collect();
        folders.iter().chain(&libraries).for_each(|path| needs.add(path));
        let names = lines_of_code(body);
        // It is bound to the words of the other parts, so each change of theirs makes another reader.
        let reader = bridge.as_ref().filter(|_| names >= MANY_NAMES).map(|bridge| {
            needs.add(READER);
            Part { text: READER.into(), version: fingerprint(&[READER, SEARCH, &bridge.version].concat()) }
        });
        needs.add(SEARCH);
        Self {
            base: Part::new(needs.cut(BASE)),
            search: Part::new(SEARCH.into()),
            bridge,
            reader,
            bridge_source: BRIDGE_SOURCE,
            bridge_words: BRIDGE_WORDS,
            idioms,
            folders,
            libraries,
            names,
            id: fingerprint(body),
            file,
        }
    }
}
