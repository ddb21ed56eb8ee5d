//! Linker scripts that stand in for a library, as `libc.so` and `libncurses.so` do.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// A script of this kind is a few lines long, and the file may be a large library instead.
const LONGEST_SCRIPT: u64 = 4096;

/// What a script tells the linker to read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Input {
    /// `-lNAME`
    Library(String),
    /// A static library, by file name or path.
    Archive(String),
    /// Any other file, by name or path.
    File(String),
}

/// The inputs of the script at `path`: none if the file is something else, such as a real library.
pub fn read(path: &Path) -> io::Result<Vec<Input>> {
    let mut start = Vec::new();
    File::open(path)?.take(LONGEST_SCRIPT).read_to_end(&mut start)?;
    Ok(inputs(&start))
}

/// The files and `-l` names in a script's `INPUT` and `GROUP` commands, in order.
pub fn inputs(script: &[u8]) -> Vec<Input> {
    if script.contains(&0) {
        return Vec::new();
    }
    let code = without_comments(&crate::encoding::decode(script));
    let Some(start) = ["INPUT", "GROUP"].iter().filter_map(|command| code.find(command)).min() else {
        return Vec::new();
    };
    code[start..].split(|c: char| c.is_whitespace() || "(),\"".contains(c)).filter_map(input).collect()
}

fn without_comments(script: &str) -> String {
    let mut parts = script.split("/*");
    let before_first = parts.next();
    before_first.into_iter().chain(parts.filter_map(|part| Some(part.split_once("*/")?.1))).collect()
}

/// None for a keyword, such as `AS_NEEDED`.
fn input(word: &str) -> Option<Input> {
    match word.strip_prefix("-l") {
        Some(name) => (!name.is_empty()).then(|| Input::Library(name.into())),
        None if word.ends_with(".a") => Some(Input::Archive(word.into())),
        None => word.contains('.').then(|| Input::File(word.into())),
    }
}

#[cfg(test)]
mod tests {
    use super::Input::*;
    use super::*;

    #[test]
    fn scripts_name_their_inputs() {
        assert_eq!(inputs(b"INPUT(libform.so.6 -ltinfo)"), [File("libform.so.6".into()), Library("tinfo".into())]);
        let glibc = b"/* GNU ld script, e.g. INPUT */ OUTPUT_FORMAT(elf64)\nGROUP ( /a.a AS_NEEDED ( /b.so.1 ) )";
        assert_eq!(inputs(glibc), [Archive("/a.a".into()), File("/b.so.1".into())]);
    }

    #[test]
    fn a_library_is_no_script() {
        assert_eq!(inputs(b"\x7FELF\x02\x01\x01\0 INPUT a.so"), []);
    }
}
