//! From a throw code to a message: the cause, the marked word, the chain of sources, the backtrace and near names.

use super::input;
use super::sources::Sources;
use super::surroundings;
use crate::dictionary::{INTERNAL_LIST, Location};
use crate::ir::Frame;
use crate::runtime::{Action, Machine, note_untidy, with_running_words};
use crate::sys::memory::CELL;
use crate::sys::os::{console, prompt};
use crate::sys::thread::Thread;
use crate::throw::{Outcome, Place, Throw, code, meaning, shown};
use std::fmt::Write;
use std::path::PathBuf;

/// How bindings begin the line about a name that they have no word for.
const SKIPPED: &str = "\\ Skipped ";
const SHOWN_FRAMES: usize = 16;
const SHOWN_PLACES: usize = 10;
/// The most edits by which a name that is suggested may differ.
const FURTHEST: usize = 3;
/// That of the words which generated bindings keep for themselves.
const HELPER_PREFIX: &[u8] = b"fb-";

/// The codes that a program may give messages to, which it gets from the highest down.
const OWN_CODES: std::ops::RangeInclusive<i64> = -4095..=-2048;

#[derive(Default)]
struct Messages(Vec<String>);

pub fn new_code(machine: &mut Machine, message: String) -> Outcome<i64> {
    let Messages(messages) = machine.state_mut();
    let new = OWN_CODES.rev().nth(messages.len());
    new.inspect(|_| messages.push(message)).ok_or_else(|| Throw::with(code::OUT_OF_RANGE, "no throw code is left"))
}

pub fn describe(machine: &Machine, throw: &Throw) -> String {
    let report = &throw.0;
    let explain =
        |(library, cause): &(PathBuf, String)| surroundings::provider(machine).explain_missing_library(library, cause);
    if let Some(explanation) = report.missing_library.as_ref().and_then(explain) {
        return format!("error: {explanation}");
    }
    let own_message = || machine.state::<Messages>().0.get(OWN_CODES.end().checked_sub(report.code)? as usize);
    let cause = report.message.as_ref().or_else(own_message).cloned().unwrap_or_else(|| meaning(report.code));
    let mut text = match report.places.first() {
        Some(place) => format!("{}:{}: error: {cause}{}", place.source, place.line_number, marked_line(place)),
        None => format!("error: {cause}"),
    };
    if let Some(hint) = report.undefined.as_deref().and_then(|name| hint_for(machine, name)) {
        let _ = write!(text, "\n  {hint}");
    }
    write_backtrace(machine, &report.trace, &mut text);
    write_sources(report.places.iter().skip(1), &mut text);
    if report.code == code::STACK_OVERFLOW {
        text += "\n  if the program needs so deep a stack, raise --data-stack";
    }
    text
}

/// Prints where a thread is, which is in a C call.
pub fn report_position(thread: &'static Thread) {
    with_running_words(thread, |machine, words| {
        let mut text = String::new();
        write_backtrace(machine, words, &mut text);
        // While the prompt waits, the last line is done with.
        write_sources(input::place(machine).iter().filter(|_| !prompt::is_shown()), &mut text);
        console::complain(text.trim_start_matches('\n'));
    });
}

/// `( bytes float-bytes xt -- )`: a callback has left the stacks so much deeper than its signature says.
pub fn warn_of_leftovers(machine: &mut Machine) -> Outcome<()> {
    let [cells, floats, xt] = machine.pop_all()?;
    // C may keep a callback whose word has been removed.
    let Some(word) = machine.dictionary.try_word_of(xt) else { return Ok(()) };
    if (cells > 0 || floats > 0) && note_untidy(machine, word) {
        let amount = |(bytes, item)| match bytes / CELL as i64 {
            ..=0 => None,
            1 => Some(format!("1 {item}")),
            count => Some(format!("{count} {item}s")),
        };
        let amounts: Vec<_> = [(cells, "cell"), (floats, "float")].into_iter().filter_map(amount).collect();
        console::complain(&format!(
            "warning: the callback {} leaves {} more than its signature says; any result is taken from the top",
            with_position(machine, Frame::of(word)),
            amounts.join(" and ")
        ));
    }
    Ok(())
}

fn write_sources<'a>(places: impl Iterator<Item = &'a Place>, text: &mut String) {
    for place in places.take(SHOWN_PLACES) {
        let _ =
            write!(text, "\n  from {}:{}: {}", place.source, place.line_number, shown(&place.line[place.word.clone()]));
    }
}

