//! Rewrites, in clang's copy of a header, the few spellings that mean one thing to gcc and nothing or another to clang.
//!
//! | gcc reads | as |
//! |---|---|
//! | `0.5f32`, `0.5f64`, `0.5f32x`, `0.5f64x` | `0.5f`, `0.5`, `0.5`, `0.5L` |
//! | `_Complex _Float32` and its kin | `_Complex float` |
//! | `#pragma pack(N)`, where `N` is a name; `#pragma ms_struct` | nothing |
//! | `#pragma pack(push, N)` | a push with the label `N`, even if that is a macro |

use std::sync::LazyLock;

use regex::bytes::{Captures, Regex};

use super::Invocation;
use crate::clang::{File, Unit};
use crate::text;

/// The ending of each of gcc's floating types, the standard type of its format, and that one's suffix.
const FLOATS: [(&str, &str, &str); 4] =
    [("32", "float", "f"), ("64", "double", ""), ("32x", "double", ""), ("64x", "long double", "L")];

/// The systems whose own compilers read those pragmas as clang does.
const WITH_CLANGS_PRAGMAS: [&str; 4] = ["windows", "apple", "solaris", "bsd"];

/// Each suspect holds one of these, which are far quicker to look for.
const CLUE: &str = r"(?-u)[fF](?:32|64)|_Float|ms_struct|[\ \t]pack[\ \t(]";

/// In nearly no header that needs no change.
const SUSPECT: &str = r"(?x-u) (?:\.[0-9]*|[eEpP][+-]?[0-9]+)[fF](?:32|64)
    | omplex_*\s+_Float | _Float\w+\s+_*[cC]omplex
    | pragma[\ \t]+(?:ms_struct|pack[\ \t]*\([\ \t]*(?:(?:push|pop)[\ \t]*,[\ \t]*)?[A-Z_a-oq-z])";

/// Comments and quoted text come first, so that nothing is found inside them.
const PIECE: &str = r#"(?x-u) /\*(?s:.)*?\*/ | //[^\n]* | "(?:[^"\\\n]|\\(?s:.))*" | '(?:[^'\\\n]|\\.)*'
    | (?<pragma>\#[\ \t]*pragma[\ \t]+(?:ms_struct[\ \t]+\w+|pack[\ \t]*\((?<packing>[\w\ \t,]*)\)))
    | \b(?:_Complex|__complex__|complex)\s+_Float(?<after>\w+)
    | \b_Float(?<before>\w+)\s+(?:_Complex|__complex__|complex)\b
    | [A-Za-z_]\w*
    | (?<number>\.?[0-9](?:[eEpP][+-]|[\w.])*)"#;

impl Invocation {
    /// Tells whether any header has changed, so that clang has to read them again.
    pub(super) fn respell(&mut self, unit: &Unit) -> bool {
        static CLUES: LazyLock<Regex> = LazyLock::new(|| Regex::new(CLUE).expect("the pattern is valid"));
        static SUSPECTS: LazyLock<Regex> = LazyLock::new(|| Regex::new(SUSPECT).expect("the pattern is valid"));
        let mut has_changed = false;
        for file in unit.headers_read().into_iter().filter(|&file| CLUES.is_match(unit.contents(file))) {
            let contents = unit.contents(file);
            let mut suspects = SUSPECTS.find_iter(contents).peekable();
            let skipped = if suspects.peek().is_some() { unit.skipped_ranges(file) } else { Vec::new() };
            let is_read = |offset: usize| !skipped.iter().any(|range| range.contains(&offset));
            if !suspects.any(|it| is_read(it.start())) || self.respelled.contains(&file.path()) {
                continue;
            }
            let respelled = self.respelled_text(unit, file, is_read);
            if respelled != contents {
                self.replaced.retain(|(path, _)| *path != file.path());
                self.replaced.push((file.path(), respelled));
                self.respelled.push(file.path());
                has_changed = true;
            }
        }
        has_changed
    }

    fn respelled_text(&mut self, unit: &Unit, file: File, is_read: impl Fn(usize) -> bool) -> Vec<u8> {
        static PIECES: LazyLock<Regex> = LazyLock::new(|| Regex::new(PIECE).expect("the pattern is valid"));
        let triple = unit.triple();
        let has_gccs_pragmas = !WITH_CLANGS_PRAGMAS.iter().any(|system| triple.contains(system));
        let respell = |piece: &Captures| {
            let part = |name| piece.name(name).map(|it| text::decode(it.as_bytes()));
            let start = piece.get_match().start();
            let respelled = if let Some(number) = part("number") {
                standard_number(&number)
            } else if let Some(ending) = part("after").or_else(|| part("before")) {
                FLOATS.iter().find(|float| float.0 == ending).map(|(_, ty, _)| format!("_Complex {ty}"))
            } else if let Some(pragma) = part("pragma").filter(|_| has_gccs_pragmas && is_read(start)) {
                let change = as_gcc_reads(part("packing").as_deref(), |name| unit.defines_macro(name));
                if change.is_some() {
                    let (path, line) = (file.path(), unit.location(file, start).line);
                    let path = path.strip_prefix(".").unwrap_or(&path).display();
                    self.warnings.push(format!(
                        "{path}:{line}: gcc and clang read `{pragma}` differently. As in gcc, it changes no layout"
                    ));
                }
                change
            } else {
                None
            };
            respelled.map_or_else(|| piece[0].to_vec(), String::into_bytes)
        };
        PIECES.replace_all(unit.contents(file), respell).into_owned()
    }
}

/// A floating constant with a suffix of gcc's, as the standard writes it.
fn standard_number(number: &str) -> Option<String> {
    let (digits, ending) = number.rsplit_once(['f', 'F'])?;
    let (_, _, suffix) = FLOATS.iter().find(|float| float.0 == ending)?;
    let is_hex = digits.starts_with("0x") || digits.starts_with("0X");
    let marks: &[char] = if is_hex { &['p', 'P'] } else { &['.', 'e', 'E'] };
    digits.contains(marks).then(|| format!("{digits}{suffix}"))
}

/// What takes a pragma's place, if clang would read it otherwise. `packing` is in the brackets of a `pack`.
fn as_gcc_reads(packing: Option<&str>, is_macro: impl Fn(&str) -> bool) -> Option<String> {
    let Some(packing) = packing else { return Some(String::new()) };
    let is_name = |word: &str| text::is_identifier(word) && is_macro(word);
    match packing.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [action @ ("push" | "pop"), label] if is_name(label) => Some(format!("#pragma pack({action}, gcc_{label})")),
        [size] | ["push", _, size] if is_name(size) => Some(String::new()),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_floating_constants_lose_their_suffix() {
        let numbers = ["1.5f32", "1e3F64", "0x1p-2f32x", "2.f64x", "0x1f32", "0xef64", "1.0f128", "1f32"];
        let changed: Vec<_> = numbers.into_iter().filter_map(standard_number).collect();
        assert_eq!(changed, ["1.5f", "1e3", "0x1p-2", "2.L"]);
    }
}
