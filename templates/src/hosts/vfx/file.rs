//! A file for VFX, whose prelude has one branch for VFX and one for the bundled Forth.

use askama::Template;

use crate::host::File;
use crate::hosts::shared;
use crate::print::views::Data;
use crate::text::fingerprint;

const IN_FORTHBIND: &str = prelude!("in-forthbind.fth");
const IN_VFX: &str = prelude!(
    "memory.fth",
    "../../../hosts/memory.fth",
    "../../../hosts/strings.fth",
    "../../../hosts/throws.fth",
    "calls.fth",
    "floats.fth"
);
const COMMON: &str = prelude!("bindings.fth");

#[derive(Template)]
#[template(path = "vfx/file.fth", escape = "none")]
pub struct VfxFile {
    file: File,
    version: String,
    in_forthbind: &'static str,
    in_vfx: &'static str,
    common: &'static str,
    idioms: &'static str,
    folders: Vec<String>,
    libraries: Vec<String>,
}

impl VfxFile {
    pub fn new(file: File) -> Self {
        Self {
            version: fingerprint(&[IN_FORTHBIND, IN_VFX, COMMON].concat()),
            in_forthbind: IN_FORTHBIND,
            in_vfx: IN_VFX,
            common: COMMON,
            idioms: shared::IDIOMS,
            folders: file.folders.iter().map(|folder| folder_string(folder)).collect(),
            libraries: file.libraries.clone(),
            file,
        }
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