fn write_backtrace(machine: &Machine, trace: &[Frame], text: &mut String) {
    let dictionary = &machine.dictionary;
    let is_shown = |&Frame { word, .. }: &Frame| {
        (1..dictionary.count()).contains(&word)
            && dictionary[word].list != INTERNAL_LIST
            && dictionary.original(word) == word
            && !dictionary.name(word).starts_with(HELPER_PREFIX)
            && (word >= dictionary.builtin_count
                || !matches!(
                    dictionary.name(word),
                    b"" | b"DOES>" | b"throw" | b"abort-with" | b"rec-forth" | b"execute" | b"catch"
                ))
    };
    let mut frames: Vec<Frame> = trace.iter().copied().filter(is_shown).collect();
    // Of the system's own words, only the one that the program called says anything.
    let own = frames.iter().take_while(|frame| dictionary.is_builtin(frame.word)).count();
    frames.drain(..own.saturating_sub(1));
    for run in frames.chunk_by(|a, b| a.word == b.word).take(SHOWN_FRAMES) {
        let _ = write!(text, "\n  in {}", with_position(machine, run[0]));
        if run.len() > 2 {
            text.push_str(", called by itself again and again");
        }
    }
}

/// The word's name, and the file and line where it stands, unless it is one of the system's.
fn with_position(machine: &Machine, Frame { word, at }: Frame) -> String {
    let (name, Location { source, line }) = (machine.dictionary.shown(word), machine.dictionary[word].location);
    let own_line = match &machine.dictionary[word].action {
        // What follows the last operation is the `;`.
        Action::Colon(code) if at != Frame::NOWHERE => code.get(at as usize).or(code.last()).map(|it| it.span.line),
        _ => None,
    };
    match machine.state::<Sources>().get(source).filter(|_| !machine.dictionary.is_builtin(word)) {
        Some(source) => {
            format!("{name} ({}:{})", source.name.display(), own_line.filter(|&own| own != 0).unwrap_or(line))
        }
        None => name,
    }
}

/// A C name that bindings have skipped must give their reason, and not a word of gforth's that is spelled alike.
#[inline]
pub fn heed_comment(machine: &mut Machine) {
    let Some(rest) = input::buffer(machine).strip_prefix(SKIPPED.as_bytes()) else { return };
    let (name, after) = rest.split_at(input::next_name(rest, 0).end);
    if after.starts_with(b" (") && machine.dictionary.find(name).is_some_and(|word| machine.dictionary[word].gives_way)
    {
        let name = name.into();
        machine.dictionary.withheld.push(name);
    }
}

pub fn hint_for(machine: &Machine, name: &[u8]) -> Option<String> {
    let name = std::str::from_utf8(name).ok().filter(|name| name.len() <= 100)?;
    if let Some(unseen) = name.chars().find(|&c| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')) {
        return Some(format!("it holds the invisible character U+{:04X}: put a space there", u32::from(unseen)));
    }
    if let Some(reason) = reason_for_skip(machine, name) {
        return Some(reason);
    }
    if name.contains('.') && name.parse::<f64>().is_ok() {
        return Some(format!("a float needs an exponent, as in {name}e, and decimal BASE"));
    }
    let is_close = |&word: &_| machine.dictionary.name(word).len().abs_diff(name.len()) <= FURTHEST;
    let known = machine.dictionary.visible().filter(is_close).map(|word| machine.dictionary.shown(word));
    Some(
        suggestion(name, known)
            .unwrap_or_else(|| "define it, or load the bindings that hold it, before this line".into()),
    )
}

pub fn reason_for_skip(machine: &Machine, name: &str) -> Option<String> {
    let line = machine.state::<Sources>().find_line(format!("{SKIPPED}{name} (").as_bytes())?;
    Some(format!("the bindings say:{}", shown(&line[1..])))
}

/// Offers those of the `known` names that are nearest to `name`, if any is near.
pub fn suggestion(name: &str, known: impl Iterator<Item = String>) -> Option<String> {
    let (wanted, furthest) = (name.to_ascii_lowercase(), (name.len() / 3).clamp(1, FURTHEST));
    let mut near: Vec<(usize, String)> = known
        .filter(|known| known.len().abs_diff(name.len()) <= furthest)
        .map(|known| (strsim::osa_distance(&wanted, &known.to_ascii_lowercase()), known))
        .filter(|&(distance, _)| distance <= furthest && distance < name.len())
        .collect();
    near.sort();
    near.dedup();
    let names: Vec<&str> = near.iter().take(4).map(|(_, known)| known.as_str()).collect();
    (!names.is_empty()).then(|| format!("did you mean {} ?", names.join(" or ")))
}

/// The source line with carets under the word; a long line is cut around it.
pub fn marked_line(place: &Place) -> String {
    const AROUND: usize = 70;
    if place.word.is_empty() {
        return String::new();
    }
    let before = shown(&place.line[place.word.start.saturating_sub(AROUND)..place.word.start]);
    let word = shown(&place.line[place.word.clone()]);
    let after = shown(&place.line[place.word.end..place.line.len().min(place.word.end + AROUND)]);
    let width = unicode_width::UnicodeWidthStr::width;
    format!(
        "\n    {before}{word}{after}\n    {}{}",
        " ".repeat(width(before.as_str())),
        "^".repeat(width(word.as_str()))
    )
}
