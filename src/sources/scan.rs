//! Reads one Forth file without running it, for the names that it uses and the other files that it needs.

use std::collections::HashSet;

/// Words that take the next name for themselves, so that it begins no comment or string.
const QUOTING: [&str; 9] = [":", "'", "[']", "char", "[char]", "postpone", "[compile]", "[defined]", "[undefined]"];

/// What a file says of other files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// `REQUIRE name`, or `S" name" INCLUDED` and the like.
    Source,
    /// `C-INCLUDE`; the text is the rest of its line.
    Import,
    /// `S" name" source-path`
    Data,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mention {
    pub need: Need,
    pub text: String,
    pub line: usize,
    /// False within `[IF]` or a definition, where the program may never come to it.
    pub is_certain: bool,
}

#[derive(Debug, Default)]
pub struct Scan {
    /// Every name outside comments. Those in strings count, since a string may be evaluated.
    pub names: Vec<String>,
    pub mentions: Vec<Mention>,
}

/// Scans a file. `defined` gathers the names after `:`, since a program may give `//` a meaning of its own.
pub fn scan(text: &str, defined: &mut HashSet<String>) -> Scan {
    let mut scanner =
        Scanner { rest: text, line: 1, is_compiling: false, conditionals: 0, literal: None, found: Scan::default() };
    if text.starts_with("#!") {
        scanner.rest_of_line();
    }
    while let Some(name) = scanner.name() {
        scanner.act_on(name, defined);
    }
    scanner.found
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
    is_compiling: bool,
    conditionals: usize,
    /// The string that is on top of the stack here, if the words just before show it.
    literal: Option<&'a str>,
    found: Scan,
}

impl<'a> Scanner<'a> {
    fn act_on(&mut self, name: &'a str, defined: &mut HashSet<String>) {
        let word = name.to_ascii_lowercase();
        let literal = self.literal.take();
        self.note_names(name);
        match word.as_str() {
            "//" | "/*" | "((" if defined.contains(&word) => {}
            "\\" | "\\g" | "//" => drop(self.rest_of_line()),
            "(" | "/*" | "((" => {
                self.skip_comment(&word);
                self.literal = literal;
            }
            ".(" => drop(self.string(')', false)),
            word if QUOTING.contains(&word) => self.quote_next(word, defined),
            ":noname" | "]" => self.is_compiling = true,
            ";" | "[" => self.is_compiling = false,
            "[if]" | "[ifdef]" | "[ifundef]" => self.conditionals += 1,
            "[then]" | "[endif]" => self.conditionals = self.conditionals.saturating_sub(1),
            "include" | "require" if !self.is_compiling => {
                let file = self.file_name();
                self.mention(Need::Source, file);
            }
            "c-include" if !self.is_compiling => {
                let options = self.rest_of_line();
                self.mention(Need::Import, Some(options));
            }
            "included" | "required" => self.mention(Need::Source, literal),
            "source-path" => {
                self.mention(Need::Data, literal);
                self.literal = literal;
            }
            // gforth's "a string" has blanks within it, and no word before it.
            _ if name.starts_with('"') => drop((!name[1..].contains('"')).then(|| self.string('"', true))),
            _ if name.ends_with('"') => self.literal = Some(self.string('"', name.ends_with("\\\""))),
            _ => {}
        }
    }

    fn quote_next(&mut self, word: &str, defined: &mut HashSet<String>) {
        // Compiled into a definition, these read their name only when that runs.
        if self.is_compiling && matches!(word, ":" | "'" | "char") {
            return;
        }
        let Some(name) = self.name() else { return };
        self.note_names(name);
        if word == ":" {
            defined.insert(name.to_ascii_lowercase());
            self.is_compiling = true;
        }
    }

    /// Notes the names in a text, and what they would be without a string's quotes or a prefix that ticks them.
    fn note_names(&mut self, text: &str) {
        for name in text.split(is_blank).filter(|name| !name.is_empty()) {
            let bare = name.trim_matches('"').trim_start_matches(['`', '\'']);
            self.found.names.push(name.to_owned());
            self.found.names.extend((bare != name && !bare.is_empty()).then(|| bare.to_owned()));
        }
    }

