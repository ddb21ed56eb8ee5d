//! Cuts hand-written Forth, the preludes, down to the words that a file needs.
//!
//! A *statement* starts at a line that is not indented, and ends before the next such line outside any `[IF]`. A word
//! is defined before it is used, so one pass from the last statement to the first finds all that are needed.
//!
//! Several files may be loaded into one Forth. So a part of a prelude that keeps state, as for `errno` or a callback's
//! throw, is taken whole or not at all: then the files share one copy of it.

use std::borrow::Cow;
use std::collections::HashSet;

/// The words of a prelude that are needed, in small letters. It grows as the parts are gone through, last one first.
#[derive(Debug, Clone)]
pub enum Needs {
    Everything,
    Only(HashSet<String>),
}

impl Needs {
    /// Notes the words of Forth that is printed in any case.
    pub fn add(&mut self, source: &str) {
        if let Self::Only(needed) = self {
            needed.extend(source.lines().flat_map(words_of).map(str::to_ascii_lowercase));
        }
    }

    fn wants(&self, statement: &Statement) -> bool {
        match self {
            Self::Everything => true,
            Self::Only(needed) => statement.defines.iter().any(|name| needed.contains(name)),
        }
    }

    /// A word that only wraps the host's own, as `CATCH` does, is no reason to bring the rest.
    fn wants_more_than_wrappers(&self, statement: &Statement) -> bool {
        match self {
            Self::Everything => true,
            Self::Only(needed) => {
                statement.defines.iter().any(|it| needed.contains(it) && !statement.wraps.contains(it))
            }
        }
    }

    /// Whether any word of `sources` is needed, in which case all of them are.
    pub fn takes_whole(&mut self, sources: &[&str]) -> bool {
        let is_reason = |statement: &Statement| self.wants_more_than_wrappers(statement);
        let is_taken =
            matches!(self, Self::Everything) || sources.iter().any(|source| statements(source).iter().any(is_reason));
        if is_taken {
            sources.iter().for_each(|source| self.add(source));
        }
        is_taken
    }

    /// The statements of `source` that are needed. None of them may leave anything on the stack for another.
    pub fn cut<'s>(&mut self, source: &'s str) -> Cow<'s, str> {
        if matches!(self, Self::Everything) {
            return source.into();
        }
        let mut kept = Vec::new();
        for statement in statements(source).iter().rev() {
            if statement.defines.is_empty() || self.wants(statement) {
                self.add(statement.text);
                kept.push(statement.text);
            }
        }
        kept.into_iter().rev().collect::<String>().into()
    }
}

struct Statement<'s> {
    text: &'s str,
    /// In small letters.
    defines: Vec<String>,
    /// Those of them that call an older word of the same name.
    wraps: Vec<String>,
}

/// The words of a line, those in strings among them: a string may be evaluated.
pub fn words_of(line: &str) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    line.split_whitespace().take_while(move |&word| {
        let starts_comment = word == "\\" && !is_quoted;
        is_quoted = quotes_next(word);
        !starts_comment
    })
}

fn quotes_next(word: &str) -> bool {
    ["postpone", "[char]", "char", "[']", "'", "s\""].iter().any(|quoting| word.eq_ignore_ascii_case(quoting))
}

/// Without the comments and empty lines between them.
fn statements(source: &str) -> Vec<Statement<'_>> {
    let mut spans: Vec<std::ops::Range<usize>> = Vec::new();
    let (mut end, mut open_ifs) = (0, 0);
    for line in source.split_inclusive('\n') {
        end += line.len();
        let continues = open_ifs > 0 || line.starts_with(' ') || line.starts_with("END-STRUCTURE");
        match spans.last_mut() {
            _ if words_of(line).next().is_none() => {}
            Some(span) if continues => span.end = end,
            _ => spans.push(end - line.len()..end),
        }
        let count = |bracket| words_of(line).filter(|word| word.eq_ignore_ascii_case(bracket)).count();
        open_ifs = (open_ifs + count("[if]")).saturating_sub(count("[then]"));
    }
    spans.into_iter().map(|span| Statement::new(&source[span])).collect()
}

impl<'s> Statement<'s> {
    fn new(text: &'s str) -> Self {
        let words: Vec<String> = text.lines().flat_map(words_of).map(str::to_ascii_lowercase).collect();
        let (mut defines, mut is_compiling) = (Vec::new(), false);
        let mut rest = words.iter();
        while let Some(word) = rest.next() {
            match word.as_str() {
                quoting if quotes_next(quoting) => drop(rest.next()),
                ";" => is_compiling = false,
                _ if is_compiling => {}
                ":noname" => is_compiling = true,
                ":" => {
                    is_compiling = true;
                    defines.extend(rest.next().cloned());
                }
                "variable" | "2variable" | "constant" | "2constant" | "value" | "create" | "buffer:" | "defer"
                | "alias" | "synonym" | "c-function" | "begin-structure" | "field:" | "+field" => {
                    defines.extend(rest.next().cloned())
                }
                _ => {}
            }
        }
        let wrapped = |words: &[String]| match &words[words.iter().position(|word| word == ":")?..] {
            [_, name, body @ ..] => body.contains(name).then(|| name.clone()),
            _ => None,
        };
        let wraps = words.split(|word| word == ";").filter_map(wrapped).collect();
        Self { text, defines, wraps }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOURCE: &str = "\\ ---- A heading that names lone.

VARIABLE count  0 count !
: lone ( -- ) CREATE , ; \\ Not by way of step.
: step ( -- )
  [CHAR] \\ DROP  POSTPONE ;  1 count +! ;
[UNDEFINED] Twice [IF]
: Twice STEP step ;
[THEN]
: CATCH CATCH ;
";

    fn needs(words: &str) -> Needs {
        let mut needs = Needs::Only(HashSet::new());
        needs.add(words);
        needs
    }

    #[test]
    fn a_word_brings_those_that_it_uses_and_no_other() {
        assert_eq!(needs("lone").cut(SOURCE), ": lone ( -- ) CREATE , ; \\ Not by way of step.\n");
        let twice = needs("TWICE").cut(SOURCE);
        assert!(twice.starts_with("VARIABLE count") && twice.ends_with("[THEN]\n") && !twice.contains("lone"));
        assert_eq!(needs(", drop").cut(SOURCE), "");
        assert_eq!(Needs::Everything.cut(SOURCE), SOURCE);
    }

    #[test]
    fn a_whole_part_is_not_taken_for_a_wrapper() {
        assert!(!needs("catch").takes_whole(&[SOURCE]));
        assert!(!needs("catch").takes_whole(&["[UNDEFINED] a [IF]\n: a ;\n: CATCH a CATCH ;\n[THEN]\n"]));
        let mut needs = needs("lone");
        assert!(needs.takes_whole(&[SOURCE]));
        assert_eq!(needs.cut(": DROP ;\n: other ;\n"), ": DROP ;\n");
    }
}
