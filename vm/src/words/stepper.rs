//! `DBG`, which steps through a word.
//!
//! It runs a copy of the word that stops before each name of the source. The copy is a word like any other, so it works
//! in either tier, with locals and the return stack as they would be, and the original runs no slower for it.
//!
//! ```text
//! : w  2 * show ;        copy:  #0 (dbg-step) DROP 2   #1 (dbg-step) DROP *
//!                               #2 (dbg-step) ?DUP IF EXECUTE ELSE show THEN   #3 (dbg-step) DROP
//! ```
//! A stop gives 0, or the xt of a callee's copy if the user goes into it.

use super::{Entry, dual, see, tools, word};
use crate::ir::{Builtin, Op, Operation, WordId};
use crate::runtime::{Action, Machine};
use crate::sys::memory;
use crate::sys::os::console;
use crate::text::lines::Lines;
use crate::text::sources::Sources;
use crate::text::{compiler, recognition};
use crate::throw::{Outcome, Throw, code};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

const KEYS: &str = "space: next   i: go into the word   o: go out of this one   c: continue   q: quit\n";
const SHOWN_ITEMS: usize = 8;

pub const WORDS: &[Entry] = &[
    dual(
        "dbg",
        "( i*x \"name\" -- j*x )",
        "Step through a word at the terminal; in a definition, when that runs.",
        |m| next_steppable(m).and_then(|word| debug(m, word)),
        |m| {
            let word = next_steppable(m)?;
            compiler::emit(m, Op::Literal(m.dictionary.xt(word)))?;
            compiler::emit_builtin(m, Builtin::Debug)
        },
    ),
    word("(dbg)", "( i*x xt -- j*x )", "", |m| m.pop_word().and_then(|word| debug(m, word))),
    word("(dbg-step)", "( n -- xt|0 )", "", |m| m.pop().and_then(|number| stop_at(m, number as usize))),
];

#[derive(Clone)]
struct Stop {
    copy: WordId,
    /// How many calls down from the word of `DBG` it is.
    level: usize,
    /// The place in the source, and what stands there.
    text: String,
    callee: Option<WordId>,
}

#[derive(Default)]
struct Copies {
    /// By word and level.
    words: FxHashMap<(WordId, usize), WordId>,
    stops: Vec<Stop>,
}

/// The stops of so many levels are heeded.
#[derive(Default)]
struct Levels(usize);

pub fn forget_from(machine: &mut Machine, first: WordId) {
    let Copies { words, stops } = machine.state_mut();
    words.retain(|_, copy| *copy < first);
    stops.retain(|stop| stop.copy < first);
}

fn next_steppable(machine: &mut Machine) -> Outcome<WordId> {
    let word = recognition::tick(machine)?;
    match machine.dictionary[word].action {
        Action::Defer => Ok(word),
        _ => definition_of(machine, word).map(|_| word).ok_or_else(|| no_steps(machine, word)),
    }
}

fn no_steps(machine: &Machine, word: WordId) -> Throw {
    let name = machine.dictionary.shown(word);
    Throw::with(code::BAD_NAME, format!("{name} runs no colon definition of the program's, so it has no steps"))
}

/// The colon definition that `word` runs, and the body that is pushed for it if it is a `DOES>` part.
fn definition_of(machine: &Machine, mut word: WordId) -> Option<(WordId, Option<i64>)> {
    let (dictionary, mut body) = (&machine.dictionary, None);
    // Deferred words may form a circle.
    for _ in 0..16 {
        word = match dictionary[word].action {
            Action::Colon(_) if !dictionary.is_builtin(word) => return Some((word, body)),
            Action::Synonym(original) => original,
            Action::Defer => dictionary.try_word_of(memory::fetch(dictionary.body(word)).ok()?)?,
            Action::Created(Some(part)) if body.replace(dictionary.body(word)).is_none() => part,
            _ => return None,
        };
    }
    None
}

/// Readies the stack for the copy that stands for `word`, and gives it.
fn enter(machine: &mut Machine, word: WordId, level: usize) -> Outcome<WordId> {
    let (definition, body) = definition_of(machine, word).ok_or_else(|| no_steps(machine, word))?;
    body.map_or(Ok(()), |body| machine.push(body))?;
    machine.thread_state_mut::<Levels>().0 = level + 1;
    match machine.state::<Copies>().words.get(&(definition, level)) {
        Some(&copy) => Ok(copy),
        None => copy_of(machine, definition, level),
    }
}

fn debug(machine: &mut Machine, word: WordId) -> Outcome<()> {
    let outer = machine.thread_state::<Levels>().0;
    let copy = enter(machine, word, 0)?;
    machine.write_to_stdout(format!("\n{KEYS}").as_bytes())?;
    let outcome = machine.run(copy);
    machine.thread_state_mut::<Levels>().0 = outer;
    outcome
}

/// The operations that each name of the source has compiled.
fn groups(code: &[Operation]) -> Vec<Range<usize>> {
    let mut groups = Vec::new();
    let mut start = 0;
    while let Some(first) = code.get(start) {
        let same_place = code[start..].iter().take_while(|it| it.span == first.span && first.span.line != 0).count();
        let own = if let Op::Syntax(_, count) = first.op { 1 + usize::from(count) } else { 1 };
        let end = code.len().min(start + same_place.max(own));
        groups.push(start..end);
        start = end;
    }
    groups
}