    fn mention(&mut self, need: Need, text: Option<&str>) {
        let (line, is_certain) = (self.line, self.conditionals == 0 && !self.is_compiling);
        self.found.mentions.extend(text.map(|text| Mention { need, text: text.to_owned(), line, is_certain }));
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn take_until(&mut self, is_end: impl FnMut(char) -> bool) -> &'a str {
        self.take(self.rest.find(is_end).unwrap_or(self.rest.len()))
    }

    fn name(&mut self) -> Option<&'a str> {
        self.take_until(|c| !is_blank(c));
        Some(self.take_until(is_blank)).filter(|name| !name.is_empty())
    }

    fn rest_of_line(&mut self) -> &'a str {
        self.take_until(|c| c == '\n').trim()
    }

    fn skip_comment(&mut self, opening: &str) {
        let closing = match opening {
            "(" => ")",
            "((" => "))",
            _ => "*/",
        };
        self.take(self.rest.find(closing).map_or(self.rest.len(), |at| at + closing.len()));
    }

    /// The text after a word such as `S"`, which ends with its line at the latest.
    fn string(&mut self, closing: char, has_escapes: bool) -> &'a str {
        self.rest = self.rest.strip_prefix([' ', '\t']).unwrap_or(self.rest);
        let mut is_escaped = false;
        let text = self.take_until(|c| {
            let is_end = c == '\n' || (c == closing && !is_escaped);
            is_escaped = has_escapes && c == '\\' && !is_escaped;
            is_end
        });
        self.rest = self.rest.strip_prefix(closing).unwrap_or(self.rest);
        self.note_names(text);
        if has_escapes {
            // An escape such as \n parts names as a blank does.
            text.split('\\').skip(1).for_each(|part| self.note_names(part.get(1..).unwrap_or(part)));
            self.note_names(text.split('\\').next().unwrap_or(text));
        }
        text
    }

    fn file_name(&mut self) -> Option<&'a str> {
        self.take_until(|c| !is_blank(c) || c == '\n');
        let Some(quoted) = self.rest.strip_prefix('"') else {
            return Some(self.take_until(is_blank)).filter(|name| !name.is_empty());
        };
        self.rest = quoted;
        Some(self.string('"', false))
    }
}

fn is_blank(character: char) -> bool {
    character <= ' '
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(text: &str) -> Vec<String> {
        let mut names = scan(text, &mut HashSet::new()).names;
        names.retain(|name| name.starts_with("g_") && name.chars().all(|c| c.is_alphanumeric() || c == '_'));
        names.sort();
        names.dedup();
        names
    }

    fn mentions(text: &str) -> Vec<(Need, String, usize, bool)> {
        let found = scan(text, &mut HashSet::new()).mentions;
        found.into_iter().map(|it| (it.need, it.text, it.line, it.is_certain)).collect()
    }

    #[test]
    fn names_in_comments_do_not_count_and_those_in_strings_do() {
        let text = "#! g_no\ng_a \\ g_no\n( g_no\n g_no ) s\" g_b\" /* g_no */ s\\\" g_c\\ng_d \\\" ( \" g_e // g_no";
        assert_eq!(names(text), ["g_a", "g_b", "g_c", "g_d", "g_e"]);
    }

    #[test]
    fn what_only_looks_like_a_comment_hides_nothing() {
        let texts = [
            ": x [char] ( g_a ;",
            "char \\ g_a",
            ": x postpone \\ g_a ;",
            ".\" ( \" g_a",
            "z\" a \\ b\" g_a",
            "\"a ( b\" g_a",
            ": // / ; 4 2 // g_a",
            "'\"' g_a",
            ".( \\ ) g_a",
            "`g_a",
        ];
        for text in texts {
            assert_eq!(names(text), ["g_a"], "{text}");
        }
    }

    #[test]
    fn each_way_to_need_a_file_is_found() {
        let text = "REQUIRE a.fth include \"b c.fth\"\nC-INCLUDE x.h -l x\n[IF] s\" d\" ( name ) included [THEN]\n\
                    : load include ;\ns\" e\" source-path required";
        let expected = [
            (Need::Source, "a.fth", 1, true),
            (Need::Source, "b c.fth", 1, true),
            (Need::Import, "x.h -l x", 2, true),
            (Need::Source, "d", 3, false),
            (Need::Data, "e", 5, true),
            (Need::Source, "e", 5, true),
        ];
        assert_eq!(mentions(text), expected.map(|(need, text, line, sure)| (need, text.to_owned(), line, sure)));
    }
}
