//! `WORDS`, and the order in which it gives the names that hold its terms.

use super::{Entry, word};
use crate::runtime::Machine;
use crate::text::input::{self, next_name};
use crate::throw::Outcome;
use std::io::IsTerminal;

const SCREEN_WIDTH: usize = 80;
/// With more, the best would have left the screen.
const MOST_ON_SCREEN: usize = 60;
/// What programs write after a term, which is therefore no further one.
const SEQUELS: [&[u8]; 2] = [b"cr", b"bye"];

pub const WORDS: &[Entry] = &[word(
    "words",
    "( \"terms\" -- )",
    "Print the words of the first list in the search order, or the names that hold all the terms, the best first.",
    words,
)];

/// How well a term fits a name, the best first. The parts of `gtk_list_box` and `GtkListBox.priv` are its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Name,
    Parts,
    StartOfPart,
    Inside,
}

/// `term` is in small letters.
fn fit(name: &[u8], term: &[u8]) -> Option<Fit> {
    let is_edge = |at: usize| match (at.checked_sub(1).map(|before| name[before]), &name[at..]) {
        (None, _) | (_, []) => true,
        (Some(before), [here, ..]) if !before.is_ascii_alphabetic() || !here.is_ascii_alphabetic() => true,
        (Some(before), [here, rest @ ..]) => {
            here.is_ascii_uppercase()
                && (before.is_ascii_lowercase() || rest.first().is_some_and(u8::is_ascii_lowercase))
        }
    };
    let places = name.windows(term.len()).enumerate().filter(|(_, window)| window.eq_ignore_ascii_case(term));
    let fit_at = |(start, _)| match (is_edge(start), is_edge(start + term.len())) {
        _ if term.len() == name.len() => Fit::Name,
        (true, true) => Fit::Parts,
        (true, false) => Fit::StartOfPart,
        (false, _) => Fit::Inside,
    };
    places.map(fit_at).min()
}

/// Names that a library or the bindings keep for their own use.
fn is_helper(name: &[u8]) -> bool {
    name.starts_with(b"_") || name.starts_with(b"fb-") || memchr::memmem::find(name, b"autoptr").is_some()
}

/// A record has these by the dozen, and they would crowd out the functions.
fn is_part_of_record(name: &[u8]) -> bool {
    name.ends_with(b"-align") || name.get(1..).is_some_and(|rest| rest.contains(&b'.'))
}

/// The names that hold all the terms: helpers last, before that by fit, and of equal ones the shorter first.
fn best_first<'n>(names: impl Iterator<Item = &'n [u8]>, terms: &[Vec<u8>]) -> Vec<&'n [u8]> {
    let rank = |name: &'n [u8]| {
        let misfit: Option<usize> = terms.iter().map(|term| fit(name, term).map(|fit| fit as usize)).sum();
        Some((is_helper(name) && misfit? > 0, misfit?, is_part_of_record(name), name.len(), name))
    };
    let mut ranked: Vec<_> = names.filter_map(rank).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(.., name)| name).collect()
}

/// The terms end with the line, at a comment, or at two spaces.
fn parse_terms(machine: &mut Machine) -> Vec<Vec<u8>> {
    let mut terms = Vec::new();
    while !input::passed_line_end(machine) {
        let rest = input::rest(machine);
        let place = next_name(rest, 0);
        let term = rest[place.clone()].to_ascii_lowercase();
        let is_sequel = place.start > 0 || SEQUELS.contains(&&term[..]);
        if matches!(&term[..], b"" | b"\\" | b"(") || is_sequel && !terms.is_empty() {
            break;
        }
        input::pass_name(machine);
        terms.push(term);
    }
    terms
}

fn words(machine: &mut Machine) -> Outcome<()> {
    let (terms, dictionary) = (parse_terms(machine), &machine.dictionary);
    let listed = dictionary.visible().filter(|&word| {
        let is_searched = !terms.is_empty() || dictionary.order.last() == Some(&dictionary[word].list);
        is_searched && dictionary.find(dictionary.name(word)) == Some(word)
    });
    let listed = listed.map(|word| dictionary.name(word));
    let names = if terms.is_empty() { listed.collect() } else { best_first(listed, &terms) };
    let is_on_screen = machine.captured.is_none() && machine.redirection().is_none() && std::io::stdout().is_terminal();
    let most = if is_on_screen && !terms.is_empty() { MOST_ON_SCREEN } else { usize::MAX };
    let (mut text, mut column) = (Vec::new(), 0);
    for name in names.iter().take(most) {
        if column > 0 && column + name.len() >= SCREEN_WIDTH {
            text.push(b'\n');
            column = 0;
        }
        text.extend(name.iter().chain(b" "));
        column += name.len() + 1;
    }
    if names.len() > most {
        text.extend(format!("\n... and {} more: add a term to see fewer", names.len() - most).bytes());
    }
    text.push(b'\n');
    machine.write(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(names: &str, terms: &str) -> String {
        let terms: Vec<Vec<u8>> = terms.split(' ').map(Into::into).collect();
        String::from_utf8(best_first(names.split(' ').map(str::as_bytes), &terms).join(&b' ')).unwrap()
    }

    #[test]
    fn whole_parts_come_first_and_helpers_last() {
        let names = "GList_autoptr _list enlist listen GList.next@ g_list_append GList other LIST";
        assert_eq!(found(names, "list"), "LIST GList g_list_append GList.next@ listen enlist _list GList_autoptr");
    }

    #[test]
    fn every_term_must_fit_in_any_order() {
        assert_eq!(found("g_list_append g_list_free g_string_append", "append list"), "g_list_append");
    }
}
