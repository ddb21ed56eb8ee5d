//! The few types of the Language Server Protocol that are used, and their translation to paths and bytes.

use std::ffi::OsString;
use std::ops::Range;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde::{Deserialize, Serialize};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Lines are counted from 0, and characters in units of UTF-16.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Extent {
    pub start: Position,
    pub end: Position,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Parameters {
    pub text_document: TextDocument,
    #[serde(default)]
    pub content_changes: Vec<Change>,
    #[serde(default)]
    pub position: Position,
}

#[derive(Deserialize)]
pub struct TextDocument {
    pub uri: String,
    pub text: Option<String>,
}

/// The whole text, since the server asks for no other kind of change.
#[derive(Deserialize)]
pub struct Change {
    pub text: String,
}

impl Position {
    /// Its place among the bytes of its line.
    pub fn byte_in(self, line: &str) -> usize {
        let mut units = 0;
        let is_reached = |&(_, character): &(usize, char)| {
            units += character.len_utf16() as u32;
            units > self.character
        };
        line.char_indices().find(is_reached).map_or(line.len(), |(byte, _)| byte)
    }
}

impl Extent {
    /// That of some `bytes` of `text`, which is the line with this number.
    pub fn of(line: u32, text: &[u8], bytes: Range<usize>) -> Self {
        let at = |byte: usize| Position {
            line,
            character: String::from_utf8_lossy(&text[..byte]).encode_utf16().count() as u32,
        };
        Self { start: at(bytes.start), end: at(bytes.end) }
    }
}

/// A text that is not yet a file counts as one in the working folder.
pub fn path_of(uri: &str) -> PathBuf {
    let Some(path) = uri.strip_prefix("file:") else { return uri.replace('/', "_").into() };
    let path = path.strip_prefix("//").map_or(path, |rest| rest.strip_prefix("localhost").unwrap_or(rest));
    OsString::from_vec(percent_decode_str(path).collect()).into()
}

pub fn uri_of(path: &Path) -> String {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    format!("file://{}", percent_encode(absolute.as_os_str().as_encoded_bytes(), ESCAPED))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_beyond_the_first_plane_counts_twice() {
        let line = "é😀 dup";
        let extent = Extent::of(3, line.as_bytes(), 7..10);
        assert_eq!((extent.start.character, extent.end.character), (4, 7));
        assert_eq!([extent.start, extent.end].map(|position| position.byte_in(line)), [7, 10]);
    }

    #[test]
    fn any_path_survives_its_uri() {
        let path = Path::new("/a folder/50%#é.fth");
        assert_eq!(path_of(&uri_of(path)), path);
    }
}
