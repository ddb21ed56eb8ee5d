//! Small questions about text.

use std::hash::Hasher;

pub use forthbind_common::encoding::decode;
use rustc_hash::FxHasher;

/// The text on one line, with single spaces and no control characters, cut after a word if it passes `limit` bytes.
pub fn one_line(text: &str, limit: usize) -> String {
    let is_trimmed = !text.starts_with(' ') && !text.ends_with(' ');
    if text.len() <= limit && is_trimmed && is_printable_ascii(text) && !text.contains("  ") {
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

/// It looks at every byte, which lets the compiler take many at a time.
pub fn is_printable_ascii(text: &str) -> bool {
    text.bytes().fold(true, |so_far, byte| so_far & (b' '..=b'~').contains(&byte))
}

pub fn is_identifier(text: &str) -> bool {
    let is_letter = |c: char| c == '_' || c == '$' || c.is_ascii_alphanumeric() || !c.is_ascii();
    text.starts_with(|c: char| !c.is_ascii_digit()) && text.chars().all(is_letter)
}

/// The same for names that differ only in case, and rarely for others.
pub fn without_case(name: &str) -> u64 {
    let mut hasher = FxHasher::default();
    for chunk in name.as_bytes().chunks(8) {
        hasher.write_u64(chunk.iter().fold(0, |word, byte| word << 8 | u64::from(byte | 0x20)));
    }
    hasher.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_has_no_control_characters() {
        assert_eq!(one_line(" a\r\n\tb\x1B\u{85}c\u{2028}d ", 80), "a b c d");
        assert_eq!(one_line("one two three", 8), "one two ...");
    }
}
