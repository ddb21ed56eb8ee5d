//! Text as people save it.

/// Reads UTF-8, taking any other byte as Latin-1.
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

/// The text on one line, with single spaces and no control characters, cut after a word if it passes `limit` bytes.
pub fn one_line(text: &str, limit: usize) -> String {
    let is_plain = |pair: &[u8]| pair[1].is_ascii_graphic() || (pair[1] == b' ' && pair[0] != b' ');
    let is_trimmed = text.starts_with(|c: char| c.is_ascii_graphic()) && !text.ends_with(' ');
    if text.len() <= limit && is_trimmed && text.as_bytes().windows(2).all(is_plain) {
        return text.to_owned();
    }
    let mut line = String::with_capacity(text.len().min(limit));
    for word in text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty()) {
        if !line.is_empty() {
            line.push(' ');
        }
        if line.len() + word.len() > limit {
            return line + "...";
        }
        line.push_str(word);
    }
    line
}

/// The same text in UTF-8, if the bytes are UTF-16.
pub fn from_utf16(bytes: &[u8]) -> Option<Vec<u8>> {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => u16::from_be_bytes,
        _ => return None,
    };
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    Some(String::from_utf16_lossy(&units).into_bytes())
}

pub fn is_identifier(text: &str) -> bool {
    let is_letter = |c: char| c == '_' || c == '$' || c.is_ascii_alphanumeric() || !c.is_ascii();
    text.starts_with(|c: char| !c.is_ascii_digit()) && text.chars().all(is_letter)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn latin_1_and_utf_8_read_alike() {
        assert_eq!(decode(b"caf\xE9"), "café");
        assert_eq!(decode("café".as_bytes()), "café");
    }

    #[test]
    fn a_line_has_no_control_characters() {
        assert_eq!(one_line(" a\r\n\tb\x1B\u{85}c\u{2028}d ", 80), "a b c d");
        assert_eq!(one_line("one two three", 8), "one two ...");
    }
}
