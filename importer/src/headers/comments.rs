//! Finds the comment beside a declaration, and takes the gist of plain, Doxygen and gtk-doc comments.

use forthbind_common::encoding::BYTE_ORDER_MARK;
use rustc_hash::FxHashMap;

use crate::limits::COMMENT_LENGTH;
use crate::model::WholeComment;
use crate::text;

const DOXYGEN_SECTIONS: [&str; 9] = ["brief", "short", "param", "return", "since", "sa", "see", "note", "deprecated"];

#[derive(Debug, Default)]
pub struct Comment {
    /// The first paragraph.
    pub summary: String,
    pub whole: WholeComment,
    /// What the `@NAME:` lines say.
    pub members: FxHashMap<String, String>,
}

impl Comment {
    /// Reads a comment with its delimiters.
    pub fn parse(comment: &[u8]) -> Self {
        let mut doc = Self { whole: WholeComment::new(text::decode(comment)), ..Self::default() };
        for (index, paragraph) in paragraphs(&doc.whole).iter().enumerate() {
            let (first, rest) = paragraph.split_once(' ').unwrap_or((paragraph, ""));
            let is_title = index == 0 && first.ends_with(':') && (rest.is_empty() || rest.starts_with('('));
            if let Some(name) = first.strip_prefix('@').and_then(|it| it.strip_suffix(':')) {
                doc.members.insert(name.into(), text::one_line(rest, usize::MAX));
            } else if doc.summary.is_empty() && !is_title {
                let summary = match first.strip_prefix(['@', '\\']) {
                    Some("brief" | "short") => rest,
                    Some(command) if text::is_identifier(command) || command.starts_with("param") => "",
                    _ => paragraph,
                };
                doc.summary = text::one_line(summary, COMMENT_LENGTH);
            }
        }
        doc
    }

    pub fn of_paragraph(text: &str) -> Self {
        Self { summary: text::one_line(text, COMMENT_LENGTH), whole: WholeComment::new(text.into()), ..Self::default() }
    }
}

/// A paragraph ends at a blank line, or before a line that starts with a command or a member.
fn paragraphs(comment: &WholeComment) -> Vec<String> {
    let mut paragraphs = vec![String::new()];
    for line in comment.lines_after_margin() {
        if line.starts_with('<') && line.ends_with('>') && !line.contains('.') {
            // gtk-doc's markers, such as `/*< private >*/`.
            continue;
        }
        let line = line.strip_prefix('<').unwrap_or(line).trim().trim_end_matches(['*', '\\']).trim_end();
        let is_blank = !line.contains(char::is_alphanumeric);
        let command = line.strip_prefix(['@', '\\']).and_then(|rest| rest.split(' ').next());
        let is_section = |it: &str| it.ends_with(':') || DOXYGEN_SECTIONS.iter().any(|name| it.starts_with(name));
        if is_blank || command.is_some_and(is_section) {
            paragraphs.push(String::new());
        }
        if let Some(last) = paragraphs.last_mut().filter(|_| !is_blank) {
            last.extend([if last.is_empty() { "" } else { " " }, line]);
        }
    }
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs
}

/// The comment that `text` starts with.
pub fn starting(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'/', b'*', rest @ ..] => {
            Some(&text[..memchr::memchr_iter(b'/', rest).find(|&at| rest[..at].ends_with(b"*"))? + 3])
        }
        [b'/', b'/', ..] => text.split(|byte| b"\r\n".contains(byte)).next(),
        _ => None,
    }
}

/// The comment on the rest of a declaration's line, or a Doxygen `/**<` below it.
pub fn trailing(after: &[u8]) -> Option<&[u8]> {
    let rest = &after[after.iter().position(|byte| !b" \t,;".contains(byte))?..];
    starting(rest).or_else(|| starting(rest.trim_ascii_start()).filter(|comment| points_back(comment)))
}

