//! Lowers clang's typed syntax tree to the model's, exactly or not at all.

mod assignment;
mod bit_tricks;
mod build;
mod builtin;
mod call;
mod complex;
mod control;
mod data;
mod expr;
pub mod fold;
mod initializer;
pub mod literal;
mod place;
mod routine;
mod statics;
mod stmt;
mod structure;
mod wide;
mod wide_bits;

use rustc_hash::{FxHashMap, FxHashSet};

pub use data::LastingLiterals;
pub use routine::{Syntax, for_shim_only, inline_function, macro_body};
pub use statics::{defined_object, is_table_of_constants, literal_data, static_item};

use crate::catalog::Catalog;
use crate::clang::{Cursor, CursorKind, Prefix};
use crate::limits;
use crate::model::*;
use crate::types::TypeReader;

type Lowered<T> = Result<T, SkipReason>;

/// The static variable that stands for a macro's extra arguments in its probe.
pub const REST: &str = "forthbind_rest";

const UNSHOWN: &str = "code that libclang does not show";
const NO_NUMBER: &str = "a vector or an extended float";

/// The state of lowering one routine.
struct Lowerer<'t, 'a, 'u> {
    types: &'t mut TypeReader<'a, 'u>,
    /// The routine's own draft, for recursion.
    own: Option<ItemId>,
    result: Type,
    locals: Vec<Local>,
    local_names: FxHashSet<String>,
    /// By the identity of their declarations.
    variables: FxHashMap<usize, LocalId>,
    /// Variables that must live in memory. Finding another one means lowering the routine again.
    in_memory: FxHashSet<usize>,
    labels: control::Labels,
    lasting_literals: LastingLiterals,
    depth: usize,
}

impl<'t, 'a, 'u> Lowerer<'t, 'a, 'u> {
    fn new(types: &'t mut TypeReader<'a, 'u>, own: Option<ItemId>, result: Type) -> Self {
        Self {
            types,
            own,
            result,
            locals: Vec::new(),
            local_names: FxHashSet::default(),
            variables: FxHashMap::default(),
            in_memory: FxHashSet::default(),
            labels: Default::default(),
            lasting_literals: LastingLiterals::None,
            depth: 0,
        }
    }

    fn catalog(&self) -> &Catalog {
        self.types.catalog
    }

    fn add_local(&mut self, name: &str, ty: Type, buffer: Option<u64>) -> LocalId {
        let stem = if name.is_empty() || name.len() > 24 { "x" } else { name };
        let mut name = stem.to_owned();
        let mut number = self.locals.len();
        while !self.local_names.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{stem}{number}");
        }
        self.locals.push(Local { buffer, align: self.alignment_of(&ty), ..Local::new(name, ty) });
        LocalId(self.locals.len() - 1)
    }

    fn add_temporary(&mut self, ty: Type) -> LocalId {
        let id = self.add_local("t", ty, None);
        self.locals[id.0].is_temporary = true;
        id
    }

    /// As far as it may be more than that of every scalar.
    fn alignment_of(&self, ty: &Type) -> u64 {
        match ty {
            Type::Record(id) => self.catalog().records[id.0].align,
            Type::Array { element, .. } => self.alignment_of(element),
            _ => 1,
        }
    }

    fn add_buffer(&mut self, name: &str, ty: Type) -> Lowered<LocalId> {
        match self.catalog().size_of(&ty) {
            size if size > limits::LOCAL_BUFFER => needs_shim("a large local variable"),
            size => Ok(self.add_local(name, ty, Some(size.max(1)))),
        }
    }

    /// Runs `lower` one level further in.
    fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        if self.depth == limits::CODE_DEPTH {
            return Err(SkipReason::Limit("the nesting of code"));
        }
        self.depth += 1;
        let lowered = lower(self);
        self.depth -= 1;
        lowered
    }
}

fn needs_shim<T>(what: &str) -> Lowered<T> {
    Err(SkipReason::NeedsShim(what.into()))
}

fn or_shim<T>(found: Option<T>, what: &str) -> Lowered<T> {
    found.map_or_else(|| needs_shim(what), Ok)
}

/// A node's operands, without the types that it mentions.
pub fn operands(cursor: Cursor) -> Vec<Cursor> {
    let mut children = cursor.children();
    children.retain(|child| child.is_expression());
    children
}

fn last_operand(cursor: Cursor) -> Lowered<Cursor> {
    or_shim(operands(cursor).pop(), UNSHOWN)
}

/// The operand of an implicit conversion.
fn implicitly_converted(cursor: Cursor) -> Option<Cursor> {
    let children = (cursor.kind() == CursorKind::UnexposedExpr).then(|| cursor.children())?;
    if let [child] = children[..] { Some(child).filter(|&child| cursor.has_extent_of(child)) } else { None }
}

/// The expression inside any parentheses, implicit conversions and `_Generic`s.
pub fn bare(cursor: Cursor) -> Cursor {
    let is_wrapper = cursor.kind() == CursorKind::ParenExpr || cursor.prefix() == Some(Prefix::Extension);
    let inner = if is_wrapper { cursor.children().pop() } else { implicitly_converted(cursor) };
    inner.or_else(|| cursor.chosen_arm()).map_or(cursor, bare)
}

/// The declaration of the function, variable or enumerator that an expression merely names.
pub fn named(cursor: Cursor) -> Option<Cursor> {
    Some(bare(cursor)).filter(|inner| inner.kind() == CursorKind::DeclRefExpr)?.referenced()
}
