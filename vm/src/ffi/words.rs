//! The words that generated bindings are written in, and the recognizers for `printf(nr)` and `>callback(nn--i)`.

use super::library::Library;
use super::{Foreign, Outside, Signature, Symbol};
use crate::compiler::{LocalKind, Op, Slot};
use crate::dictionary::{Action, WordId};
use crate::machine::Machine;
use crate::throw::{Outcome, Throw, code, shown};
use crate::words::{Entry, compiling, path_of, word};
use std::path::PathBuf;
use std::sync::Arc;

/// The newest format of generated files that this release reads.
const FORMAT_VERSION: i64 = 1;

pub const WORDS: &[Entry] = &[
    word(
        "begin-bindings",
        "( version -- )",
        "Save BASE, set it to ten, and make new names case-exact.",
        begin_bindings,
    ),
    word("end-bindings", "( -- )", "Undo BEGIN-BINDINGS.", |m| {
        m.end_bindings();
        Ok(())
    }),
    word(
        "library-path",
        "( c-addr u -- )",
        "Look for later libraries in this folder too. $ORIGIN is the source's folder.",
        |m| {
            let folder = m.pop_string().map(|name| m.library_path(name))?;
            m.linker.folders.push(std::path::absolute(&folder).unwrap_or(folder));
            Ok(())
        },
    ),
    word(
        "use-library",
        "( c-addr u -- )",
        "Look for later symbols in this library, which is opened at the first call.",
        |m| {
            let library = m.pop_string().map(|name| m.declare_library(name))?;
            m.linker.libraries = m.linker.libraries.iter().cloned().chain([library]).collect();
            Ok(())
        },
    ),
    word("c-function:", "( \"name\" \"signature\" -- )", "Define a word that calls the C function of its name.", |m| {
        let (name, signature) = (m.expect_name()?, m.parse_signature()?);
        m.define_foreign(name, Foreign::Function(m.symbol(None), signature))
    }),
    word("c-alias:", "( \"name\" \"symbol\" \"signature\" -- )", "Define a word that calls a C function.", |m| {
        let (name, symbol, signature) = (m.expect_name()?, m.expect_name()?, m.parse_signature()?);
        m.define_foreign(name, Foreign::Function(m.symbol(Some(symbol)), signature))
    }),
    word("c-variable:", "( \"name\" \"symbol\" -- )", "Define a word that gives a symbol's address.", |m| {
        let (name, symbol) = (m.expect_name()?, m.expect_name()?);
        m.define_foreign(name, Foreign::Address(m.symbol(Some(symbol))))
    }),
    word(
        "c-pointer:",
        "( \"name\" \"signature\" -- )",
        "Define a word ( args fnptr -- result ) that calls a pointer.",
        |m| {
            let (name, signature) = (m.expect_name()?, m.parse_signature()?);
            m.define_foreign(name, Foreign::Pointer(signature))
        },
    ),
    word("c-callback:", "( \"name\" \"signature\" -- )", "Define a word ( xt -- fnptr ) that makes callbacks.", |m| {
        let (name, signature) = (m.expect_name()?, m.parse_signature()?);
        m.define_foreign(name, Foreign::Maker(signature))
    }),
    compiling(
        "[varargs]",
        "( \"name\" -- )",
        "Call a variadic word, and pass it the extra arguments of this word's instances.",
        |m| m.tick().and_then(|word| m.emit(Op::CallVariadic(word))),
    ),
    word(
        "rec-variadic",
        "( c-addr u -- nt translate-name | translate-none )",
        "Recognize name(TYPES), a variadic word with extra arguments.",
        |m| {
            let text = m.pop_string()?;
            m.variadic_instance(text).and_then(|word| m.push_name_translation(word))
        },
    ),
    word(
        "rec-callback",
        "( c-addr u -- nt translate-name | translate-none )",
        "Recognize >callback(TYPES--RESULT), which makes callbacks.",
        |m| {
            let text = m.pop_string()?;
            m.callback_maker(text).and_then(|word| m.push_name_translation(word))
        },
    ),
    word("(symbol)", "( xt -- addr )", "", |m| {
        let address = m.pop_word().and_then(|word| m.address_of(word))?;
        m.push(address as i64)
    }),
    word("(run-maker)", "( xt maker -- fnptr )", "", |m| m.pop_word().and_then(|maker| m.run(maker))),
];

