//! A check: one word, the C that must do the same, and the inputs that both are tried on.

use std::rc::Rc;

use super::padding::Mask;
use super::reorder::Reorder;
use super::trial::{Input, Outcome};

/// What is counted apart in the summary.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Constant,
    Enumerator,
    Size,
    Alignment,
    Offset,
    Address,
    Fetch,
    Store,
    /// A macro or an inline function that made no call.
    Routine,
    /// A function, a call through a pointer, a callback maker, or a routine that made a call.
    Call,
    /// What only a stored file is asked: its libraries, its list of words, and the text of some.
    Declaration,
}

impl Kind {
    pub fn plural(self) -> &'static str {
        match self {
            Self::Constant => "constants",
            Self::Enumerator => "enumerators",
            Self::Size => "sizes",
            Self::Alignment => "alignments",
            Self::Offset => "offsets",
            Self::Address => "addresses",
            Self::Fetch => "fetches",
            Self::Store => "stores",
            Self::Routine => "macros and inline functions",
            Self::Call => "calls",
            Self::Declaration => "other declarations",
        }
    }
}

#[derive(Debug, Clone)]
pub struct Check {
    pub kind: Kind,
    pub word: String,
    /// Forth that runs the word on the inputs, which are on the stacks.
    pub forth: String,
    pub c: Statement,
    /// How far the window lies from the base.
    pub start: i64,
    pub inputs: Rc<[Input]>,
    pub shows: Shows,
    /// The values in the window that have padding.
    pub masks: Vec<Mask>,
    /// Set if the word uses another byte order than C does.
    pub reorder: Option<Reorder>,
    /// What clang made of it, where the model says.
    pub clang: Option<Outcome>,
    /// The name in C, if it is a macro that may tell which compiler reads it.
    pub macro_name: Option<String>,
    /// What the compiler must confirm before the trials prove anything.
    pub premises: Vec<Premise>,
    pub stage: Stage,
    pub code: CodeTraits,
}

/// What the window is for.
#[derive(Debug, Clone, Default)]
pub enum Shows {
    #[default]
    Memory,
    /// A field or a variable between two margins.
    Field,
    /// A string that the word gave.
    Text,
    /// What a callback was given, and what C got from it.
    Callback(Rc<Callback>),
}

/// A word for the maker to make a callback of. The C statement then calls it.
#[derive(Debug)]
pub struct Callback {
    /// The word's name, and its definition.
    pub name: String,
    pub definition: String,
    /// Where in the window it puts each argument, and then where C puts the result.
    pub places: Vec<usize>,
}

/// How the stand-ins are set for a trial.
#[derive(Debug, Clone, Default)]
pub struct Stage {
    /// The row of the function that the word stands for, or 0.
    pub subject: usize,
    /// The recorder for that function, and for any call through a pointer.
    pub recorder: usize,
    /// What follows a variadic function's fixed arguments, packed.
    pub extras: u64,
    pub loans: Vec<Loan>,
}

/// A variable that holds some of the window's bytes during a trial.
#[derive(Debug, Clone, Copy)]
pub struct Loan {
    pub variable: u64,
    /// So much is cleared first.
    pub size: u64,
    /// The bytes' address.
    pub bytes: u64,
    pub count: u64,
}

/// What the code of a macro or an inline function leaves open.
#[derive(Debug, Clone, Copy, Default)]
pub struct CodeTraits {
    /// It may read what it never set, or be given what it cannot take. So it is tried twice, in other surroundings.
    pub may_depend_on_chance: bool,
    /// C does not say in which order it makes its calls.
    pub has_unordered_calls: bool,
    /// The only literals that it passes are strings, which end in a zero byte and so can be compared.
    pub passes_only_strings: bool,
    /// It remembers its earlier runs, so both sides must have made the same ones.
    pub has_state: bool,
}

#[derive(Debug, Clone)]
pub struct Premise {
    pub fact: Statement,
    pub value: i64,
    /// Whether a compiler that refuses the fact does not know the declaration at all.
    pub is_needed: bool,
    /// The difference, if the compiler gives another value. `{}` stands for its name.
    pub otherwise: String,
}

impl Check {
    /// A check that runs `forth` once, on nothing. `{}` there stands for the word.
    pub fn new(kind: Kind, forth: &str, c: Statement) -> Self {
        Self {
            kind,
            word: String::new(),
            forth: forth.to_owned(),
            c,
            start: 0,
            inputs: Rc::new([Input::default()]),
            shows: Shows::Memory,
            masks: Vec::new(),
            reorder: None,
            clang: None,
            macro_name: None,
            premises: Vec::new(),
            stage: Stage::default(),
            code: CodeTraits::default(),
        }
    }

    /// Takes back whatever a trial did to padding.
    pub fn undo_padding(&self, input: &Input, outcome: &mut Outcome) {
        if !self.masks.is_empty() {
            let mut memory = outcome.memory.to_vec();
            self.masks.iter().for_each(|mask| mask.undo_padding(&input.memory, &mut memory));
            outcome.memory = memory.into();
        }
    }
}

/// A line of C. It may use the names in `oracle/probes.h`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Statement {
    pub form: Form,
    pub code: String,
    pub macros: Macros,
    pub unit: Unit,
}

/// Which of the two C files a statement goes in. They are compiled at the same time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Unit {
    /// For what only uses the headers' types and names. Every fact is here.
    Declarations,
    /// For what runs the headers' own code, which is made to trap on what C leaves undefined.
    Code,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Form {
    /// Code that takes inputs and leaves results.
    Action,
    /// An integer that is known once the program is linked. It costs the compiler far less than code does.
    Fact,
    /// A function or a variable.
    Definition,
}

impl Statement {
    pub fn action(code: String, macros: Macros) -> Self {
        Self { form: Form::Action, code, macros, unit: Unit::Declarations }
    }

    pub fn fact(code: String, macros: Macros) -> Self {
        Self { form: Form::Fact, code, macros, unit: Unit::Declarations }
    }

    pub fn definition(code: String) -> Self {
        Self { form: Form::Definition, code, macros: Macros::All, unit: Unit::Declarations }
    }

    /// The same, for a statement that runs the headers' own code.
    pub fn on_code(self) -> Self {
        Self { unit: Unit::Code, ..self }
    }
}

/// What a statement needs of the headers' macros.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Macros {
    All,
    /// Without this one, a call of it would compile as a call of an unknown function.
    /// The preamble is the lines that come first.
    Needs {
        name: String,
        preamble: Vec<String>,
    },
    /// These names are those of members and types, which a later macro may hide.
    Not(Vec<String>),
}
