//! A file for VFX, whose prelude has one branch for VFX and one for the bundled Forth.

use std::borrow::Cow;

use askama::Template;

use crate::host::File;
use crate::hosts::shared;
use crate::prelude::Needs;
use crate::print::views::Data;
use crate::text::fingerprint;

const BASE_IN_VFX: &str =
    prelude!("memory.fth", "../../../hosts/memory.fth", "../../../hosts/strings.fth", "paths.fth");
const BASE: &str = prelude!("bindings.fth");

const CALLS_IN_FORTHBIND: &str = prelude!("in-forthbind.fth");
const CALLS_IN_VFX: &str = prelude!("../../../hosts/throws.fth", "calls.fth", "floats.fth");
const CALLBACKS: &str = prelude!("callbacks.fth");

/// The part of the prelude that keeps state, and so is never cut.
struct Calls {
    version: String,
    in_forthbind: &'static str,
    in_vfx: &'static str,
    common: &'static str,
}

#[derive(Template)]
#[template(path = "vfx/file.fth", escape = "none")]
pub struct VfxFile {
    file: File,
    base_version: String,
    base_in_vfx: Cow<'static, str>,
    base: &'static str,
    calls: Option<Calls>,
    idioms: &'static str,
    folders: Vec<String>,
    libraries: Vec<String>,
}

impl VfxFile {
    pub fn new(file: File, mut needs: Needs) -> Self {
        let folders: Vec<String> = file.folders.iter().map(|folder| folder_string(folder)).collect();
        folders.iter().for_each(|folder| needs.add(&format!("{folder} LIBRARY-PATH")));
        let idioms = shared::idioms(&mut needs);
        let sources = [CALLS_IN_FORTHBIND, CALLS_IN_VFX, CALLBACKS];
        let calls = needs.takes_whole(&sources).then(|| Calls {
            version: fingerprint(&sources.concat()),
            in_forthbind: CALLS_IN_FORTHBIND,
            in_vfx: CALLS_IN_VFX,
            common: CALLBACKS,
        });
        let base_in_vfx = needs.cut(BASE_IN_VFX);
        let (base_version, libraries) = (fingerprint(&[&base_in_vfx, BASE].concat()), file.libraries.clone());
        Self { file, base_version, base_in_vfx, base: BASE, calls, idioms, folders, libraries }
    }
}

/// Gives a path as `( c-addr u )`. One too long for a line is laid down in the dictionary first.
fn folder_string(path: &[u8]) -> String {
    let escaped = shared::escaped_path(path);
    if escaped.len() <= 100 {
        return shared::path_string(path);
    }
    let name = format!("folder-{}", fingerprint(&escaped));
    let bytes = path.iter().chain(&[0]).map(|byte| format!("{byte} C,")).collect::<Vec<_>>();
    let lines = bytes.chunks(12).map(|chunk| format!("  {}", chunk.join(" "))).collect();
    format!("{}ALIGN {name} ZCOUNT", Data { name: &name, lines })
}
