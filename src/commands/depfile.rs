//! The headers that an output depends on, in the format that Make, Ninja and CMake read.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// A rule for `output`, then an empty rule for each header, so that Make goes on when one is deleted.
pub fn depfile(output: &Path, headers: &[PathBuf]) -> Vec<u8> {
    // The format has no way to write a line break in a name.
    let names = headers.iter().map(|header| escaped(header)).filter(|name| !name.contains(&b'\n'));
    let mut rule = [&escaped(output)[..], b":"].concat();
    let mut empty_rules = Vec::new();
    for name in names {
        rule.extend([b" \\\n  ", &name[..]].concat());
        empty_rules.extend([b"\n", &name[..], b":\n"].concat());
    }
    rule.push(b'\n');
    rule.extend(empty_rules);
    rule
}

fn escaped(path: &Path) -> Vec<u8> {
    let mut text = Vec::new();
    let mut backslashes = 0;
    for &byte in path.as_os_str().as_bytes() {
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
}
