//! Stack comments as people write them.
//!
//! They follow no one grammar: `d` may be a double or the fourth cell, and `x` a float. So a comment has several
//! readings, and a word is right if it fits any. A comment that may mean more than it says has none.

use super::roles::Steering;
use crate::ir::{DATA, Effect, FLOATS};
use std::collections::BTreeSet;

/// Cells and floats.
pub type Sizes = [u32; 2];

/// Names, less their numbers, that no one gives to a float.
const CELLS: [&str; 22] = [
    "n", "+n", "u", "addr", "a-addr", "c-addr", "f-addr", "z-addr", "adr", "caddr", "flag", "true", "false", "xt",
    "nt", "char", "ior", "wid", "fileid", "len", "fnptr", "",
];
/// Names that are one cell to some and two to others.
const PAIRS: [&str; 17] = [
    "d", "ud", "xd", "+d", "dn", "double", "dbl", "s", "sd", "str", "string", "text", "name", "filename", "pair",
    "range", "cstr",
];
/// These show that what follows `--` is a sentence, or a choice.
const PROSE: [&str; 19] = [
    "the", "an", "of", "is", "and", "or", "if", "else", "on", "for", "with", "into", "at", "as", "by", "it", "when",
    "nothing", "etc",
];
/// The item that is a cell or a float, as the program finds out when it runs.
const CELL_OR_FLOAT: &str = "x|r";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Width {
    Cell,
    Float,
    /// A cell, unless it is a float in a comment that has no `F:`.
    Either,
    /// As `Either`, or two cells.
    Pair,
    /// A `z`: the cell of a C string, or the two floats of a complex number.
    Complex,
    /// [`CELL_OR_FLOAT`]
    Varying,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub name: String,
    width: Width,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StackComment {
    /// As it is written.
    pub text: String,
    pub inputs: Vec<Item>,
    pub outputs: Vec<Item>,
    /// Whether it names text that the word parses.
    pub parses: bool,
    /// Whether the depths may be other than its items say.
    pub is_open: bool,
    lists_cells: bool,
    lists_floats: bool,
}

impl StackComment {
    /// The comments at the start of `text`. If none is for the data stack, locals that hold a `--` stand for it.
    pub fn parse(text: &str) -> Option<Self> {
        let mut comment = Self::default();
        let rest = comment.add_comments(text);
        let locals = enclosed(rest, "{:", ":}").or_else(|| enclosed(rest, "{", "}"));
        match locals.filter(|_| !comment.lists_cells) {
            Some((inside, after)) if inside.contains("--") => {
                let mut own = Self::default();
                own.add(inside, &rest[..rest.len() - after.len()], true);
                if enclosed(after.trim_start(), "(", ")").is_some_and(|(next, _)| stack_named(next) == Some('f')) {
                    comment.add_comments(after);
                }
                comment = own.with_floats_of(comment);
            }
            Some(_) => comment.is_open = true,
            None => {}
        }
        (!comment.text.is_empty()).then_some(comment)
    }

    /// The same for a word of the system's, where `-- nt | 0` is known to mean just one cell.
    pub fn parse_own(text: &str) -> Option<Self> {
        let as_one = || {
            let (inside, _) = enclosed(text.trim_start(), "(", ")")?;
            let (inputs, outputs) = inside.split_once(" -- ").or_else(|| Some(("", inside.strip_prefix(" -- ")?)))?;
            let (first, others) = outputs.split_once(" | ")?;
            let size = |choice: &str| choice.split_whitespace().count();
            let are_alike = others.split(" | ").all(|other| size(other) == size(first));
            are_alike.then(|| text.replacen(inside, &format!(" {inputs} -- {first} "), 1))
        };
        Self::parse(as_one().as_deref().unwrap_or(text))
    }

    /// Adds those at the start of `text`, and gives what follows them.
    fn add_comments<'a>(&mut self, text: &'a str) -> &'a str {
        let mut rest = text.trim_start();
        while let Some((inside, after)) = enclosed(rest, "(", ")") {
            if inside.contains("--") {
                // A second comment for the data stack describes something else, such as the words that this one defines.
                let is_for_data = !matches!(stack_named(inside), Some('f' | 'r' | 'c'));
                self.is_open |= is_for_data && self.lists_cells;
                self.lists_cells |= is_for_data;
                self.add(inside, &rest[..rest.len() - after.len()], false);
            }
            rest = after.trim_start();
        }
        rest
    }

    /// The effect of these locals, and that of the comments beside them.
    fn with_floats_of(mut self, other: Self) -> Self {
        let may_be_repeated =
            |item: &Item| item.width == Width::Float || other.all_items().any(|it| it.name == item.name);
        let may_overlap = other.lists_floats && self.all_items().any(may_be_repeated);
        self.is_open |= other.is_open || other.lists_cells || may_overlap;
        self.lists_floats |= other.lists_floats;
        self.text = format!("{} {}", self.text, other.text).trim_end().to_owned();
        self.inputs.extend(other.inputs);
        self.outputs.extend(other.outputs);
        self
    }

    fn add(&mut self, inside: &str, written: &str, is_locals: bool) {
        let words: Vec<&str> = self.text.split_whitespace().chain(written.split_whitespace()).collect();
        self.text = words.join(" ");
        // What follows these describes the word.
        let ends = |name: &&str| matches!(*name, "=" | "," | "\\" | ":" | "#" | "//");
        let names: Vec<&str> = names_in(inside).take_while(|name| !ends(name)).collect();
        names.split(|&name| name == ";").for_each(|part| self.add_part(part, is_locals));
    }

    fn add_part(&mut self, names: &[&str], is_locals: bool) {
        let sides: Vec<&[&str]> = names.split(|name| matches!(*name, "--" | "---")).collect();
        let stack = names.first().and_then(|name| stack_named(name));
        match (&sides[..], stack) {
            (_, Some('r' | 'c')) => {}
            (&[inputs, outputs], _) => {
                let is_float = stack == Some('f') && !is_locals;
                let inputs = if is_locals { self.locals(inputs) } else { self.items(inputs, is_float) };
                let outputs = self.items(outputs, is_float);
                self.inputs.extend(inputs);
                self.outputs.extend(outputs);
            }
            // A description after `;`.
            ([_], None) if !self.inputs.is_empty() || !self.outputs.is_empty() => {}
            _ => self.is_open = true,
        }
    }

    fn locals(&mut self, names: &[&str]) -> Vec<Item> {
        let mut items = Vec::new();
        let mut width = Width::Cell;
        for &name in names.iter().take_while(|&&name| name != "|") {
            match name {
                "F:" | "f:" => width = Width::Float,
                "W:" | "w:" => {}
                _ if name.ends_with([':', '^', '[']) || name == "\\" => self.is_open = true,
                _ => items.push(Item { name: name.into(), width: std::mem::replace(&mut width, Width::Cell) }),
            }
        }
        items
    }

    fn items(&mut self, names: &[&str], mut is_float: bool) -> Vec<Item> {
        let mut items = Vec::new();
        for &name in names {
            match stack_named(name) {
                Some('f') => (is_float, self.lists_floats) = (true, true),
                Some('s' | 'd') => is_float = false,
                Some(_) => self.is_open = true,
                None if name.starts_with('"') || (name.contains('<') && name.contains('>')) => self.parses = true,
                None if name == CELL_OR_FLOAT => items.push(Item { name: name.into(), width: Width::Varying }),
                None if is_open_ended(name) => self.is_open = true,
                None => {
                    items.push(Item { name: name.into(), width: if is_float { Width::Float } else { width_of(name) } })
                }
            }
        }
        items
    }

    /// Whether it gives one effect for a word that steers in these ways.
    pub fn describes(&self, steering: Steering) -> bool {
        // If the word parses nothing, what stands in quotes is an item.
        !self.is_open
            && !steering.has(Steering::CODE)
            && (!self.parses || steering.has(Steering::LINE | Steering::LINES))
    }

    /// Every size that these items may have.
    pub fn readings(&self, items: &[Item]) -> BTreeSet<Sizes> {
        let choices = |item: &Item| -> &[Sizes] {
            match (item.width, self.lists_floats) {
                (Width::Cell, _) | (Width::Either | Width::Complex, true) => &[[1, 0]],
                (Width::Float, _) => &[[0, 1]],
                (Width::Either, false) | (Width::Varying, _) => &[[1, 0], [0, 1]],
                (Width::Complex, false) => &[[1, 0], [0, 1], [0, 2]],
                (Width::Pair, true) => &[[1, 0], [2, 0]],
                (Width::Pair, false) => &[[1, 0], [2, 0], [0, 1]],
            }
        };
        items.iter().fold(BTreeSet::from([[0, 0]]), |sums, item| {
            let add = |sum: &Sizes| {
                let [cells, floats] = *sum;
                choices(item).iter().map(move |size| [cells + size[0], floats + size[1]])
            };
            sums.iter().flat_map(add).collect()
        })
    }

    /// The usual reading, in which `d` and `ud` are doubles and only `F:` lists floats.
    pub fn usual_effect(&self) -> Effect {
        let mut effect = Effect::default();
        for (items, counts) in [(&self.inputs, &mut effect.takes), (&self.outputs, &mut effect.gives)] {
            for item in items {
                let (stack, size) = self.place_of(item);
                counts[stack] += size;
            }
        }
        effect
    }

    /// The stack of an item and how much of it that takes, in the usual reading.
    pub fn place_of(&self, item: &Item) -> (usize, u32) {
        let follows_c = || self.all_items().any(|other| other.name == "c") && item.name == "d";
        match item.width {
            Width::Float => (FLOATS, 1),
            Width::Pair if matches!(stem(&item.name).as_str(), "d" | "ud" | "xd") && !follows_c() => (DATA, 2),
            _ => (DATA, 1),
        }
    }

    /// Whether the usual reading is the only likely one, for a word that may use floats or does not.
    pub fn is_plain(&self, uses_floats: bool) -> bool {
        let is_doubtful = |item: &Item| match item.width {
            Width::Pair => !matches!(stem(&item.name).as_str(), "ud" | "name" | "text"),
            Width::Either | Width::Complex => !self.lists_floats && (uses_floats || stem(&item.name) == "r"),
            Width::Cell | Width::Float | Width::Varying => false,
        };
        !self.is_open && !self.all_items().any(is_doubtful)
    }

    /// How many of its items are cells or floats as the program finds out.
    pub fn varying_items(&self) -> u32 {
        self.all_items().filter(|item| item.width == Width::Varying).count() as u32
    }

    fn all_items(&self) -> impl Iterator<Item = &Item> {
        self.inputs.iter().chain(&self.outputs)
    }
}

