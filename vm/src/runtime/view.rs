//! The system's words, as the JIT sees them.

use super::action::Behaviour;
use super::machine::{System, check_interrupt};
use super::{Action, Dictionary, Foreign, Machine};
use crate::dictionary::{Compilation, TOKEN_SIZE};
use crate::ffi::Linker;
use crate::ir::{Builtin, Op, RETURNS, WordId};
use crate::jit::{Code, Compiler, Outline, TokenTable, Words};
use crate::sys::memory::{self, CELL};
use crate::sys::os::{glib, loader};
use crate::sys::thread::Thread;
use crate::throw::{Outcome, Throw, code};
use std::ops::Range;

struct View<'a> {
    dictionary: &'a Dictionary,
    linker: &'a Linker,
    thread: &'a Thread,
}

pub(super) fn with_compiler<T>(machine: &mut Machine, work: impl FnOnce(&mut Compiler) -> T) -> T {
    let thread = machine.thread();
    let System { dictionary, linker, jit, .. } = &mut **machine;
    work(&mut Compiler { jit, words: &View { dictionary, linker, thread }, host: thread.host() })
}

/// The address of the C function or variable that `word` stands for.
pub fn address_of(machine: &Machine, word: WordId) -> Outcome<usize> {
    View { dictionary: &machine.dictionary, linker: &machine.linker, thread: machine.thread() }.address_of(word)
}

impl View<'_> {
    fn address_of(&self, word: WordId) -> Outcome<usize> {
        let dictionary = self.dictionary;
        let Action::Foreign(Foreign::Function(symbol, _) | Foreign::Address(symbol)) = &dictionary[word].action else {
            return Err(Throw::with(code::TYPE_MISMATCH, format!("{} is not imported from C", dictionary.shown(word))));
        };
        // `func-pointer` gives the word a cell in which a program may put an address of its own.
        match Some(dictionary.body(word)).filter(|&body| body != 0).map(memory::fetch).transpose()? {
            Some(address @ 1..) => Ok(address as usize),
            _ => self.linker.find(symbol, dictionary.name(word)).map(glib::vet),
        }
    }

    /// Operations that push the address of the word's symbol.
    fn push_address(&self, word: WordId, is_function: bool) -> Vec<Op> {
        match self.address_of(word) {
            // A thread-local variable lies in no file, and has another address in each thread.
            Ok(address) if is_function || address == 0 || loader::is_in_a_file(address) => {
                vec![Op::Literal(address as i64)]
            }
            // A missing symbol may never be called, and its library may come later.
            _ => vec![Op::Literal(self.xt(word)), Op::Call(self.builtin(Builtin::Symbol))],
        }
    }
}

impl Words for View<'_> {
    fn outline(&self, word: WordId) -> Outline<'_> {
        if word >= self.dictionary.count() {
            return Outline::Host;
        }
        match Action::behaviour(self.dictionary, word) {
            Behaviour::Host(_) | Behaviour::Closure(_) | Behaviour::OfKind(..) => Outline::Host,
            Behaviour::Primitive(primitive) => Outline::Primitive(primitive),
            Behaviour::Short(first, second) => Outline::Short(first, second),
            Behaviour::Recorded(code) => Outline::Recorded(code),
            Behaviour::C { .. } => Outline::C,
        }
    }

    fn c_code(&self, word: WordId) -> Code {
        let Behaviour::C { has_symbol, signature } = Action::behaviour(self.dictionary, word) else {
            unreachable!("the word is imported from C")
        };
        let ops = if has_symbol { self.push_address(word, signature.is_some()) } else { Vec::new() };
        match signature {
            Some(signature) => Code::CallC(ops, signature.clone()),
            None => Code::Operations(ops),
        }
    }

    fn builtin(&self, builtin: Builtin) -> WordId {
        self.dictionary.builtin(builtin)
    }

    fn is_builtin(&self, word: WordId) -> bool {
        self.dictionary.is_builtin(word)
    }

    fn runs_alone(&self, word: WordId) -> bool {
        match self.dictionary[word].action {
            Action::Primitive(primitive) => !primitive.effect.touches(RETURNS),
            _ => !self.dictionary[word].compile_only,
        }
    }

    fn must_be_inlined(&self, word: WordId) -> bool {
        let own = &self.dictionary[word];
        let is_compiled_in = own.compile_only && own.compilation == Compilation::Default;
        self.is_builtin(word) && is_compiled_in || matches!(own.action, Action::Primitive(_))
    }

    fn xt(&self, word: WordId) -> i64 {
        self.dictionary.xt(word)
    }

    fn word_at(&self, cell: i64) -> Option<WordId> {
        self.dictionary.try_word_of(cell)
    }

    fn token_table(&self) -> TokenTable {
        let (start, size) = self.dictionary.token_range();
        TokenTable { start, size, token_size: TOKEN_SIZE, count_address: self.dictionary.count_address() }
    }

    fn variable_data(&self, word: WordId) -> Option<Range<usize>> {
        let body = self.dictionary.body(word) as usize;
        match self.dictionary[word].action {
            Action::Defer | Action::Value => Some(body..body + CELL),
            Action::Created(_) => Some(body..self.dictionary.data.end()),
            _ => None,
        }
    }

    fn data_cell(&self, address: usize) -> Option<i64> {
        self.dictionary.data.get(address)
    }

    fn stack_item(&self, stack: usize, depth: usize) -> Option<i64> {
        let Thread { data, returns, registers, .. } = self.thread;
        let (cells, top) =
            if stack == RETURNS { (returns, &registers.context.rp) } else { (data, &registers.context.sp) };
        cells.get(top.get().wrapping_add(depth * CELL))
    }

    fn check_interrupt(&self) -> Outcome<()> {
        check_interrupt(self.thread)
    }
}
