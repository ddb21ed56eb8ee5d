//! `HELP`, `LOCATE` and `SEE`. A word's documentation is read from its source when it is asked for, so loading
//! bindings keeps none of it.

use super::search::VOCABULARY;
use super::{Entry, enums, floats, glossary, numbers, records, word};
use crate::dictionary::Compilation;
use crate::ir::{LocalKind, Op, Slot, WordId};
use crate::runtime::{Action, Foreign, Machine};
use crate::sys::memory;
use crate::text::sources::Sources;
use crate::text::{input, kernel, recognition, surroundings};
use crate::throw::{Outcome, shown};

/// How many lines of a definition `LOCATE` shows.
const LONGEST_LISTING: usize = 40;
const SCREEN_WIDTH: usize = 78;

pub const WORDS: &[Entry] = &[
    word(
        "help",
        "( \"name\" -- )",
        "Print a word's stack effect and description; for an import, a record or a GObject class, what is known of it in C.",
        |m| {
            if input::rest(m).trim_ascii().is_empty() {
                return m.write("HELP name describes a word, SEE name shows its code, and WORDS text finds names.\n");
            }
            help_on_name(m).and_then(|text| m.write(text))
        },
    ),
    word("locate", "( \"name\" -- )", "Print where a word is defined, and its source.", |m| {
        recognition::tick_name(m).and_then(|word| m.write(located(m, word)))
    }),
    word("see", "( \"name\" -- )", "Print a word's comment and code.", |m| {
        let word = recognition::tick_name(m)?;
        kernel::read(m, word).and_then(|()| seen(m, word)).and_then(|text| m.write(text))
    }),
];

/// The C name in the name of a generated word.
fn stem(name: &str) -> &str {
    name.trim_end_matches("-align").trim_matches(['/', '>', '@', '!', '(', ')'])
}

/// The comment lines directly above a word's definition, and the lines from its first on.
fn source_of(machine: &Machine, word: WordId) -> Option<(String, Vec<String>)> {
    let location = machine.dictionary[word].location;
    let text = machine.state::<Sources>().text(location.source)?;
    let text = String::from_utf8_lossy(&text);
    let lines: Vec<&str> = text.lines().take(location.line as usize + LONGEST_LISTING).collect();
    let (before, own) = lines.split_at_checked((location.line as usize).checked_sub(1)?)?;
    // One comment stands above all the words of a C declaration.
    let name = machine.dictionary.shown(word);
    let is_kin = |line: &&&str| {
        !line.starts_with('\\')
            && line.split_whitespace().take(3).any(|other| other != name && stem(other) == stem(&name))
    };
    let before = &before[..before.len() - before.iter().rev().take_while(is_kin).count()];
    let is_comment = |line: &&&str| matches!(line.split_whitespace().next(), Some("\\" | "//"));
    let comment = &before[before.len() - before.iter().rev().take_while(is_comment).count()..];
    let last = match &machine.dictionary[word].action {
        Action::Colon(code) => {
            // A `;` before the last operation lies in a string or a comment.
            let skipped = code.last().map_or(0, |last| last.span.line.saturating_sub(location.line) as usize);
            (skipped..own.len()).find(|&line| own[line].split_whitespace().any(|name| name == ";"))
        }
        _ => (!own.is_empty()).then_some(0),
    };
    let ended = |lines: &[&str]| lines.iter().map(|line| format!("{line}\n")).collect::<Vec<_>>();
    Some((ended(comment).concat(), ended(&own[..last.map_or(own.len(), |last| last + 1)])))
        .filter(|(_, own)| !own.is_empty())
}

/// A class and a record have help, though no word has their name.
fn help_on_name(machine: &mut Machine) -> Outcome<String> {
    let name = input::expect_name(machine)?;
    let (word, name) = (recognition::recognize_word(machine, &name), shown(&name));
    let layout = records::help(machine, name.strip_prefix('/').unwrap_or(&name))?;
    let own = word.as_ref().map_or_else(|_| introspected(machine, &name), |&word| Some(full_help(machine, word)));
    let parts: Vec<String> = own.into_iter().chain(layout).collect();
    if parts.is_empty() { word.map(|_| String::new()) } else { Ok(parts.join("\n")) }
}