/// The text between `opening`, which starts `text` as a name of its own, and `closing`; then what follows.
fn enclosed<'a>(text: &'a str, opening: &str, closing: &str) -> Option<(&'a str, &'a str)> {
    text.strip_prefix(opening).filter(|rest| rest.starts_with(char::is_whitespace))?.split_once(closing)
}

/// The names in a comment. What is in quotes counts as one.
fn names_in(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let closing = text.strip_prefix('"').and_then(|rest| rest.find('"')).map_or(0, |at| at + 1);
        let length = text[closing..].find(char::is_whitespace).map_or(text.len(), |at| closing + at);
        let name;
        (name, text) = text.split_at(length);
        (!name.is_empty()).then_some(name)
    })
}

/// The letter of `F:` and its like, if `text` starts with one.
fn stack_named(text: &str) -> Option<char> {
    match text.split_whitespace().next()?.to_ascii_lowercase().as_str() {
        "fp:" | "fs:" => Some('f'),
        name => name.strip_suffix(':').filter(|letter| letter.len() == 1)?.chars().next(),
    }
}

fn is_open_ended(name: &str) -> bool {
    let has_no_letter = !name.contains(|c: char| c.is_alphanumeric()) && name != "?";
    name.contains(['|', '*', '[', ']', '{', '}', '(', ',', ';', '"', '…'])
        || name.contains("..")
        || name.starts_with("r:")
        || name.contains("--")
        || name.ends_with("sys")
        || name.ends_with(['.', ':'])
        || has_no_letter
        || name == "?"
        || PROSE.contains(&name.to_ascii_lowercase().as_str())
}

