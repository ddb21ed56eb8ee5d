//! The system's words with their help, from the places where they are declared.

use super::{KERNEL, WORD_SETS};
use crate::ir::FLOATS;
use crate::jit;
use std::fmt::Write;

pub struct Described {
    pub heading: &'static str,
    pub name: &'static str,
    pub effect: &'static str,
    pub help: &'static str,
}

/// In the Forth sources, a public word's first line holds its name, then its stack comment, and ends in `\ Help.`
fn describe_line(heading: &'static str, line: &'static str) -> Option<Described> {
    let (code, help) = line.rsplit_once(" \\ ").filter(|_| !line.starts_with([' ', '\\']))?;
    let start = code.find(" ( ")?;
    let mut names = code[..start].split_whitespace();
    let name = if code.starts_with("synonym ") { names.nth(1) } else { names.last() }?;
    let mut end = start + code[start..].find(" )")? + 2;
    while code[end..].starts_with(" ( ") {
        end += code[end..].find(" )")? + 2;
    }
    Some(Described { heading, name, effect: &code[start + 1..end], help })
}

pub fn entries() -> impl Iterator<Item = Described> {
    let primitives = jit::primitives().map(|primitive| Described {
        heading: if primitive.effect.touches(FLOATS) { "Floats" } else { "Cells and memory" },
        name: primitive.name,
        effect: primitive.comment,
        help: primitive.help,
    });
    let in_rust = WORD_SETS.iter().flat_map(|set| {
        set.words.iter().map(|entry| Described {
            heading: set.heading,
            name: entry.name,
            effect: entry.effect,
            help: entry.help,
        })
    });
    let in_forth =
        KERNEL.iter().flat_map(|&(heading, _, text)| text.lines().filter_map(move |line| describe_line(heading, line)));
    primitives.chain(in_rust).chain(in_forth).filter(|entry| !entry.help.is_empty())
}

/// The stack comment of a word in Rust, even one that no program sees.
pub fn effect_of(name: &[u8]) -> Option<&'static str> {
    WORD_SETS.iter().flat_map(|set| set.words).find(|entry| entry.name.as_bytes() == name).map(|entry| entry.effect)
}

pub fn markdown() -> String {
    let all: Vec<Described> = entries().collect();
    let mut text = String::from(
        "# Glossary\n\nEvery word of the bundled Forth; `HELP name` prints the same entry. The page is generated from the \
         source by `UPDATE_GLOSSARY=1 cargo test --release --workspace glossary`.\n",
    );
    let mut headings = Vec::new();
    for heading in all.iter().map(|entry| entry.heading) {
        if !headings.contains(&heading) {
            headings.push(heading);
            let _ = writeln!(text, "\n## {heading}\n\n| Word | Effect | Meaning |\n|---|---|---|");
            for entry in all.iter().filter(|entry| entry.heading == heading) {
                let [name, effect] = [entry.name, entry.effect].map(|code| code.replace('|', "\\|"));
                let help: String = entry
                    .help
                    .chars()
                    .flat_map(|c| "|*<[\\_".contains(c).then_some('\\').into_iter().chain([c]))
                    .collect();
                let _ = writeln!(text, "| `{name}` | `{effect}` | {help} |");
            }
        }
    }
    text
}
