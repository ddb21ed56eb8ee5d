//! Text as people save it: UTF-8, Latin-1, a mix of the two, or UTF-16.

/// What some editors put before UTF-8.
pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Reads UTF-8, taking any other byte as Latin-1, so that a Latin-1 comment does not spoil a UTF-8 name beside it.
pub fn decode(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

/// The text of a whole file in any of the encodings, with no byte-order mark and with `\n` for each line end.
pub fn decode_file(bytes: &[u8]) -> String {
    let text = Utf16::detect(bytes).map_or_else(|| decode(bytes), |utf16| utf16.decode_lossy(bytes));
    text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n")
}

/// The byte order of a file in UTF-16.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Utf16 {
    LittleEndian,
    BigEndian,
}

impl Utf16 {
    /// Tells UTF-16 by a file's first two bytes: a byte-order mark, or an ASCII character and a zero.
    pub fn detect(start: &[u8]) -> Option<Self> {
        match start {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Some(Self::LittleEndian),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Some(Self::BigEndian),
            _ => None,
        }
    }

    /// The text, with any byte-order mark kept. None if it holds half of a surrogate pair.
    pub fn decode(self, bytes: &[u8]) -> Option<String> {
        String::from_utf16(&self.units(bytes)).ok()
    }

    /// The same, with U+FFFD for what is damaged.
    pub fn decode_lossy(self, bytes: &[u8]) -> String {
        String::from_utf16_lossy(&self.units(bytes))
    }

    fn units(self, bytes: &[u8]) -> Vec<u16> {
        let unit = if self == Self::LittleEndian { u16::from_le_bytes } else { u16::from_be_bytes };
        bytes.as_chunks().0.iter().copied().map(unit).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn latin_1_and_utf_8_read_alike() {
        assert_eq!(decode(b"caf\xE9 caf\xC3\xA9"), "café café");
    }

    #[test]
    fn a_file_reads_alike_however_it_was_saved() {
        let files: [&[u8]; 5] =
            [b"a\xE9\r", b"\xEF\xBB\xBFa\xC3\xA9\r\n", b"\xFF\xFEa\0\xE9\0\n\0", b"a\0\xE9\0\n\0", b"\0a\0\xE9\0\n"];
        for file in files {
            assert_eq!(decode_file(file), "aé\n", "{file:?}");
        }
    }

    #[test]
    fn half_a_surrogate_pair_is_damage() {
        assert_eq!(Utf16::LittleEndian.decode(b"a\0\0\xD8"), None);
        assert_eq!(Utf16::LittleEndian.decode_lossy(b"a\0\0\xD8"), "a\u{FFFD}");
    }
}
