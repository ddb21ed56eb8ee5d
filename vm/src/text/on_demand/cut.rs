//! Leaves out of stored bindings the definitions that a program can never look up, for a bundle.
//!
//! It errs towards keeping. A name counts by its stem, the first C name in it: so `printf(nn)` and `&printf` keep
//! `printf`, and a record's name keeps its fields, which `.STRUCT` and `OVERRIDE:` find by names of their own making.

use super::statements::{Cursor, Statement, words_of};
use forthbind_common::generated;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A statement with the comments before it.
struct Passage {
    text: Range<usize>,
    is_kept: bool,
}

fn c_names(name: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_$".contains(byte) || !byte.is_ascii();
    name.split(move |byte| !is_in_name(byte)).filter(|part| !part.is_empty()).map(<[u8]>::to_ascii_lowercase)
}

/// The `c-` of a renamed word is no part of it.
fn stem(name: &[u8]) -> Option<Vec<u8>> {
    c_names(name.strip_prefix(b"c-").unwrap_or(name)).next()
}

fn c_names_in(code: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    code.split(|&byte| byte == b'\n').flat_map(|line| words_of(line).flat_map(|word| c_names(&line[word])))
}

/// The text with only what the names in `used` need, each on its old line. None unless all of its words would be
/// defined on demand: a file that is small, or has been edited, stays whole.
pub fn cut_bindings<'n>(text: &[u8], used: impl Iterator<Item = &'n str>) -> Option<Vec<u8>> {
    let (before, body, after) = generated::split_on_demand(text)?;
    let mut wanted: Vec<_> = used.flat_map(|name| c_names(name.as_bytes())).collect();
    wanted.extend(c_names_in(before).chain(c_names_in(after)));

    let (mut passages, mut by_stem) = (Vec::<Passage>::new(), FxHashMap::<Vec<u8>, Vec<usize>>::default());
    let (mut cursor, mut names) = (Cursor::new(body, 0), Vec::new());
    while let Some(statement) = cursor.pass_statement(|name| names.push(name)) {
        let text = passages.last().map_or(0, |last| last.text.end)..cursor.start;
        let mut is_kept = matches!(statement, Statement::Other { .. });
        for name in names.drain(..) {
            match stem(&body[name]) {
                Some(stem) => by_stem.entry(stem).or_default().push(passages.len()),
                None => is_kept = true,
            }
        }
        if is_kept {
            wanted.extend(c_names_in(&body[text.clone()]));
        }
        passages.push(Passage { text, is_kept });
    }

    while let Some(name) = wanted.pop() {
        for number in by_stem.remove(&name).unwrap_or_default() {
            let passage = &mut passages[number];
            if !std::mem::replace(&mut passage.is_kept, true) {
                wanted.extend(c_names_in(&body[passage.text.clone()]));
            }
        }
    }

    let rest = passages.last().map_or(0, |last| last.text.end)..body.len();
    let mut kept = Vec::new();
    for Passage { text, is_kept } in passages.into_iter().chain([Passage { text: rest, is_kept: true }]) {
        kept.extend(body[text].iter().filter(|&&byte| is_kept || byte == b'\n'));
    }
    Some([before, generated::on_demand_line(&kept).as_bytes(), &kept, after].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(body: &str) -> String {
        format!("#2 BEGIN-BINDINGS\n{}{body}END-BINDINGS\n: later last ;\n", generated::on_demand_line(body.as_bytes()))
    }

    #[test]
    fn what_is_named_stays_with_what_it_uses_and_the_lines_keep_their_numbers() {
        let body = |[unused, comment, member]: [&str; 3]| {
            format!(
                "1 CONSTANT one\n{unused}\n\\ Adds.\n: c-more ( n -- n )\n  one + ;\n{comment}\n{member}\n\
                 : point.x@ @ ;\n4 CONSTANT four\nCREATE table four ,\n5 CONSTANT last\nC-FUNCTION: printf a--i\n"
            )
        };
        let whole = file(&body(["2 CONSTANT two", "\\ one", ": line.x@ two + @ ;"]));
        let used = || ["C-MORE", "point", "printf(nn)"].into_iter();
        let cut = cut_bindings(whole.as_bytes(), used()).unwrap();
        assert_eq!(String::from_utf8(cut).unwrap(), file(&body([""; 3])));
        assert_eq!(cut_bindings(whole.replace("2 CONSTANT", "3 CONSTANT").as_bytes(), used()), None);
    }
}
