//! The lines of a source, by number.

use forthbind_common::encoding::BYTE_ORDER_MARK;

#[derive(Default)]
pub struct Lines {
    text: Vec<u8>,
    starts: Vec<usize>,
    pub is_generated: bool,
}

impl Lines {
    pub fn new(mut text: Vec<u8>) -> Self {
        if text.starts_with(BYTE_ORDER_MARK) {
            text.drain(..BYTE_ORDER_MARK.len());
        }
        let ends_line = |&at: &usize| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n');
        let ends = memchr::memchr2_iter(b'\n', b'\r', &text).filter(ends_line);
        let starts = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
        Self { is_generated: forthbind_common::generated::is_generated(&text), text, starts }
    }

    /// The text from the start of a line, counted from 1, to the end of the source.
    pub fn from(&self, line: u32) -> &[u8] {
        let start = (line as usize).checked_sub(1).and_then(|index| self.starts.get(index));
        start.map_or(&[], |&start| &self.text[start..])
    }

    /// All that comes before a line.
    pub fn before(&self, line: u32) -> &[u8] {
        &self.text[..self.text.len() - self.from(line).len()]
    }

    /// One line, without its ending.
    pub fn line(&self, line: u32) -> &[u8] {
        let rest = self.from(line);
        &rest[..memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())]
    }

    /// The comments that stand directly above a line, the nearest first, each without its `\`.
    pub fn comments_above(&self, line: u32) -> impl Iterator<Item = &[u8]> {
        (1..line).rev().map_while(|line| self.line(line).strip_prefix(b"\\ "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_ending_ends_a_line() {
        let lines = Lines::new(b"\xEF\xBB\xBFa\r\n\\ b\r\\ c\nd".into());
        assert_eq!([0, 1, 2, 4, 5].map(|line| lines.line(line)), [&b""[..], b"a", b"\\ b", b"d", b""]);
        assert_eq!(lines.comments_above(4).collect::<Vec<_>>(), [b"c", b"b"]);
    }
}
