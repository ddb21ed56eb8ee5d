//! The words of `hosts/support.fth`, of which a file gets only those that it uses.

use crate::code::Code;

struct Word {
    name: &'static str,
    text: &'static str,
    is_used: bool,
}

pub struct Support(Vec<Word>);

impl Support {
    pub fn new() -> Self {
        let paragraphs = include_str!("../hosts/support.fth").split("\n\n").filter(|text| !text.starts_with('\\'));
        let word = |text: &'static str| Word {
            name: text.split(' ').nth(1).unwrap_or_default(),
            text: text.trim_end(),
            is_used: false,
        };
        Self(paragraphs.map(word).collect())
    }

    /// Notes the support words in `code`.
    pub fn note(&mut self, code: &Code) {
        code.phrases().filter_map(|phrase| phrase.rsplit(' ').next()).for_each(|name| self.require(name));
    }

    fn require(&mut self, name: &str) {
        if !name.contains(['-', '>']) {
            return;
        }
        if let Some(word) = self.0.iter_mut().find(|word| !word.is_used && word.name == name) {
            word.is_used = true;
            let text = word.text;
            text.split_ascii_whitespace().for_each(|used| self.require(used));
        }
    }

    pub fn text(&self) -> String {
        self.0.iter().filter(|word| word.is_used).flat_map(|word| [word.text, "\n"]).collect()
    }
}
