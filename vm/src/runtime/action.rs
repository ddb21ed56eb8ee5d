//! The kinds of word, and what each does. [`Action::behaviour`] is the one place that says it: the dispatcher and the
//! JIT both work from its answer.

use super::{Dictionary, Machine};
use crate::dictionary::Meaning;
use crate::ffi::{Signature, Symbol};
use crate::ir::{Builtin, Op, Operation, WordId};
use crate::jit::Primitive;
use crate::throw::{Outcome, Throw, code};
use std::sync::Arc;

pub type HostFn = fn(&mut Machine) -> Outcome<()>;
pub type Closure = Arc<dyn Fn(&mut Machine) -> Outcome<()> + Send + Sync>;

#[derive(Clone)]
pub enum Action {
    Unfinished,
    Host(HostFn),
    Closure(Closure),
    /// A kind of word that a word set defines, and a number that tells this one from the others.
    OfKind(&'static Kind, u32),
    Primitive(&'static Primitive),
    Colon(Arc<[Operation]>),
    Constant(i64),
    FloatConstant(f64),
    /// Pushes the body's address, then runs the `DOES>` part if there is one.
    Created(Option<WordId>),
    Value,
    Defer,
    Synonym(WordId),
    Foreign(Foreign),
}

#[derive(Clone)]
pub enum Foreign {
    Function(Symbol, Arc<Signature>),
    Address(Symbol),
    /// Calls the pointer on top of the arguments.
    Pointer(Arc<Signature>),
    /// Makes a callback of an xt.
    Maker(Arc<Signature>),
}

/// A kind of word that runs in Rust and that its word set can tell again, such as a vocabulary. Each is a `static`.
pub struct Kind {
    /// Gets the word and its number.
    pub run: fn(&mut Machine, WordId, u32) -> Outcome<()>,
}

impl Kind {
    /// The number of a word of this kind.
    #[inline]
    pub fn number_of(&self, action: &Action) -> Option<u32> {
        match *action {
            Action::OfKind(kind, number) if std::ptr::eq(kind, self) => Some(number),
            _ => None,
        }
    }
}

pub(super) enum Behaviour<'a> {
    Host(HostFn),
    Closure(&'a Closure),
    OfKind(&'static Kind, u32),
    Primitive(&'static Primitive),
    /// One operation or two.
    Short(Op, Option<Op>),
    Recorded(&'a Arc<[Operation]>),
    /// Pushes the address of its symbol, if it has one, and then calls C, if it has a signature.
    C {
        has_symbol: bool,
        signature: Option<&'a Arc<Signature>>,
    },
}

static UNFINISHED: Kind = Kind {
    run: |machine, word, _| {
        Err(Throw::with(code::UNSUPPORTED, format!("{} is not finished", machine.dictionary.shown(word))))
    },
};

impl Action {
    /// What `word` does.
    #[inline(always)]
    pub(super) fn behaviour(dictionary: &Dictionary, word: WordId) -> Behaviour<'_> {
        let body = || dictionary.body(word);
        match &dictionary[word].action {
            Self::Unfinished => Behaviour::OfKind(&UNFINISHED, 0),
            Self::Host(function) => Behaviour::Host(*function),
            Self::Closure(closure) => Behaviour::Closure(closure),
            Self::OfKind(kind, number) => Behaviour::OfKind(kind, *number),
            Self::Primitive(primitive) => Behaviour::Primitive(primitive),
            Self::Colon(code) => Behaviour::Recorded(code),
            Self::Constant(value) => Behaviour::Short(Op::Literal(*value), None),
            Self::FloatConstant(value) => Behaviour::Short(Op::Float(*value), None),
            Self::Created(does) => Behaviour::Short(Op::Literal(body()), does.map(Op::Call)),
            Self::Value => Behaviour::Short(Op::Fetch(body()), None),
            Self::Defer => Behaviour::Short(Op::Perform(body()), None),
            Self::Synonym(original) => Behaviour::Short(Op::Call(*original), None),
            Self::Foreign(Foreign::Maker(_)) => {
                let make = dictionary.builtin(Builtin::MakeCallback);
                Behaviour::Short(Op::Literal(dictionary.xt(word)), Some(Op::Call(make)))
            }
            Self::Foreign(Foreign::Function(_, signature)) => {
                Behaviour::C { has_symbol: true, signature: Some(signature) }
            }
            Self::Foreign(Foreign::Address(_)) => Behaviour::C { has_symbol: true, signature: None },
            Self::Foreign(Foreign::Pointer(signature)) => {
                Behaviour::C { has_symbol: false, signature: Some(signature) }
            }
        }
    }
}

impl Meaning for Action {
    const UNFINISHED: Self = Self::Unfinished;

    fn is_host(&self) -> bool {
        matches!(self, Self::Unfinished | Self::Host(_) | Self::Closure(_) | Self::OfKind(..))
    }

    #[inline]
    fn synonym_of(&self) -> Option<WordId> {
        if let Self::Synonym(original) = *self { Some(original) } else { None }
    }
}
