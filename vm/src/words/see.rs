//! `HELP`, `LOCATE` and `SEE`. A word's documentation is read from its source when it is asked for, so loading
//! bindings keeps none of it.

use super::{Entry, floats, glossary, word};
use crate::compiler::{LocalKind, Op, Slot};
use crate::dictionary::{Action, Compilation, WordId};
use crate::ffi::Foreign;
use crate::machine::Machine;
use crate::native::memory;
use crate::throw::{Outcome, shown};

/// How many lines of a definition `LOCATE` shows.
const LONGEST_LISTING: usize = 40;
const SCREEN_WIDTH: usize = 78;

pub const WORDS: &[Entry] = &[
    word(
        "help",
        "( \"name\" -- )",
        "Print a word's stack effect and description; for an import, its C declaration.",
        |m| {
            if m.rest().trim_ascii().is_empty() {
                return m.write("HELP name describes a word, SEE name shows its code, and WORDS text finds names.\n");
            }
            m.tick_name().and_then(|word| m.write(m.help(word)))
        },
    ),
    word("locate", "( \"name\" -- )", "Print where a word is defined, and its source.", |m| {
        m.tick_name().and_then(|word| m.write(m.located(word)))
    }),
    word("see", "( \"name\" -- )", "Print a word's comment and code.", |m| {
        m.tick_name().and_then(|word| m.seen(word)).and_then(|text| m.write(text))
    }),
];

/// The C name in the name of a generated word.
fn stem(name: &str) -> &str {
    name.trim_end_matches("-align").trim_matches(['/', '>', '@', '!', '(', ')'])
}

impl Machine {
    /// The comment lines directly above a word's definition, and the lines from its first on.
    fn source_of(&self, word: WordId) -> Option<(String, Vec<String>)> {
        let location = self.dictionary[word].location;
        let text = self.sources.text(location.source)?;
        let text = String::from_utf8_lossy(&text);
        let lines: Vec<&str> = text.lines().take(location.line as usize + LONGEST_LISTING).collect();
        let (before, own) = lines.split_at_checked((location.line as usize).checked_sub(1)?)?;
        // One comment stands above all the words of a C declaration.
        let name = self.dictionary.shown(word);
        let is_kin = |line: &&&str| {
            !line.starts_with('\\')
                && line.split_whitespace().take(3).any(|other| other != name && stem(other) == stem(&name))
        };
        let before = &before[..before.len() - before.iter().rev().take_while(is_kin).count()];
        let is_comment = |line: &&&str| matches!(line.split_whitespace().next(), Some("\\" | "//"));
        let comment = &before[before.len() - before.iter().rev().take_while(is_comment).count()..];
        let is_colon = matches!(self.dictionary[word].action, Action::Colon(_));
        let last = own.iter().position(|line| !is_colon || line.split_whitespace().any(|name| name == ";"));
        let ended = |lines: &[&str]| lines.iter().map(|line| format!("{line}\n")).collect::<Vec<_>>();
        Some((ended(comment).concat(), ended(&own[..last.map_or(own.len(), |last| last + 1)])))
            .filter(|(_, own)| !own.is_empty())
    }

    fn help(&self, word: WordId) -> String {
        let name = self.dictionary.shown(word);
        let entry = glossary::entries()
            .find(|entry| word < self.dictionary.builtin_count && entry.name.eq_ignore_ascii_case(&name));
        let own = match (entry, self.source_of(word)) {
            (Some(entry), _) => return format!("{}  {}\n{}\n", entry.name, entry.effect, entry.help),
            (None, Some((comment, lines))) => comment + &lines[0],
            (None, None) => format!("{name} has no description; try SEE {name}\n"),
        };
        match self.dictionary[word].action {
            Action::Synonym(original) => own + &self.help(original),
            _ => own,
        }
    }

    fn located(&self, word: WordId) -> String {
        let location = self.dictionary[word].location;
        match self.sources.get(location.source).zip(self.source_of(word)) {
            Some((source, (comment, lines))) => {
                format!("{}:{}\n{comment}{}", source.name.display(), location.line, lines.concat())
            }
            None if word < self.dictionary.builtin_count => format!("built in: {}", self.help(word)),
            None => format!("{} was not defined in a file\n", self.dictionary.shown(word)),
        }
    }

