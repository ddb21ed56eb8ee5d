//! Documentation as plain text: without the markup of gtk-doc and gi-docgen, and without control characters.

use crate::text::one_line;

const LONGEST_SENTENCE: usize = 200;

/// The name in a link such as `[method@Gtk.Widget.show]`, given what follows its bracket; and what follows the link.
fn link(text: &str) -> Option<(&str, &str)> {
    let kind = text.trim_start_matches('`');
    let name = kind.trim_start_matches(|c: char| c.is_ascii_lowercase()).strip_prefix('@')?;
    let end = name.find(|c: char| !c.is_ascii_alphanumeric() && !"_.:-".contains(c))?;
    Some((&name[..end], name[end..].trim_start_matches('`').strip_prefix(']')?))
}

/// Without backquotes, links' brackets, and the mark before a name: `#GFile`, `%NULL`, `@path`.
fn without_markup(text: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(at) = rest.bytes().position(|byte| matches!(byte, b'[' | b'`' | b'#' | b'@' | b'%')) {
        let (mark, after) = (rest.as_bytes()[at], &rest[at + 1..]);
        plain += &rest[..at];
        rest = after;
        let starts_word = plain.bytes().last().is_none_or(|byte| byte.is_ascii_whitespace() || b"(*/-".contains(&byte));
        match (mark, after.as_bytes()) {
            (b'`', _) => {}
            (b'#' | b'@', [b'A'..=b'Z' | b'a'..=b'z' | b'_', ..]) if starts_word => {}
            (b'%', [b'A'..=b'Z', b'A'..=b'Z' | b'_', ..]) if starts_word => {}
            (b'[', _) if let Some((name, after)) = link(after) => {
                plain += name;
                rest = after;
            }
            _ => plain.push(mark.into()),
        }
    }
    plain + rest
}

/// The whole text, in its own lines. Examples keep their marks, which are C's there.
pub fn lines(text: &str) -> Vec<String> {
    let mut is_example = false;
    let plain = |line: &str| {
        let is_fence = ["```", "|[", "]|"].iter().any(|fence| line.trim_start().starts_with(fence));
        is_example ^= is_fence;
        let line = if is_example { format!("    {line}") } else { without_markup(line) };
        (!is_fence).then(|| line.replace(char::is_control, " ").trim_end().to_owned())
    };
    text.trim().lines().filter_map(plain).collect()
}

/// The whole text on one line.
pub fn flowing(text: &str) -> String {
    one_line(&without_markup(text), usize::MAX)
}

pub fn first_paragraph(text: &str) -> &str {
    let text = text.trim_start();
    let is_end = |&at: &usize| text[at + 1..].starts_with(['\n', '\r']);
    &text[..memchr::memchr_iter(b'\n', text.as_bytes()).find(is_end).unwrap_or(text.len())]
}

pub fn first_sentence(text: &str) -> String {
    let paragraph = first_paragraph(text);
    let ends_sentence = |&(at, _): &(usize, &str)| {
        let is_abbreviation = ["e.g", "i.e", "E.g", "I.e", "etc", " vs"].iter().any(|it| paragraph[..at].ends_with(it));
        paragraph[at + 1..].starts_with(char::is_whitespace) && !is_abbreviation
    };
    let end = paragraph.match_indices('.').find(ends_sentence).map_or(paragraph.len(), |(at, _)| at + 1);
    // Without its line ends, a sentence nearly always needs no more work.
    one_line(without_markup(&paragraph[..end]).replace('\n', " ").trim_ascii_end(), LONGEST_SENTENCE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_loses_its_markup() {
        let text = "Gets a #GFile's\n@path, e.g. a@b.c or %NULL, as `x` and [method@Gtk.Widget.show] do for %s. More.";
        assert_eq!(
            first_sentence(text),
            "Gets a GFile's path, e.g. a@b.c or NULL, as x and Gtk.Widget.show do for %s."
        );
        assert_eq!(first_sentence("No end\n\nNext."), "No end");
    }

    #[test]
    fn an_example_keeps_its_marks_and_no_line_a_control_character() {
        assert_eq!(lines("See #X\x1B[2J:\n```c\n#define A\n```\n@a"), ["See X [2J:", "    #define A", "a"]);
    }
}