/// The comment that ends on a declaration's line or on the one above, and has its lines to itself.
pub fn leading(before: &[u8]) -> Option<&[u8]> {
    let is_boundary = |index: usize| b"\n;,{}".contains(&before[index]) || before[..=index].ends_with(b"*/");
    let boundary = (0..before.len()).rev().find(|&index| is_boundary(index))?;
    let starts_line = before[boundary] == b'\n';
    let above = &before[..boundary + usize::from(!starts_line)];
    let start = starts_line.then(|| line_comments_start(above)).flatten().or_else(|| block_start(above))?;
    let comment = above[start..].strip_prefix(BYTE_ORDER_MARK).unwrap_or(&above[start..]);
    Some(comment.trim_ascii()).filter(|comment| !points_back(comment))
}

fn unindented(line: &[u8]) -> &[u8] {
    line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line).trim_ascii_start()
}

/// Where the `//` lines that end `text` start.
fn line_comments_start(text: &[u8]) -> Option<usize> {
    let is_comment = |line: &&[u8]| unindented(line).starts_with(b"//") && !points_back(unindented(line));
    let length: usize = text.rsplit(|&byte| byte == b'\n').take_while(is_comment).map(|line| line.len() + 1).sum();
    (length > 0).then(|| text.len() + 1 - length)
}

/// Where the `/* */` that ends `text` starts, if nothing is before it on its line.
fn block_start(text: &[u8]) -> Option<usize> {
    let end = text.iter().rposition(|byte| !b" \t\r".contains(byte))?;
    let start = text[..=end].strip_suffix(b"*/")?.windows(2).rposition(|pair| pair == b"/*")?;
    let before = text[..start].strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text[..start]);
    before.iter().rev().find(|byte| !b" \t".contains(byte)).is_none_or(|&byte| byte == b'\n').then_some(start)
}

fn points_back(comment: &[u8]) -> bool {
    matches!(comment, [_, _, b'*' | b'/' | b'!', b'<', ..] | [_, _, b'<', ..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gtk_doc_describes_members() {
        let doc =
            Comment::parse(b"/**\n * Mode:\n * @FAST: Quick,\n *   and rough.\n * @SLOW: Not.\n *\n * How to go.\n */");
        assert_eq!(doc.summary, "How to go.");
        assert_eq!(doc.whole.text(), "Mode:\n@FAST: Quick,\n  and rough.\n@SLOW: Not.\n\nHow to go.");
        assert_eq!(doc.members["FAST"], "Quick, and rough.");
        assert_eq!(doc.members["SLOW"], "Not.");
    }

    #[test]
    fn doxygen_gives_its_brief() {
        assert_eq!(Comment::parse(b"/** \\fn f\n\n \\brief Adds.\n @param x a number */").summary, "Adds.");
        assert_eq!(Comment::parse(b"///< After.").summary, "After.");
        assert_eq!(Comment::parse(b"/*********/").summary, "");
    }

    #[test]
    fn a_neighbours_comment_is_not_taken() {
        assert_eq!(leading(b"int a; /* of a */\n"), None);
        assert_eq!(leading(b"/* far */\n\n"), None);
        assert_eq!(leading(b"/* of a */\nint a, "), None);
        assert_eq!(leading(b"int a;\n  /**< of a */\n"), None);
        assert_eq!(leading(b"x;\r\n// one\r\n// two\r\n#define "), Some(&b"// one\r\n// two"[..]));
        assert_eq!(trailing(b",\n /* of the next */"), None);
        assert_eq!(trailing(b"; /* mine */ int b;"), Some(&b"/* mine */"[..]));
    }

    #[test]
    fn any_mix_of_delimiters_gives_a_clean_line() {
        let parts = ["/*", "*/", "//", "/", "*", "<", "\n", "\r", " ", "@a:", "\\brief", "é", "\x07", ";"];
        for seed in 0..20_000_usize {
            let digits = std::iter::successors(Some(seed.wrapping_mul(2_654_435_761)), |rest| Some(rest / parts.len()));
            let text: String = digits.take(9).map(|digit| parts[digit % parts.len()]).collect();
            for comment in [leading(text.as_bytes()), trailing(text.as_bytes())].into_iter().flatten() {
                assert!(!Comment::parse(comment).summary.contains(char::is_control), "{text:?}");
            }
        }
    }
}
