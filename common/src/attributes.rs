//! What a header says of a function beyond its type, and the one comment line that carries it in the bindings:
//!
//! ```text
//! \ Attributes: format(printf,2) sentinel(0) nonnull(1,2) noreturn deprecated: Use g_other instead
//! ```
//!
//! The printer writes the line, `HELP` shows it, and `check` reads it. Parameters are counted from 1, as in C.

use std::fmt::{self, Display};

const LABEL: &str = "Attributes:";
const DEPRECATED: &str = " deprecated";

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Attributes {
    /// The format that describes the variable arguments, and the parameter that holds it.
    pub format: Option<(FormatStyle, usize)>,
    /// The variable arguments must hold a null pointer, with this many more after it.
    pub sentinel: Option<usize>,
    pub nonnull: Vec<usize>,
    pub never_returns: bool,
    pub is_weak: bool,
    /// A macro that C would call, whose word only gives the function's pointer.
    pub is_uncalled_pointer: bool,
    /// The header's advice, which may be empty.
    pub deprecated: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FormatStyle {
    Printf,
    Scanf,
}

impl FormatStyle {
    fn name(self) -> &'static str {
        match self {
            Self::Printf => "printf",
            Self::Scanf => "scanf",
        }
    }
}

impl Attributes {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Reads the text of a comment. What a later release may add is passed over.
    pub fn parse(comment: &str) -> Option<Self> {
        let list = comment.trim().strip_prefix(LABEL)?;
        let (list, advice) = list.split_once(DEPRECATED).map_or((list, None), |(list, advice)| (list, Some(advice)));
        let deprecated = advice.map(|advice| advice.trim_start_matches(':').trim().to_owned());
        let mut attributes = Self { deprecated, ..Self::default() };
        list.split_whitespace().for_each(|attribute| attributes.add(attribute));
        Some(attributes)
    }

    fn add(&mut self, attribute: &str) {
        let (name, arguments) = attribute.trim_end_matches(')').split_once('(').unwrap_or((attribute, ""));
        let mut numbers = arguments.split(',').filter_map(|argument| argument.parse().ok());
        match name {
            "format" => {
                let mut styles = [FormatStyle::Printf, FormatStyle::Scanf].into_iter();
                self.format = styles.find(|style| arguments.starts_with(style.name())).zip(numbers.next());
            }
            "sentinel" => self.sentinel = numbers.next(),
            "nonnull" => self.nonnull = numbers.collect(),
            "noreturn" => self.never_returns = true,
            "weak" => self.is_weak = true,
            "uncalled-pointer" => self.is_uncalled_pointer = true,
            _ => {}
        }
    }
}

impl Display for Attributes {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(LABEL)?;
        if let Some((style, parameter)) = self.format {
            write!(out, " format({},{parameter})", style.name())?;
        }
        if let Some(following) = self.sentinel {
            write!(out, " sentinel({following})")?;
        }
        if !self.nonnull.is_empty() {
            let parameters: Vec<String> = self.nonnull.iter().map(usize::to_string).collect();
            write!(out, " nonnull({})", parameters.join(","))?;
        }
        let flags = [
            (self.never_returns, " noreturn"),
            (self.is_weak, " weak"),
            (self.is_uncalled_pointer, " uncalled-pointer"),
        ];
        flags.into_iter().filter(|&(is_set, _)| is_set).try_for_each(|(_, name)| out.write_str(name))?;
        match self.deprecated.as_deref() {
            None => Ok(()),
            Some("") => out.write_str(DEPRECATED),
            Some(advice) => write!(out, "{DEPRECATED}: {advice}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_is_read_back() {
        let all = Attributes {
            format: Some((FormatStyle::Scanf, 2)),
            sentinel: Some(1),
            nonnull: vec![1, 3],
            never_returns: true,
            is_weak: true,
            is_uncalled_pointer: true,
            deprecated: Some("deprecated: use sentinel(4)".into()),
        };
        let advice_only = Attributes { deprecated: Some("noreturn".into()), ..Attributes::default() };
        let bare = Attributes { deprecated: Some(String::new()), ..Attributes::default() };
        for attributes in [all, advice_only, bare] {
            assert_eq!(Attributes::parse(&attributes.to_string()), Some(attributes));
        }
    }

    #[test]
    fn other_comments_are_none_and_unknown_attributes_are_nothing() {
        assert_eq!(Attributes::parse("Sets the Attributes: noreturn"), None);
        assert!(Attributes::parse("Attributes: cold format(other,1) sentinel(x)").unwrap().is_empty());
    }
}