/// A name without the number or mark that tells it from its like.
fn stem(name: &str) -> String {
    name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').to_ascii_lowercase()
}

fn width_of(name: &str) -> Width {
    let stem = stem(name);
    let kind = stem.split([':', '_', '.']).next().unwrap_or_default();
    let is_like_z = stem.contains('z') && stem.len() <= "z/i".len();
    if CELLS.contains(&stem.as_str()) || stem.ends_with('?') {
        Width::Cell
    } else if is_like_z && !stem.contains('$') {
        Width::Complex
    } else if PAIRS.contains(&kind) || stem.contains(['$', '/']) || stem.starts_with("d-") {
        Width::Pair
    } else if stem.contains('z') && !stem.contains(|c: char| c.is_alphabetic() && !"zr".contains(c)) {
        Width::Complex
    } else {
        Width::Either
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn effect(text: &str) -> Option<String> {
        let comment = StackComment::parse(text).filter(|comment| !comment.is_open)?;
        let Effect { takes, gives } = comment.usual_effect();
        Some(format!("{} {} -- {} {}", takes[DATA], takes[FLOATS], gives[DATA], gives[FLOATS]))
    }

    #[test]
    fn each_way_to_write_a_fixed_effect_is_read() {
        let examples = [
            ("( a b -- c ) swap ( b a -- )", "2 0 -- 1 0"),
            ("( addr -- ) ( F: r1 r2 -- r3 )", "1 2 -- 0 1"),
            ("( F: r -- ) ( -- flag )", "0 1 -- 1 0"),
            ("( n -- ; F: -- r )", "1 0 -- 0 1"),
            ("( n F: r -- flag )", "1 1 -- 1 0"),
            ("( ud1 d -- ) ( R: -- x )", "4 0 -- 0 0"),
            ("( a b c d -- )", "4 0 -- 0 0"),
            ("( n \"a name\" <other> -- n = Does it | or not )", "1 0 -- 1 0"),
            ("( the square ) ( n\n -- n2 ; squares it )", "1 0 -- 1 0"),
            ("{: a F: r b | c buf[ 8 ] -- sum :}", "2 1 -- 1 0"),
            ("( a b -- ) { b -- }", "2 0 -- 0 0"),
            ("{: a b -- c :} ( F: r -- )", "2 1 -- 1 0"),
            ("( F: -- r ) {: a -- :}", "1 0 -- 0 1"),
            ("{: a -- :} ( x -- y )", "1 0 -- 0 0"),
        ];
        for (text, expected) in examples {
            assert_eq!(effect(text).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn a_comment_that_may_mean_more_has_no_effect() {
        let open = [
            "( -- x true | false )",
            "( -- note|0 )",
            "( i*x xt -- j*x )",
            "( x1 .. xn n -- )",
            "( n -- print the number )",
            "( n -- [x] )",
            "( n -- ??? )",
            "( n -- ) ( -- addr )",
            "( a -- b -- c )",
            "( no dashes )",
            "{: a b :}",
            "( F: r -- ) {: a b :}",
            "{: F: x -- :} ( F: r -- )",
            "(a -- b)",
        ];
        assert_eq!(open.map(effect), open.map(|_| None));
    }

    #[test]
    fn the_systems_choices_of_one_size_are_fixed() {
        let is_open = |text| StackComment::parse_own(text).unwrap().is_open;
        assert!(!is_open("( xt -- nt | 0 )") && !is_open("( -- 0 | -1 | fileid )"));
        assert!(is_open("( x -- 0 | x x )") && is_open("( a -- b | c ) ( F: -- r | )"));
    }

    #[test]
    fn a_name_that_may_be_a_float_or_a_string_has_both_readings() {
        let readings = |text| StackComment::parse(text).map(|it| Vec::from_iter(it.readings(&it.inputs))).unwrap();
        assert_eq!(readings("( n angle -- )"), [[1, 1], [2, 0]]);
        assert_eq!(readings("( n angle -- ) ( F: -- r )"), [[2, 0]]);
        assert_eq!(readings("( str -- )"), [[0, 1], [1, 0], [2, 0]]);
    }
}
