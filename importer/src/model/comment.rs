//! A header's comment in full.

/// It is kept as it is written, and tidied only for whoever asks.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct WholeComment(Box<str>);

impl WholeComment {
    pub(crate) fn new(written: String) -> Self {
        Self(written.into())
    }

    /// Each line, from after its margin of `*` or `//`.
    pub(crate) fn lines_after_margin(&self) -> impl Iterator<Item = &str> {
        let inside = self.0.strip_prefix("/*").map_or(&*self.0, |body| body.strip_suffix("*/").unwrap_or(body));
        inside.lines().map(|line| line.trim_start().trim_start_matches(['/', '*', '!']))
    }

    /// All of it, without delimiters and margin. Line ends are its only control characters.
    ///
    /// The lines keep their indentation from the margin, since it shows which of them are code.
    pub fn text(&self) -> String {
        let mut text = String::with_capacity(self.0.len());
        for line in self.lines_after_margin() {
            let line = line.strip_prefix('<').filter(|_| text.is_empty()).unwrap_or(line);
            let line = line.strip_prefix(' ').unwrap_or(line).trim_end();
            text.extend(line.chars().map(|letter| if letter.is_control() { ' ' } else { letter }));
            text.push('\n');
        }
        text.trim().into()
    }
}
