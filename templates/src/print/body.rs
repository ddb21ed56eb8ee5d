//! Prints the parts of a program as they are made, and notes what the frame must know of them.

use std::collections::BTreeSet;

use forthbind_importer::model::Module;

use super::printer::Printer;
use crate::host::Host;
use crate::tree::{Helper, Program, Token};

/// The definitions so far, without the frame round them.
#[derive(Default)]
pub struct Body<'m> {
    pub text: String,
    /// Each after those that it uses.
    pub helpers: BTreeSet<Helper>,
    pub has_symbols: bool,
    /// Versions, each with a symbol that has it.
    pub versioned: BTreeSet<(&'m str, &'m str)>,
    /// The symbols that come from static libraries, in the order of their words.
    pub archived: Vec<String>,
    /// The words that the host or its prelude must have. They are noted only if the bindings are cut.
    pub host_words: BTreeSet<&'static str>,
}

impl<'m> Body<'m> {
    /// With room for all of the module's definitions.
    pub fn with_room_for(module: &Module) -> Self {
        Self { text: String::with_capacity(likely_size(module)), ..Self::default() }
    }

    pub fn add(&mut self, part: &Program, module: &'m Module, host: &dyn Host, is_cut: bool) {
        Printer::new(module, host, &mut self.text).program(part);
        self.helpers.extend(part.helpers());
        let linkage = &module.linkage;
        for (symbol, is_weak) in part.symbols() {
            self.has_symbols = true;
            self.versioned.extend(linkage.versions.get_key_value(symbol).map(|(it, version)| (&**version, &**it)));
            // As in C, a weak symbol takes nothing from a static library.
            self.archived.extend(linkage.archived.get(symbol).filter(|_| !is_weak).cloned());
        }
        for word in part.definitions().take_while(|_| is_cut) {
            self.host_words.extend(word.body.tokens().filter_map(Token::host_word).chain(host.defining_word(word)));
        }
    }
}

/// Rather too much than too little: room that stays unused is never touched, and a text that outgrows it is copied.
fn likely_size(module: &Module) -> usize {
    const WORDS_OF_AN_ITEM: usize = 256;
    module.items.iter().map(|item| item.declaration.len() + item.comment.len() + WORDS_OF_AN_ITEM).sum()
}