/// What the source says of a word, and then what the introspection files do.
pub fn full_help(machine: &Machine, word: WordId) -> String {
    let name = machine.dictionary.shown(word);
    let is_from_c = machine.dictionary.is_imported(word) || name.ends_with(')');
    let more = is_from_c.then(|| introspected(machine, &name)).flatten();
    help(machine, word) + &more.map(|text| format!("\n{text}")).unwrap_or_default()
}

fn introspected(machine: &Machine, name: &str) -> Option<String> {
    let spelled = name.replace(['^', '~', '&'], "");
    let c_name = stem(spelled.split('(').next().unwrap_or_default());
    surroundings::provider(machine).help(&machine.state::<Sources>().help_files(), c_name)
}

fn help(machine: &Machine, word: WordId) -> String {
    let name = machine.dictionary.shown(word);
    let entry = glossary::entries()
        .find(|entry| word < machine.dictionary.builtin_count && entry.name.eq_ignore_ascii_case(&name));
    let own = match (entry, source_of(machine, word)) {
        (Some(entry), _) => return format!("{}  {}\n{}\n", entry.name, entry.effect, entry.help),
        (None, Some((comment, lines))) => comment + &lines[0],
        (None, None) => format!("{name} has no description; try SEE {name}\n"),
    };
    match machine.dictionary[word].action {
        Action::Synonym(original) => own + &help(machine, original),
        _ => own,
    }
}

fn located(machine: &Machine, word: WordId) -> String {
    let location = machine.dictionary[word].location;
    match machine.state::<Sources>().get(location.source).zip(source_of(machine, word)) {
        Some((source, (comment, lines))) => {
            format!("{}:{}\n{comment}{}", source.name.display(), location.line, lines.concat())
        }
        None if word < machine.dictionary.builtin_count => format!("built in: {}", help(machine, word)),
        None => format!("{} was not defined in a file\n", machine.dictionary.shown(word)),
    }
}

fn seen(machine: &Machine, word: WordId) -> Outcome<String> {
    let (name, body) = (machine.dictionary.shown(word), machine.dictionary.body(word));
    let source = source_of(machine, word).filter(|_| word >= machine.dictionary.builtin_count);
    let code = match (&machine.dictionary[word].action, &source) {
        // An import's lines say more than its operations.
        (Action::Colon(_) | Action::Constant(_) | Action::Foreign(_), Some((_, lines)))
            if machine.dictionary.is_imported(word) =>
        {
            lines.concat()
        }
        (Action::Foreign(_), Some((_, lines))) => lines.concat(),
        (Action::Colon(ops), _) => format!(": {name} {};", decompile(machine, &Op::all_of(ops))?),
        (Action::Constant(value), _) => {
            format!("{} CONSTANT {name}", numbers::format_number(machine, (*value).into())?)
        }
        (Action::FloatConstant(value), _) => format!("{} FCONSTANT {name}", floats::literal(*value)),
        (Action::Value, _) => format!("{} VALUE {name}", numbers::format_number(machine, memory::fetch(body)?.into())?),
        (Action::Defer, _) => format!("DEFER {name}  {} IS {name}", literal(machine, memory::fetch(body)?)?),
        (Action::Created(None), _) => format!("CREATE {name}"),
        (Action::Created(Some(part)), _) => format!("CREATE {name}  DOES> {};", code_of(machine, *part)?),
        (Action::Synonym(original), _) => {
            return Ok(format!(
                "SYNONYM {name} {}\n{}",
                machine.dictionary.shown(*original),
                seen(machine, *original)?
            ));
        }
        (action, _) if VOCABULARY.number_of(action).is_some() => format!("VOCABULARY {name}"),
        _ if enums::is_enumeration(machine, word) => {
            let line = |(member, value)| format!("  {value} {}\n", machine.dictionary.shown(member));
            format!("ENUM<< {name}\n{}>>", enums::members(machine, body)?.into_iter().map(line).collect::<String>())
        }
        (Action::Foreign(Foreign::Function(_, signature)), _) => {
            format!("C-FUNCTION: {name} {}", signature.declared)
        }
        _ => return Ok(located(machine, word)),
    };
    let timing = match machine.dictionary[word].compilation {
        Compilation::Default => String::new(),
        Compilation::Immediate => " IMMEDIATE".into(),
        Compilation::Dual(other) => format!("\nNDCS: {};", code_of(machine, other)?),
    };
    Ok(format!("{}{}{timing}\n", source.map(|(comment, _)| comment).unwrap_or_default(), code.trim_end()))
}

