//! What a call takes and gives: as a signature such as `pi--r`, and as a stack comment.

use std::fmt::{self, Display};

use forthbind_importer::model::{FloatKind, Module, Signature, Type};

use crate::abi;
use crate::text::plain_name;
use crate::writer::Refusal;

/// An argument or a result.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Slot {
    Scalar(char),
    /// Without letters it is passed in memory.
    Struct {
        size: u64,
        align: u64,
        letters: String,
    },
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Shape {
    pub params: Vec<Slot>,
    /// For a variadic function, how many of `params` are fixed.
    pub fixed: Option<usize>,
    pub result: Option<Slot>,
}

pub fn float_letter(kind: FloatKind) -> char {
    match kind {
        FloatKind::Single => 'f',
        FloatKind::Double => 'r',
        FloatKind::Long => 'l',
    }
}

/// The type that a letter of `--variadic` or `--callback` stands for.
pub fn type_of_letter(letter: char) -> Type {
    match letter {
        'r' => Type::Float(FloatKind::Double),
        'f' => Type::Float(FloatKind::Single),
        _ => Type::CELL,
    }
}

impl Slot {
    fn new(module: &Module, ty: &Type) -> Result<Self, Refusal> {
        Ok(Self::Scalar(match *ty {
            Type::Bool => 't',
            Type::Int { size: 1, signed } => ['b', 'c'][usize::from(signed)],
            Type::Int { size: 2, signed } => ['w', 's'][usize::from(signed)],
            Type::Int { size: 4, signed } => ['u', 'i'][usize::from(signed)],
            Type::Int { size: 8, .. } => 'n',
            Type::Int { .. } => 'd',
            Type::Float(kind) => float_letter(kind),
            Type::Complex(FloatKind::Single) => 'x',
            Type::Complex(FloatKind::Double) => 'z',
            Type::Complex(FloatKind::Long) => 'y',
            Type::Pointer | Type::Array { .. } => 'p',
            Type::FunctionPointer => 'k',
            Type::Record(id) => {
                let record = module.record(id);
                return Ok(Self::Struct {
                    size: record.size,
                    align: record.align,
                    letters: abi::letters(module, record)?,
                });
            }
            Type::Void | Type::Opaque { .. } => return Err("it passes a value that Forth has no number for".to_owned()),
        }))
    }

    pub fn is_one_of(&self, letters: &str) -> bool {
        matches!(self, Self::Scalar(letter) if letters.contains(*letter))
    }
}

impl Shape {
    /// `extra` has a letter for each argument past the fixed ones.
    pub fn new(module: &Module, signature: &Signature, extra: &str) -> Result<Self, Refusal> {
        let fixed = signature.params.iter().map(|param| Slot::new(module, &param.ty));
        let params = fixed.chain(extra.chars().map(|letter| Ok(Slot::Scalar(letter)))).collect::<Result<_, _>>()?;
        let result = (signature.result != Type::Void).then(|| Slot::new(module, &signature.result)).transpose()?;
        Ok(Self { params, fixed: signature.variadic.then_some(signature.params.len()), result })
    }

    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.params.iter().chain(&self.result)
    }
}

impl Display for Slot {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Scalar(letter) => write!(out, "{letter}"),
            Self::Struct { size, align, letters } => write!(out, "{{{size}:{align}:{letters}}}"),
        }
    }
}

impl Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (fixed, extra) = self.params.split_at(self.fixed.unwrap_or(self.params.len()));
        fixed.iter().try_for_each(|slot| slot.fmt(out))?;
        out.write_str(if self.fixed.is_some() { "." } else { "" })?;
        extra.iter().try_for_each(|slot| slot.fmt(out))?;
        out.write_str("--")?;
        self.result.iter().try_for_each(|slot| slot.fmt(out))
    }
}

/// One side of a stack comment.
#[derive(Default)]
struct Side {
    cells: String,
    floats: String,
}

impl Side {
    fn push(&mut self, name: &str, ty: &Type) {
        let usual = match ty {
            Type::Void => return,
            Type::Bool => "0|1",
            Type::Int { size: 16, signed } => ["ud", "d"][usize::from(*signed)],
            Type::Int { signed, .. } => ["u", "n"][usize::from(*signed)],
            Type::Float(_) | Type::Complex(_) => "r",
            Type::FunctionPointer => "fnptr",
            _ => "addr",
        };
        let name = plain_name(name.trim_start_matches('_'));
        let name = if name.is_empty() { usual } else { &name };
        match ty {
            Type::Float(_) => self.floats.extend([name, " "]),
            Type::Complex(_) => self.floats.extend([name, ".re ", name, ".im "]),
            _ => self.cells.extend([name, " "]),
        }
    }
}

/// A stack comment.
#[derive(Default)]
pub struct Effect {
    before: Side,
    after: Side,
}

impl Effect {
    pub fn of(signature: &Signature, extra: &str) -> Self {
        let mut effect = Self::default();
        signature.params.iter().for_each(|param| effect.takes(&param.name, &param.ty));
        extra.chars().for_each(|letter| effect.takes("", &type_of_letter(letter)));
        if matches!(signature.result, Type::Record(_)) {
            effect.takes("buf", &Type::Pointer);
            effect.after.push("buf", &Type::Pointer);
        } else {
            effect.gives(&signature.result);
        }
        effect
    }

    /// Without a name, the type gives one.
    pub fn takes(&mut self, name: &str, ty: &Type) {
        self.before.push(name, ty);
    }

    pub fn gives(&mut self, ty: &Type) {
        self.after.push("", ty);
    }
}

impl Display for Effect {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { before, after } = self;
        let has_floats = !before.floats.is_empty() || !after.floats.is_empty();
        if !has_floats || !before.cells.is_empty() || !after.cells.is_empty() {
            write!(out, "( {}-- {}){}", before.cells, after.cells, if has_floats { " " } else { "" })?;
        }
        if has_floats { write!(out, "( F: {}-- {})", before.floats, after.floats) } else { Ok(()) }
    }
}
