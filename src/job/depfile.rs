//! What an output depends on, in the format that Make, Ninja and CMake read.

use std::path::{Path, PathBuf};

use crate::Bindings;
use crate::dependencies::Dependencies;
use crate::files::{self, Output};

/// The files that were read to make `outputs`, and the folders in which a header may yet appear.
///
/// A file that is absent cannot be named: every tool would take it for a change, each time. Its folder changes when it
/// comes. But so does a folder that the build writes to, which is therefore named only if a header awaits a file there.
pub fn prerequisites(bindings: &Bindings, outputs: &[Output], written: &[PathBuf]) -> Vec<PathBuf> {
    let busy = written.iter().map(|path| files::folder_of(path)).chain([Path::new(".")]);
    let busy: Vec<_> = busy.map(files::real_path).collect();
    let Dependencies { files, mut folders } = Dependencies::of(bindings, outputs);
    folders.retain(|folder, absent| absent.is_awaited || !busy.contains(&files::real_path(folder)));
    // The libraries give their sonames and the versions of their symbols.
    let libraries = bindings.module.linkage.files.iter().cloned();
    files.into_iter().chain(libraries).chain(folders.into_keys()).collect()
}

/// A rule for `output`, then an empty rule for each prerequisite, so that Make goes on when one is deleted.
pub fn depfile(output: &Path, prerequisites: &[PathBuf]) -> Vec<u8> {
    let mut names: Vec<_> = prerequisites.iter().map(|path| escaped(path)).collect();
    // Make takes a first name with `=` for the setting of a variable.
    names.sort_by_key(|name| name.contains(&b'='));
    let mut rule = [&escaped(output)[..], b":"].concat();
    let mut empty_rules = Vec::new();
    for name in names {
        rule.extend([b" \\\n  ", &name[..]].concat());
        // No spelling of these as a target suits both Make and Ninja.
        if !name.contains(&b'=') && !name.contains(&b'%') {
            empty_rules.extend([b"\n", &name[..], b":\n"].concat());
        }
    }
    rule.push(b'\n');
    rule.extend(empty_rules);
    rule
}

fn escaped(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes();
    let mut text = Vec::new();
    let mut backslashes = 0;
    for (index, &byte) in bytes.iter().enumerate() {
        // The format cannot write these. Make finds the file by a wildcard; Ninja does not, and so always imports.
        let is_unwritable = matches!(byte, b'\n' | b'\r' | b';' | b'|') || (byte == b'\\' && index + 1 == bytes.len());
        let byte = if is_unwritable { b'?' } else { byte };
        match byte {
            // Backslashes are doubled only where they come before an escape.
            b' ' | b'\t' | b'#' | b':' => text.extend(std::iter::repeat_n(b'\\', backslashes + 1)),
            b'$' => text.push(b'$'),
            _ => {}
        }
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
        text.push(byte);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_what_make_would_misread() {
        let text = depfile(Path::new("my out.fth"), &[r"a\ b/#$.h".into()]);
        let name = r"a\\\ b/\#$$.h";
        assert_eq!(String::from_utf8(text).unwrap(), format!("my\\ out.fth: \\\n  {name}\n\n{name}:\n"));
    }

    #[test]
    fn a_name_with_an_equals_sign_never_comes_first() {
        let text = depfile(Path::new("o"), &["a=b.h".into(), "c;d.h".into()]);
        assert_eq!(String::from_utf8(text).unwrap(), "o: \\\n  c?d.h \\\n  a=b.h\n\nc?d.h:\n");
    }
}
