//! Text from a header, made safe to stand in a comment.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

use askama::Template;

/// The longest line that is written where there is a choice. VFX is promised fewer than 128 bytes.
pub const LINE_WIDTH: usize = 120;

/// `text` with nothing in it that could end a line.
pub fn one_line(text: &str) -> Cow<'_, str> {
    // Looking at every byte lets the compiler take many at a time.
    if text.bytes().fold(true, |so_far, byte| so_far & (b' '..=b'~').contains(&byte)) {
        return text.trim_ascii().into();
    }
    let ends_line = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    text.replace(ends_line, " ").trim().to_owned().into()
}

/// The lines of a `\` comment that holds a text from [`one_line`].
pub fn comment_lines(mut rest: &str) -> impl Iterator<Item = &str> {
    const WIDTH: usize = LINE_WIDTH - 2;
    std::iter::from_fn(move || {
        if rest.len() <= WIDTH {
            return Some(std::mem::take(&mut rest)).filter(|line| !line.is_empty());
        }
        let room = &rest[..rest.floor_char_boundary(WIDTH)];
        let (line, after) = rest.split_at(room.rfind(' ').unwrap_or(room.len()));
        rest = after.trim_start();
        Some(line.trim_end())
    })
}

/// `text` cut to at most `width` bytes, with dots to show the cut.
pub fn shortened(text: &str, width: usize) -> String {
    match width.checked_sub(3) {
        _ if text.len() <= width => text.to_owned(),
        Some(room @ 1..) => format!("{}...", text[..text.floor_char_boundary(room)].trim_end()),
        _ => String::new(),
    }
}

/// A C identifier as part of a local's name or of a stack comment.
pub fn plain_name(name: &str) -> String {
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_plain { name.to_owned() } else { name.replace(|c: char| !c.is_ascii_alphanumeric(), "_") }
}

/// The widest of `texts`, for lining up a column. One far wider than the rest is left to stick out.
pub fn column_width<'a>(texts: impl Iterator<Item = &'a str>, limit: usize) -> usize {
    texts.map(str::len).filter(|&width| width <= limit).max().unwrap_or(0)
}

/// How many bytes `value` takes when it is printed.
pub fn width_of(value: impl Display) -> usize {
    struct Counter(usize);
    impl Write for Counter {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 += text.len();
            Ok(())
        }
    }
    let mut counter = Counter(0);
    append(&mut counter, value);
    counter.0
}

/// Prints `value` into memory.
pub fn append(out: &mut impl Write, value: impl Display) {
    write!(out, "{value}").expect("printing data into memory cannot fail");
}

/// The same for a template, which is quicker without a formatter in between.
pub fn fill(out: &mut String, template: impl Template) {
    template.render_into(out).expect("printing data into memory cannot fail");
}

/// How many characters `text` has. Counting them is slow for short texts, and seldom needed.
pub fn columns(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

pub fn pad(out: &mut String, spaces: usize) {
    (0..spaces).for_each(|_| out.push(' '));
}

/// A hash that is the same in every run and release (FNV-1a), for names that stand for a longer text.
pub fn fingerprint(text: &str) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    format!("{:016x}", text.bytes().fold(0xCBF2_9CE4_8422_2325, step))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_comment_line_is_long_or_broken() {
        let text = format!("a\nb\r\u{85}c {} end", "é".repeat(200));
        let text = one_line(&text);
        let lines: Vec<&str> = comment_lines(&text).collect();
        assert!(lines.iter().all(|line| line.len() <= LINE_WIDTH - 2 && !line.contains(char::is_control)));
        assert_eq!(lines.concat().matches('é').count(), 200);
    }

    #[test]
    fn shortening_keeps_characters_whole() {
        assert_eq!(shortened("ééééé", 8), "éé...");
        assert_eq!(shortened("abc", 3), "abc");
        assert_eq!(shortened("abcd", 3), "");
    }
}