    fn seen(&self, word: WordId) -> Outcome<String> {
        let (name, body) = (self.dictionary.shown(word), self.dictionary.body(word));
        let source = self.source_of(word).filter(|_| word >= self.dictionary.builtin_count);
        let code = match (&self.dictionary[word].action, &source) {
            // An import's lines say more than its operations.
            (Action::Colon(_) | Action::Constant(_) | Action::Foreign(_), Some((_, lines)))
                if self.dictionary.is_imported(word) =>
            {
                lines.concat()
            }
            (Action::Foreign(_), Some((_, lines))) => lines.concat(),
            (Action::Colon(ops), _) => format!(": {name} {};", self.decompile(ops)?),
            (Action::Constant(value), _) => format!("{} CONSTANT {name}", self.format_number((*value).into())?),
            (Action::FloatConstant(value), _) => format!("{} FCONSTANT {name}", floats::literal(*value)),
            (Action::Value, _) => format!("{} VALUE {name}", self.format_number(memory::fetch(body)?.into())?),
            (Action::Defer, _) => format!("DEFER {name}  {} IS {name}", self.literal(memory::fetch(body)?)?),
            (Action::Created(None), _) => format!("CREATE {name}"),
            (Action::Created(Some(part)), _) => format!("CREATE {name}  DOES> {};", self.code_of(*part)?),
            (Action::Synonym(original), _) => {
                return Ok(format!("SYNONYM {name} {}\n{}", self.dictionary.shown(*original), self.seen(*original)?));
            }
            (Action::Vocabulary(_), _) => format!("VOCABULARY {name}"),
            (Action::Enumeration, _) => {
                let line = |(member, value)| format!("  {value} {}\n", self.dictionary.shown(member));
                format!("ENUM<< {name}\n{}>>", self.members(body)?.into_iter().map(line).collect::<String>())
            }
            (Action::Foreign(Foreign::Function(_, signature)), _) => {
                format!("C-FUNCTION: {name} {}", shown(&signature.text))
            }
            _ => return Ok(self.located(word)),
        };
        let timing = match self.dictionary[word].compilation {
            Compilation::Default => String::new(),
            Compilation::Immediate => " IMMEDIATE".into(),
            Compilation::Dual(other) => format!("\nNDCS: {};", self.code_of(other)?),
        };
        Ok(format!("{}{}{timing}\n", source.map(|(comment, _)| comment).unwrap_or_default(), code.trim_end()))
    }

    fn code_of(&self, word: WordId) -> Outcome<String> {
        match &self.dictionary[word].action {
            Action::Colon(ops) if matches!(self.dictionary.name(word), b"" | b"DOES>") => self.decompile(ops),
            _ => Ok(self.dictionary.shown(word) + " "),
        }
    }

    fn literal(&self, value: i64) -> Outcome<String> {
        match self.dictionary.try_word_of(value) {
            Some(word) => Ok(format!("['] {}", self.dictionary.shown(word))),
            None => self.format_number(value.into()),
        }
    }

    fn decompile(&self, mut ops: &[Op]) -> Outcome<String> {
        let local = |slot: Slot| format!("{}local{}", if slot.kind == LocalKind::Float { "f" } else { "" }, slot.index);
        let (mut text, mut line_start) = (String::new(), 0);
        while let Some(&op) = ops.split_off_first() {
            text += &match op {
                Op::Syntax(syntax, count) => {
                    self.spelled(syntax, ops.split_off(..usize::from(count)).unwrap_or_default())?
                }
                Op::Literal(value) => self.literal(value)?,
                Op::Float(value) => floats::literal(value),
                Op::Call(word) if self.compile_time_word(word).is_some() => {
                    format!("POSTPONE {}", self.dictionary.shown(word))
                }
                Op::Call(word) => self.dictionary.shown(word),
                Op::CallVariadic(word) => format!("[VARARGS] {}", self.dictionary.shown(word)),
                Op::GetLocal(slot) => local(slot),
                Op::SetLocal(slot) => format!("TO {}", local(slot)),
                Op::Exit => "EXIT".into(),
                Op::Label(_) | Op::Jump(_) | Op::JumpIfZero(_) => continue,
            };
            let is_full = text.len() - line_start > SCREEN_WIDTH - 16;
            line_start = if is_full { text.len() } else { line_start };
            text += if is_full { "\n  " } else { " " };
        }
        Ok(text)
    }

    /// The source of the operations that `syntax` compiled.
    fn spelled(&self, syntax: &str, ops: &[Op]) -> Outcome<String> {
        let word_of = |xt: i64| self.dictionary.word_of(xt);
        Ok(match (syntax, ops) {
            (_, &[Op::Literal(address), Op::Literal(length), ..]) => {
                format!("{syntax} {}\"", shown(&memory::bytes(address, length)?[usize::from(syntax == "C\"")..]))
            }
            ("DOES>", &[Op::Literal(xt), _]) => format!("DOES> {}", self.code_of(word_of(xt)?)?.trim_end()),
            ("POSTPONE", &[Op::Literal(xt), _]) => format!("POSTPONE {}", self.dictionary.shown(word_of(xt)?)),
            ("TO", &[Op::Literal(body), _]) => {
                let target = self
                    .dictionary
                    .revealed()
                    .rfind(|&word| self.dictionary.body(word) == body && self.dictionary[word].setter != 0);
                format!("TO {}", target.map_or_else(|| format!("${body:X}"), |word| self.dictionary.shown(word)))
            }
            _ => syntax.into(),
        })
    }
}