fn begin_bindings(machine: &mut Machine) -> Outcome<()> {
    let version = machine.pop()?;
    if !(1..=FORMAT_VERSION).contains(&version) {
        let message = format!("these bindings have format {version}: upgrade forthbind, or import the headers again");
        return Err(Throw::with(code::UNSUPPORTED, message));
    }
    let outside = Outside {
        source_depth: machine.local().inputs.len(),
        base: machine.registers().base.replace(10),
        exact_case: std::mem::replace(&mut machine.dictionary.exact_case, true),
        libraries: std::mem::take(&mut machine.linker.libraries),
        folders: std::mem::take(&mut machine.linker.folders),
    };
    machine.linker.outside.push(outside);
    Ok(())
}

/// `name(inside)` as its two parts.
fn split_instance(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let text = text.strip_suffix(b")")?;
    memchr::memrchr(b'(', text).map(|open| (&text[..open], &text[open + 1..]))
}

impl Machine {
    fn end_bindings(&mut self) {
        if let Some(outside) = self.linker.outside.pop() {
            self.registers().base.set(outside.base);
            self.dictionary.exact_case = outside.exact_case;
            (self.linker.libraries, self.linker.folders) = (outside.libraries, outside.folders);
        }
    }

    /// Ends the bindings that the innermost source began.
    pub fn abandon_bindings(&mut self) {
        while self.linker.outside.last().is_some_and(|outside| outside.source_depth >= self.local().inputs.len()) {
            self.end_bindings();
        }
    }

    fn library_path(&self, name: &[u8]) -> PathBuf {
        let Ok(rest) = path_of(name).strip_prefix("$ORIGIN") else { return path_of(name).into() };
        let folder = self.source_folder().unwrap_or_default().join(".");
        std::path::absolute(&folder).unwrap_or(folder).join(rest)
    }

    pub(super) fn declare_library(&mut self, name: &[u8]) -> Arc<Library> {
        let library = Arc::new(Library::new(self.library_path(name), self.linker.folders.clone()));
        self.linker.all_libraries.push(library.clone());
        library
    }

    pub(super) fn symbol(&self, name: Option<&[u8]>) -> Symbol {
        Symbol { name: name.map(Arc::from), libraries: self.linker.libraries.clone() }
    }

    pub(super) fn signature(&mut self, text: &[u8]) -> Outcome<Arc<Signature>> {
        if let Some(known) = self.linker.signatures.get(text) {
            return Ok(known.clone());
        }
        let wrong = |why| Throw::with(code::TYPE_MISMATCH, format!("wrong signature {}: {why}", shown(text)));
        let signature = Arc::new(Signature::parse(text).map_err(wrong)?);
        self.linker.signatures.insert(text.into(), signature.clone());
        Ok(signature)
    }

    fn parse_signature(&mut self) -> Outcome<Arc<Signature>> {
        let text = self.expect_name()?;
        self.signature(text)
    }

    pub(super) fn define_foreign(&mut self, name: &[u8], foreign: Foreign) -> Outcome<()> {
        let word = self.define(name, Action::Foreign(foreign), &[])?;
        self.dictionary.set_body(word, 0);
        Ok(())
    }

    /// The word called `name` that is made from `base` and `inside`. No search finds it.
    pub(super) fn instance(
        &mut self,
        name: &[u8],
        base: WordId,
        inside: &[u8],
        make: impl FnOnce(&mut Self) -> Outcome<Option<Action>>,
    ) -> Outcome<Option<WordId>> {
        let key = (base, inside.into());
        if let Some(&known) = self.linker.instances.get(&key) {
            return Ok(Some(known));
        }
        let Some(action) = make(self)? else { return Ok(None) };
        let location = self.dictionary[base].location;
        let word = self.dictionary.add(name, action, location)?;
        self.linker.instances.insert(key, word);
        Ok(Some(word))
    }

