//! From a throw code to a message: the cause, the marked word, the chain of sources, the backtrace and near names.

use super::input;
use super::sources::Sources;
use super::surroundings;
use crate::dictionary::INTERNAL_LIST;
use crate::ir::WordId;
use crate::runtime::{Machine, with_running_words};
use crate::sys::os::{console, prompt};
use crate::sys::thread::Thread;
use crate::throw::{Outcome, Place, Throw, code, meaning, shown};
use std::fmt::Write;
use std::path::PathBuf;

/// How bindings begin the line about a name that they have no word for.
const SKIPPED: &str = "\\ Skipped ";
const SHOWN_FRAMES: usize = 16;
const SHOWN_PLACES: usize = 10;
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

/// Prints where a thread is, which is in a C call that returns to `address`.
pub fn report_position(thread: &'static Thread, address: usize) {
    with_running_words(thread, address, |machine, words| {
        let mut text = String::new();
        write_backtrace(machine, words, &mut text);
        // While the prompt waits, the last line is done with.
        write_sources(input::place(machine).iter().filter(|_| !prompt::is_shown()), &mut text);
        console::complain(text.trim_start_matches('\n'));
    });
}

fn write_sources<'a>(places: impl Iterator<Item = &'a Place>, text: &mut String) {
    for place in places.take(SHOWN_PLACES) {
        let _ =
            write!(text, "\n  from {}:{}: {}", place.source, place.line_number, shown(&place.line[place.word.clone()]));
    }
}

fn write_backtrace(machine: &Machine, trace: &[WordId], text: &mut String) {
    let dictionary = &machine.dictionary;
    let is_shown = |&word: &WordId| {
        (1..dictionary.count()).contains(&word)
            && dictionary[word].list != INTERNAL_LIST
            && dictionary.original(word) == word
            && !dictionary.name(word).starts_with(HELPER_PREFIX)
            && (word >= dictionary.builtin_count
                || !matches!(
                    dictionary.name(word),
                    b"" | b"DOES>" | b"throw" | b"abort-with" | b"rec-forth" | b"execute"
                ))
    };
    let mut words: Vec<WordId> = trace.iter().copied().filter(is_shown).collect();
    // Of the system's own words, only the one that the program called says anything.
    let own = words.iter().take_while(|&&word| word < dictionary.builtin_count).count();
    words.drain(..own.saturating_sub(1));
    for run in words.chunk_by(|a, b| a == b).take(SHOWN_FRAMES) {
        let _ = write!(text, "\n  in {}", dictionary.shown(run[0]));
        let location = dictionary[run[0]].location;
        if let Some(source) =
            machine.state::<Sources>().get(location.source).filter(|_| run[0] >= dictionary.builtin_count)
        {
            let _ = write!(text, " ({}:{})", source.name.display(), location.line);
        }
        if run.len() > 2 {
            text.push_str(", called by itself again and again");
        }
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
    if let Some(line) = machine.state::<Sources>().find_line(format!("{SKIPPED}{name} (").as_bytes()) {
        return Some(format!("the bindings say:{}", shown(&line[1..])));
    }
    if name.contains('.') && name.parse::<f64>().is_ok() {
        return Some(format!("a float needs an exponent, as in {name}e, and decimal BASE"));
    }
    let (wanted, furthest) = (name.to_ascii_lowercase(), (name.len() / 3).clamp(1, 3));
    let mut near: Vec<(usize, String)> = machine
        .dictionary
        .visible()
        .filter(|&word| machine.dictionary.name(word).len().abs_diff(name.len()) <= furthest)
        .map(|word| machine.dictionary.shown(word))
        .map(|known| (strsim::osa_distance(&wanted, &known.to_ascii_lowercase()), known))
        .filter(|&(distance, _)| distance <= furthest && distance < name.len())
        .collect();
    near.sort();
    near.dedup();
    let names: Vec<&str> = near.iter().take(4).map(|(_, known)| known.as_str()).collect();
    Some(match names[..] {
        [] => "define it, or load the bindings that hold it, before this line".into(),
        _ => format!("did you mean {} ?", names.join(" or ")),
    })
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