fn code_of(machine: &Machine, word: WordId) -> Outcome<String> {
    match &machine.dictionary[word].action {
        Action::Colon(ops) if matches!(machine.dictionary.name(word), b"" | b"DOES>") => {
            decompile(machine, &Op::all_of(ops))
        }
        _ => Ok(machine.dictionary.shown(word) + " "),
    }
}

fn literal(machine: &Machine, value: i64) -> Outcome<String> {
    match machine.dictionary.try_word_of(value) {
        Some(word) => Ok(format!("['] {}", machine.dictionary.shown(word))),
        None => numbers::format_number(machine, value.into()),
    }
}

pub fn decompile(machine: &Machine, mut ops: &[Op]) -> Outcome<String> {
    let local = |slot: Slot| format!("{}local{}", if slot.kind == LocalKind::Float { "f" } else { "" }, slot.index);
    let (mut text, mut line_start) = (String::new(), 0);
    while let Some(&op) = ops.split_off_first() {
        text += &match op {
            Op::Syntax(syntax, count) => {
                spelled(machine, syntax, ops.split_off(..usize::from(count)).unwrap_or_default())?
            }
            Op::Literal(value) => literal(machine, value)?,
            Op::Float(value) => floats::literal(value),
            Op::Call(word) if machine.dictionary.compile_time_word(word).is_some() => {
                format!("POSTPONE {}", machine.dictionary.shown(word))
            }
            Op::Call(word) => machine.dictionary.shown(word),
            Op::CallVariadic(word) => format!("[VARARGS] {}", machine.dictionary.shown(word)),
            Op::GetLocal(slot) => local(slot),
            Op::SetLocal(slot) => format!("TO {}", local(slot)),
            Op::Exit => "EXIT".into(),
            Op::Label(_) | Op::Jump(_) | Op::JumpIfZero(_) | Op::Fetch(_) | Op::Perform(_) => continue,
        };
        let is_full = text.len() - line_start > SCREEN_WIDTH - 16;
        line_start = if is_full { text.len() } else { line_start };
        text += if is_full { "\n  " } else { " " };
    }
    Ok(text)
}

/// The source of the operations that `syntax` compiled.
fn spelled(machine: &Machine, syntax: &str, ops: &[Op]) -> Outcome<String> {
    let word_of = |xt: i64| machine.dictionary.word_of(xt);
    Ok(match (syntax, ops) {
        (_, &[Op::Literal(address), Op::Literal(length), ..]) => {
            format!("{syntax} {}\"", shown(&machine.bytes(address, length)?[usize::from(syntax == "C\"")..]))
        }
        ("DOES>", &[Op::Literal(xt), _]) => format!("DOES> {}", code_of(machine, word_of(xt)?)?.trim_end()),
        ("POSTPONE", &[Op::Literal(xt), _]) => format!("POSTPONE {}", machine.dictionary.shown(word_of(xt)?)),
        ("TO", &[Op::Literal(body), _]) => {
            let target = machine
                .dictionary
                .revealed()
                .rfind(|&word| machine.dictionary.body(word) == body && machine.dictionary[word].setter != 0);
            format!("TO {}", target.map_or_else(|| format!("${body:X}"), |word| machine.dictionary.shown(word)))
        }
        _ => syntax.into(),
    })
}
