//! What a probe converts its cells to, which tells the types that a C program would give the macro.

use crate::clang::{Cursor, CursorKind, Infix, Prefix, TypeKind};
use crate::lower::{bare, named, operands};
use crate::model::BinaryOp::*;

/// What happens to one parameter that is a cell.
#[derive(Clone, Default)]
struct Fate {
    /// It is cast to a floating type, or passed straight to one.
    is_made_float: bool,
    /// It, or arithmetic on it, is converted to a floating type.
    meets_floats: bool,
    /// It is used as only an integer can be.
    is_integer: bool,
    /// It is an operand of `+` or `-`.
    is_stepped: bool,
    /// The pointer that it is converted to without a cast.
    pointer: Option<Pointer>,
}

#[derive(Clone)]
enum Pointer {
    /// It steps as a cell does.
    ToBytes,
    Typed(String),
}

/// A sum that becomes a pointer.
struct Sum {
    /// The parameters among its terms, one of which may have been the pointer.
    terms: Vec<usize>,
    /// None after a cast, or for `void *`: any pointer would do there.
    pointer: Option<Pointer>,
}

/// What the pointers among the parameters are.
#[derive(Default)]
pub struct Pointers {
    /// Each parameter that must be given a type, so that it steps as in C.
    pub typed: Vec<(usize, String)>,
    /// Those that step by bytes, which is right only if C is given a number or a `char *`.
    pub guessed: Vec<usize>,
    /// Those that are taken for the pointer in a sum only because they come first.
    pub first_of_several: Vec<usize>,
}

pub struct Conversions {
    /// The identities of the parameters; none for those that have a type.
    cells: Vec<Option<usize>>,
    /// The variables that copy a cell with its type, as `typeof(x) y = (x)` does, each with that cell.
    copies: Vec<(usize, usize)>,
    fates: Vec<Fate>,
    sums: Vec<Sum>,
    /// The parameters of each `a - b`.
    differences: Vec<(usize, usize)>,
}

impl Conversions {
    pub fn new(cells: Vec<Option<usize>>) -> Self {
        Self {
            fates: vec![Fate::default(); cells.len()],
            cells,
            copies: Vec::new(),
            sums: Vec::new(),
            differences: Vec::new(),
        }
    }

    /// The parameters that are floats in the macro's own word.
    pub fn floats(&self) -> Vec<usize> {
        (0..self.fates.len()).filter(|&index| self.fates[index].is_made_float).collect()
    }

    /// Those that C could as well be given floats for, and would then compute with their fractions.
    pub fn possible_floats(&self) -> Vec<usize> {
        (0..self.fates.len()).filter(|&index| self.fates[index].meets_floats && !self.fates[index].is_integer).collect()
    }

    pub fn pointers(&self) -> Pointers {
        let mut found = Pointers::default();
        let can_point = |index: &usize| !self.fates[*index].is_integer;
        let mut known: Vec<_> = self.fates.iter().map(|it| it.pointer.clone().filter(|_| !it.is_integer)).collect();
        let (typed, open): (Vec<_>, Vec<_>) = self.sums.iter().partition(|sum| sum.pointer.is_some());
        for sum in typed.into_iter().chain(open) {
            let terms: Vec<_> = sum.terms.iter().copied().filter(can_point).collect();
            match (&terms[..], &sum.pointer) {
                _ if terms.iter().any(|&index| known[index].is_some()) => {}
                ([first, others @ ..], Some(pointer)) => {
                    known[*first] = Some(pointer.clone());
                    let matters = matches!(pointer, Pointer::Typed(_)) && others.iter().any(|other| other != first);
                    found.first_of_several.extend(matters.then_some(*first));
                }
                _ => found.guessed.extend(terms),
            }
        }
        // A pointer can be taken only from another of its type.
        for &(end, start) in self.differences.iter().filter(|(end, _)| can_point(end)) {
            known[end] = known[end].take().or_else(|| known[start].clone());
        }
        for (index, pointer) in known.into_iter().enumerate() {
            if let Some(Pointer::Typed(c_type)) = pointer.filter(|_| self.fates[index].is_stepped) {
                found.typed.push((index, c_type));
            }
        }
        found.guessed.sort_unstable();
        found.guessed.dedup();
        found
    }

    /// Looks at one node of the probe.
    pub fn note(&mut self, node: Cursor, children: &[Cursor]) {
        if self.cells.iter().all(Option::is_none) {
            return;
        }
        match (node.kind(), node.infix(), children) {
            (CursorKind::CStyleCastExpr, _, &[.., operand]) => {
                self.note_made_float(node, operand);
                self.note_conversion(node, operand, true);
            }
            (CursorKind::UnexposedExpr, _, &[operand]) => self.note_conversion(node, operand, false),
            (CursorKind::CallExpr, _, [_, args @ ..]) => args.iter().for_each(|&it| self.note_made_float(it, it)),
            (_, Some(Infix::Plain(Add | Subtract)), &[left, right]) if is_integer(node) => {
                for index in [left, right].map(|it| self.cell(it)).into_iter().flatten() {
                    self.fates[index].is_stepped = true;
                }
                if node.infix() == Some(Infix::Plain(Subtract)) {
                    self.differences.extend(self.cell(left).zip(self.cell(right)));
                }
            }
            (_, Some(Infix::Plain(op) | Infix::Update(op)), _) => {
                let is_bitwise = matches!(op, Remainder | ShiftLeft | ShiftRight | BitAnd | BitOr | BitXor);
                if is_bitwise || node.ty().referent().is_some() {
                    self.note_integers(children);
                }
            }
            (CursorKind::VarDecl, ..) if node.ty().is_borrowed() && is_integer(node) => {
                self.copies
                    .extend(node.initializer().and_then(|it| self.cell(it)).map(|index| (node.identity(), index)));
            }
            (CursorKind::ArraySubscriptExpr, ..) => self.note_integers(children),
            (CursorKind::SwitchStmt, _, [subject, ..]) => self.note_integers(&[*subject]),
            _ if node.prefix() == Some(Prefix::Invert) => self.note_integers(children),
            _ => {}
        }
    }