/// What the source has for these operations, after its place.
fn describe(machine: &Machine, word: WordId, lines: &Lines, group: &[Operation]) -> Outcome<String> {
    let span = group[0].span;
    let source = machine.state::<Sources>().get(machine.dictionary[word].location.source).filter(|_| span.line != 0);
    let place = source.map(|source| format!("{}:{}: ", source.name.display(), span.line)).unwrap_or_default();
    let written = lines.line(span.line).get(span.start.into()..span.end.into()).filter(|name| !name.is_empty());
    Ok(match written {
        Some(name) => place + &String::from_utf8_lossy(name),
        None => place + see::decompile(machine, &Op::all_of(group))?.trim_end(),
    })
}

fn copy_of(machine: &mut Machine, word: WordId, level: usize) -> Outcome<WordId> {
    let Action::Colon(code) = machine.dictionary[word].action.clone() else { return Err(no_steps(machine, word)) };
    // It has the word's name and place for backtraces, but is never revealed.
    let (name, location) = (machine.dictionary.name(word).to_vec(), machine.dictionary[word].location);
    let copy = machine.dictionary.add(&name, Action::Unfinished, location)?;
    let lines = Lines::new(machine.state::<Sources>().text(location.source).unwrap_or_default().into());
    let [step, drop, unless_zero, execute] =
        [Builtin::DebugStep, Builtin::Drop, Builtin::QuestionDup, Builtin::Execute]
            .map(|builtin| compiler::call_of(machine, builtin));
    let stop = |machine: &mut Machine, text, callee| {
        let stops = &mut machine.state_mut::<Copies>().stops;
        stops.push(Stop { copy, level, text, callee });
        [Op::Literal(stops.len() as i64 - 1), step]
    };
    let (mut copied, mut label) = (Vec::new(), Op::label_count(&Op::all_of(&code)));
    for group in groups(&code).into_iter().map(|group| &code[group]) {
        let mut ops = Op::all_of(group);
        ops.retain(|op| !matches!(op, Op::Syntax(..)));
        let text = describe(machine, word, &lines, group)?;
        match ops[..] {
            [] | [Op::Label(_)] => {}
            [call @ Op::Call(callee)] if call == execute || !machine.dictionary.is_builtin(callee) => {
                let going_in = [unless_zero, Op::JumpIfZero(label), execute, Op::Jump(label + 1)];
                let going_over = [Op::Label(label), call, Op::Label(label + 1)];
                ops = [&stop(machine, text, Some(callee))[..], &going_in, &going_over].concat();
                label += 2;
            }
            _ => _ = ops.splice(0..0, stop(machine, text, None).into_iter().chain([drop])),
        }
        copied.extend(ops.into_iter().map(|op| Operation { op, span: group[0].span }));
    }
    let end = stop(machine, ";".into(), None).into_iter().chain([drop]);
    copied.extend(end.map(|op| Operation { op, span: Default::default() }));
    machine.dictionary.set_action(copy, Action::Colon(Arc::from(copied)));
    machine.state_mut::<Copies>().words.insert((word, level), copy);
    Ok(copy)
}

fn stop_at(machine: &mut Machine, number: usize) -> Outcome<()> {
    let heeded = machine.thread_state::<Levels>().0;
    let stop = machine.state::<Copies>().stops.get(number).filter(|stop| stop.level < heeded).cloned();
    let Some(Stop { level, text, callee, .. }) = stop else { return machine.push(0) };
    let line = format!("{:40} {}{text} ", tools::stacks(machine, SHOWN_ITEMS)?, "  ".repeat(level));
    let levels = loop {
        machine.write_to_stdout(line.as_bytes())?;
        let key = machine.waiting(|| console::with_raw_keys(console::read_byte))?;
        machine.write_to_stdout(b"\n")?;
        match key.map(|key| key.to_ascii_lowercase()) {
            // Without input, the word is traced.
            None | Some(b' ' | b'\n' | b'\r') => break level + 1,
            Some(b'i') => match callee_at_hand(machine, callee)? {
                Some(callee) => return enter(machine, callee, level + 1).and_then(|copy| machine.push_word(copy)),
                None => break level + 1,
            },
            Some(b'o') => break level,
            Some(b'c') => break 0,
            Some(b'q') => return Err(Throw::new(code::INTERRUPT)),
            Some(_) => machine.write_to_stdout(KEYS.as_bytes())?,
        }
    };
    machine.thread_state_mut::<Levels>().0 = levels;
    machine.push(0)
}

/// The word that a call would run, if that has steps. For `EXECUTE` it is then taken off the stack.
fn callee_at_hand(machine: &mut Machine, callee: Option<WordId>) -> Outcome<Option<WordId>> {
    let has_steps =
        |machine: &Machine, word: Option<WordId>| word.filter(|&word| definition_of(machine, word).is_some());
    if callee != Some(machine.dictionary.builtin(Builtin::Execute)) {
        return Ok(has_steps(machine, callee));
    }
    let xt = machine.pop()?;
    match has_steps(machine, machine.dictionary.try_word_of(xt)) {
        None => machine.push(xt).map(|()| None),
        word => Ok(word),
    }
}