    fn callback_maker(&mut self, text: &[u8]) -> Outcome<Option<WordId>> {
        let Some((_, inside)) = split_instance(text).filter(|(name, _)| name.eq_ignore_ascii_case(b">callback")) else {
            return Ok(None);
        };
        self.instance(text, 0, inside, |machine| Ok(Some(Action::Foreign(Foreign::Maker(machine.signature(inside)?)))))
    }

    fn variadic_instance(&mut self, text: &[u8]) -> Outcome<Option<WordId>> {
        let Some((name, letters)) = split_instance(text) else { return Ok(None) };
        // The instance of a word such as `T()` is `T(nr)`.
        let base = self.dictionary.find(name).filter(|&word| self.is_variadic(word));
        let base =
            base.or_else(|| self.dictionary.find(&[name, b"()"].concat()).filter(|&word| self.is_variadic(word)));
        let Some(base) = base else { return Ok(None) };
        if !letters.iter().all(|letter| b"nrNR".contains(letter)) {
            let message = format!("undefined word {}: write n for each cell and r for each float", shown(text));
            return Err(Throw::with(code::UNDEFINED, message));
        }
        self.with_extras(base, &letters.to_ascii_lowercase()).map(Some)
    }

    fn is_variadic(&self, word: WordId) -> bool {
        match &self.dictionary[self.dictionary.original(word)].action {
            Action::Foreign(Foreign::Function(_, signature) | Foreign::Pointer(signature)) => signature.fixed.is_some(),
            Action::Colon(ops) => ops.iter().any(|op| matches!(op, Op::CallVariadic(_))),
            _ => false,
        }
    }

    pub(super) fn with_extras(&mut self, base: WordId, letters: &[u8]) -> Outcome<WordId> {
        let base = self.dictionary.original(base);
        let own_name = self.dictionary.name(base).to_vec();
        let name = [own_name.strip_suffix(b"()").unwrap_or(&own_name), b"(", letters, b")"].concat();
        let made = self.instance(&name, base, letters, |machine| {
            Ok(match machine.dictionary[base].action.clone() {
                _ if !machine.is_variadic(base) => None,
                Action::Foreign(Foreign::Function(mut symbol, signature)) => {
                    symbol.name.get_or_insert_with(|| own_name.into());
                    Some(Action::Foreign(Foreign::Function(symbol, machine.signature(&signature.text_with(letters))?)))
                }
                Action::Foreign(Foreign::Pointer(signature)) => {
                    Some(Action::Foreign(Foreign::Pointer(machine.signature(&signature.text_with(letters))?)))
                }
                Action::Colon(ops) => Some(Action::Colon(machine.passing_extras(&ops, letters)?.into())),
                _ => None,
            })
        })?;
        made.ok_or_else(|| Throw::with(code::TYPE_MISMATCH, format!("{} is not variadic", self.dictionary.shown(base))))
    }

    /// A copy of `ops` that first sets the extra arguments aside in locals, and hands them to its variadic calls.
    fn passing_extras(&mut self, ops: &[Op], letters: &[u8]) -> Outcome<Vec<Op>> {
        let first = Op::local_count(ops);
        let kind = |letter: u8| if letter == b'r' { LocalKind::Float } else { LocalKind::Cell };
        let extras: Vec<Slot> =
            (first..).zip(letters).map(|(index, &letter)| Slot { index, kind: kind(letter) }).collect();
        let mut copy: Vec<Op> = extras.iter().rev().copied().map(Op::SetLocal).collect();
        for &op in ops {
            match op {
                Op::CallVariadic(callee) => {
                    let is_pointer = matches!(self.dictionary[callee].action, Action::Foreign(Foreign::Pointer(_)));
                    copy.extend(is_pointer.then(|| self.call_of(">r")));
                    copy.extend(extras.iter().copied().map(Op::GetLocal));
                    copy.extend(is_pointer.then(|| self.call_of("r>")));
                    copy.push(Op::Call(self.with_extras(callee, letters)?));
                }
                other => copy.push(other),
            }
        }
        Ok(copy)
    }
}