    /// The parameter that an expression merely names, or names a copy of.
    fn cell(&self, cursor: Cursor) -> Option<usize> {
        let identity = named(cursor)?.identity();
        self.own_cell(cursor).or_else(|| self.copies.iter().find(|copy| copy.0 == identity).map(|copy| copy.1))
    }

    fn own_cell(&self, cursor: Cursor) -> Option<usize> {
        let identity = Some(named(cursor)?.identity());
        self.cells.iter().position(|&cell| cell == identity)
    }

    fn note_made_float(&mut self, converted: Cursor, operand: Cursor) {
        if let Some(index) = is_float(converted).then(|| self.own_cell(operand)).flatten() {
            self.fates[index].is_made_float = true;
        }
    }

    fn note_integers(&mut self, operands: &[Cursor]) {
        for &operand in operands.iter().filter(|&&it| is_integer(it)) {
            self.cells_in(operand, Through::Arithmetic).into_iter().for_each(|it| self.fates[it].is_integer = true);
        }
    }

    fn note_conversion(&mut self, converted: Cursor, operand: Cursor, is_cast: bool) {
        if is_float(converted) && is_integer(operand) {
            self.cells_in(operand, Through::Arithmetic).into_iter().for_each(|it| self.fates[it].meets_floats = true);
        } else if is_data_pointer(converted) && is_integer(operand) {
            let pointer = pointer_of(converted).filter(|_| !is_cast);
            match self.cell(operand) {
                Some(index) => self.fates[index].pointer = self.fates[index].pointer.take().or(pointer),
                None => {
                    let mut terms = self.cells_in(operand, Through::Sums);
                    // A choice between two parameters steps neither.
                    terms.retain(|&index| self.is_in_sum(operand, index));
                    self.sums.push(Sum { terms, pointer });
                }
            }
        }
    }

    fn is_in_sum(&self, cursor: Cursor, index: usize) -> bool {
        match (bare(cursor).kind(), &operands(bare(cursor))[..]) {
            (CursorKind::ConditionalOperator, [_, arms @ ..]) => arms.iter().any(|&arm| self.is_in_sum(arm, index)),
            _ => self.cell(cursor).is_none() && self.cells_in(cursor, Through::Sums).contains(&index),
        }
    }

    /// The parameters whose type an integer expression would take on, if they had another.
    fn cells_in(&self, cursor: Cursor, through: Through) -> Vec<usize> {
        let (mut found, mut pending) = (Vec::new(), vec![cursor]);
        while let Some(cursor) = pending.pop().map(bare) {
            let (parts, is_any) = (operands(cursor), through == Through::Arithmetic);
            let passed_on = match (cursor.kind(), cursor.infix(), cursor.prefix()) {
                _ if !is_integer(cursor) => &[],
                (CursorKind::ConditionalOperator, ..) | (_, Some(Infix::Comma), _) => &parts[1..],
                (_, Some(Infix::Plain(Add)), _) => &parts[..],
                (_, Some(Infix::Plain(Subtract | Multiply | Divide)), _) if is_any => &parts[..],
                (_, Some(Infix::Plain(Subtract)), _) => &parts[..1],
                (_, _, Some(Prefix::Plus | Prefix::Minus)) if is_any => &parts[..],
                _ => &[],
            };
            found.extend(self.cell(cursor));
            pending.extend(passed_on.iter().rev());
        }
        found
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Through {
    /// What a float can be an operand of.
    Arithmetic,
    /// What a pointer can be an operand of.
    Sums,
}

/// None if the type says nothing of how the argument steps.
fn pointer_of(converted: Cursor) -> Option<Pointer> {
    let pointee = converted.ty().canonical().referent()?;
    let c_type = match converted.ty() {
        array if array.is_array() => format!("__typeof__({}) *", array.referent()?.spelling()),
        pointer => pointer.spelling(),
    };
    let is_spelled = !["(unnamed", "(anonymous", "typeof"].iter().any(|part| converted.ty().spelling().contains(part));
    match pointee.size().filter(|_| pointee.kind() != TypeKind::Void && !pointee.is_function())? {
        1 => Some(Pointer::ToBytes),
        _ => is_spelled.then_some(Pointer::Typed(c_type)),
    }
}

/// libclang shows the pointer that a parameter such as `int a[]` takes as that array.
fn is_data_pointer(cursor: Cursor) -> bool {
    cursor.ty().canonical().kind() == TypeKind::Pointer || cursor.ty().is_array()
}

fn is_integer(cursor: Cursor) -> bool {
    matches!(cursor.ty().canonical().kind(), TypeKind::Signed | TypeKind::Unsigned)
}

fn is_float(cursor: Cursor) -> bool {
    matches!(cursor.ty().canonical().kind(), TypeKind::Float | TypeKind::Double | TypeKind::LongDouble)
}
