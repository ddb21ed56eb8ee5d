//! Forth names for C things.

/// The stem of a thing's words: `T` in `T`, `/T`, `T@`, `>T` and `T()`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Name {
    /// As C spells it; `f.param` or `T.field` for a function pointer with no typedef.
    pub c: String,
    /// With `c-`, `struct-` or `enum-` in front where the rules ask for it.
    pub forth: String,
    /// A second stem, where another thing's differs only in case.
    pub marked: Option<String>,
    /// Whether a host that folds case would confuse their words, and so gets the marked stem alone.
    /// It would not for a record `point` (`/point`) beside a constant `POINT`.
    pub collides: bool,
}

impl Name {
    /// A name that no rule has changed.
    pub fn new(c: impl Into<String>) -> Self {
        let c = c.into();
        Self { forth: c.clone(), c, marked: None, collides: false }
    }

    /// The stem `self.member`. It has a marked form if this name has one, or if `member` clashes in case.
    pub fn member(&self, member: &str, clashes: bool) -> Self {
        let forth = [&self.forth, ".", member].concat();
        let marked = (clashes || self.marked.is_some()).then(|| mark_case(&forth));
        Self { c: [&self.c, ".", member].concat(), forth, marked, collides: clashes || self.collides }
    }
}

/// Puts `^` before each run of capitals and `~` before each run of small letters, after any prefix such as `enum-`.
/// A marked name is no word of Forth's, so it needs no `c-`.
pub fn mark_case(name: &str) -> String {
    let name = name.strip_prefix("c-").unwrap_or(name);
    let (prefix, stem) = name.split_at(name.rfind('-').map_or(0, |dash| dash + 1));
    let mut marked = String::from(prefix);
    let mut run = None;
    for letter in stem.chars() {
        let mark = if letter.is_ascii_uppercase() { '^' } else { '~' };
        if letter.is_ascii_alphabetic() && run.replace(mark) != Some(mark) {
            marked.push(mark);
        }
        marked.push(letter);
    }
    marked
}

/// A line of the report: a C name whose Forth name is another.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Renamed {
    pub name: String,
    pub forth: String,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_letters_end_a_run() {
        assert_eq!(mark_case("SDL_QUIT"), "^SDL_QUIT");
        assert_eq!(mark_case("SDL_Quit"), "^SDL_Q~uit");
        assert_eq!(mark_case("g_source_remove"), "~g_source_remove");
        assert_eq!(mark_case("cursor.N"), "~cursor.^N");
        assert_eq!(mark_case("c-Dup"), "^D~up");
        assert_eq!(mark_case("enum-Mode"), "enum-^M~ode");
    }
}
