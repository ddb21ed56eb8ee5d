//! One word of the bindings.

use forthbind_common::signature::Signature;
use forthbind_importer::model::{ItemId, Module, RecordId};

use super::{Code, Effect, Token};

#[derive(Debug, Clone, PartialEq)]
pub struct Definition {
    pub name: String,
    pub form: Form,
    /// None for a word that only stands for another, whose effect it has.
    pub effect: Option<Effect>,
    /// None for a word that is there because others need it.
    pub origin: Option<Origin>,
    /// How it reaches into C, if that is all that it does.
    pub crossing: Option<Box<Crossing>>,
    pub body: Code,
    /// A comment for the end of its line in a table.
    pub remark: String,
}

/// The kind of defining word, which also says what the body is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Colon,
    /// The body gives the value.
    Constant(ConstantKind),
    /// A member of an enumeration. The body gives the value; without one, it is one more than that of the member before.
    Member {
        value: i128,
    },
    /// An enumeration's own name, where the host makes a word of it. The body names the members.
    Enumeration,
    /// `CREATE`; the body lays the data down.
    Data,
    /// The body names the other word.
    Synonym,
    /// `DEFER`
    Deferred,
    /// Makes the deferred word of this name run the word that the body names.
    Resolution,
    /// The host makes the word from its [`Crossing`].
    Import,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ConstantKind {
    Cell,
    DoubleCell,
    Float,
}

/// The C declaration that a word stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Item(ItemId),
    /// By its index among the record's fields.
    Field(RecordId, usize),
}

impl Origin {
    /// As the header writes it, on one line.
    pub fn declaration(self, module: &Module) -> &str {
        match self {
            Self::Item(id) => &module.item(id).declaration,
            Self::Field(id, index) => &module.record(id).fields[index].declaration,
        }
    }
}

/// A way from Forth into C, or back.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Crossing {
    /// `( args -- result )`
    Function { symbol: String, signature: Signature },
    /// `( -- addr )`; 0 for a weak symbol that is absent.
    Address { symbol: String, is_weak: bool },
    /// `( args fnptr -- result )`
    Pointer(Signature),
    /// `( xt -- fnptr )`
    Callback(Signature),
}

impl Definition {
    pub(crate) fn new(name: impl Into<String>, form: Form, effect: Option<Effect>, body: Code) -> Self {
        Self { name: name.into(), form, effect, origin: None, crossing: None, body, remark: String::new() }
    }

    pub(crate) fn colon(name: impl Into<String>, effect: Effect, body: Code) -> Self {
        Self::new(name, Form::Colon, Some(effect), body)
    }

    pub(crate) fn import(name: impl Into<String>, effect: Option<Effect>, crossing: Crossing) -> Self {
        Self { crossing: Some(Box::new(crossing)), ..Self::new(name, Form::Import, effect, Code::default()) }
    }

    /// The other words of the bindings that it names.
    pub fn uses(&self) -> impl Iterator<Item = &str> {
        self.body.tokens().filter_map(|token| if let Token::Defined(name) = token { Some(name.as_str()) } else { None })
    }
}
