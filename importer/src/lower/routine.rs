//! Lowers whole routines: inline functions and the probes of macros.

use super::complex::{COMPLEX_ARITHMETIC, is_complex};
use super::structure::structure;
use super::{LastingLiterals, Lowered, Lowerer, NO_NUMBER, needs_shim};
use crate::clang::{Cursor, CursorKind};
use crate::model::*;
use crate::types::TypeReader;

/// What a routine consists of.
#[derive(Clone, Copy)]
pub enum Syntax<'u> {
    Value(Cursor<'u>),
    Statements(Cursor<'u>),
}

pub fn inline_function<'u>(
    types: &mut TypeReader<'_, 'u>,
    id: ItemId,
    definition: Cursor<'u>,
    signature: Signature,
) -> Lowered<ItemKind> {
    if signature.variadic {
        return routine(RoutineForm::InlineFunction, signature, needs_shim("its variable arguments"));
    }
    let block = definition.children().into_iter().rfind(|child| child.kind() == CursorKind::CompoundStmt);
    let block = block.ok_or(SkipReason::NoSymbol("it is an alias"))?;
    let mut lowerer = Lowerer::new(types, Some(id), signature.result.clone());
    let body = lowerer.routine(&definition.arguments(), &signature, Syntax::Statements(block));
    routine(RoutineForm::InlineFunction, signature, body)
}

/// A macro without parameters whose value is known gives a constant.
pub fn macro_body<'u>(
    types: &mut TypeReader<'_, 'u>,
    form: RoutineForm,
    params: &[Cursor<'u>],
    mut signature: Signature,
    syntax: Syntax<'u>,
    lasting_literals: LastingLiterals,
) -> Lowered<ItemKind> {
    if signature.opaque_type().is_some() {
        return Ok(for_shim_only(form, signature));
    }
    let mut lowerer = Lowerer { lasting_literals, ..Lowerer::new(types, None, signature.result.clone()) };
    let body = lowerer.routine(params, &signature, syntax);
    if let (RoutineForm::ObjectMacro, Ok(body)) = (form, &body)
        && let [Stmt::Return(Some(value))] = &body.statements[..]
        && let Some(constant) = value.as_constant()
    {
        return Ok(ItemKind::Constant(constant));
    }
    if let (true, Ok(body)) = (signature.variadic, &body) {
        signature.variadic = false;
        body.visit(&mut |node| signature.variadic |= matches!(&node.kind, ExprKind::Call(it) if it.forwards_variadic));
    }
    routine(form, signature, body)
}

/// A routine or function that takes or gives what Forth has no number for.
pub fn for_shim_only(form: RoutineForm, signature: Signature) -> ItemKind {
    ItemKind::Routine(Routine {
        form,
        signature,
        needs_rest: false,
        code: Code::Shim(SkipReason::NeedsShim(NO_NUMBER.into())),
    })
}

fn routine(form: RoutineForm, signature: Signature, body: Lowered<Body>) -> Lowered<ItemKind> {
    let code = match body.and_then(check_arithmetic) {
        Ok(body) => Code::Tree(body),
        Err(reason @ (SkipReason::NeedsShim(_) | SkipReason::Limit(_))) => Code::Shim(reason),
        Err(SkipReason::UnsupportedType(ty)) => Code::Shim(SkipReason::NeedsShim(format!("a value of type {ty}"))),
        Err(reason) => return Err(reason),
    };
    Ok(ItemKind::Routine(Routine { form, signature, needs_rest: false, code }))
}

/// Refuses arithmetic that cells and Forth's floats cannot do exactly.
fn check_arithmetic(body: Body) -> Lowered<Body> {
    let long = |ty: &Type| (*ty == Type::Float(FloatKind::Long)).then_some("long double arithmetic");
    let mut obstacle = None;
    body.visit(&mut |node| {
        obstacle = obstacle.or(match &node.kind {
            ExprKind::Int(..) | ExprKind::Convert(_) if is_complex(&node.ty) => Some(COMPLEX_ARITHMETIC),
            ExprKind::Unary(_, operand) | ExprKind::Binary(_, operand, _) | ExprKind::Convert(operand)
                if is_complex(&operand.ty) =>
            {
                Some(COMPLEX_ARITHMETIC)
            }
            ExprKind::Split(whole, _) if whole.ty == Type::Complex(FloatKind::Long) => Some(COMPLEX_ARITHMETIC),
            ExprKind::Binary(_, operand, _) => long(&operand.ty),
            ExprKind::Convert(from) if !matches!((&from.ty, &node.ty), (Type::Float(_), Type::Float(_))) => {
                long(&from.ty).or(long(&node.ty))
            }
            _ => None,
        });
    });
    obstacle.map_or(Ok(body), needs_shim)
}

impl<'u> Lowerer<'_, '_, 'u> {
    fn routine(&mut self, params: &[Cursor<'u>], signature: &Signature, syntax: Syntax<'u>) -> Lowered<Body> {
        let (Syntax::Value(root) | Syntax::Statements(root)) = syntax;
        if self.types.dispute_under(root).is_some() {
            return needs_shim("a type that gcc and clang lay out differently");
        }
        loop {
            let known_in_memory = self.in_memory.len();
            self.local_names.clear();
            let mut statements = self.bind_params(params, signature)?;
            match syntax {
                Syntax::Value(value) => self.return_value(value, &mut statements)?,
                Syntax::Statements(block) => self.statement(block, &mut statements)?,
            }
            let mut body = Body { locals: std::mem::take(&mut self.locals), statements };
            structure(&mut body)?;
            self.ensure_return(&mut body.statements);
            // The caller's struct may be what the code writes to, so it needs a copy of its own, as in C.
            let records = params.iter().zip(&signature.params).filter(|it| matches!(it.1.ty, Type::Record(_)));
            self.in_memory.extend(records.filter(|_| writes_memory(&body)).map(|(cursor, _)| cursor.identity()));
            if self.in_memory.len() == known_in_memory {
                return self.split_wide(body, params.len());
            }
        }
    }

    /// Returns the statements that copy those parameters that must live in memory.
    fn bind_params(&mut self, params: &[Cursor<'u>], signature: &Signature) -> Lowered<Vec<Stmt>> {
        let types = params.iter().map(|cursor| self.types.value_type(cursor.ty()));
        if !types.eq(signature.params.iter().map(|param| param.ty.clone())) {
            return needs_shim("a parameter that is passed as another type");
        }
        for (cursor, param) in params.iter().zip(&signature.params) {
            let id = self.add_local(&param.name, param.ty.clone(), None);
            self.variables.insert(cursor.identity(), id);
        }
        let mut copies = Vec::new();
        for (index, (cursor, param)) in params.iter().zip(&signature.params).enumerate() {
            if self.in_memory.contains(&cursor.identity()) {
                let copy = self.add_buffer(&param.name, param.ty.clone())?;
                self.variables.insert(cursor.identity(), copy);
                let value = Expr::new(param.ty.clone(), ExprKind::Load(Place::Local(LocalId(index))));
                self.store(self.local(copy), value)?.run(&mut copies);
            }
        }
        Ok(copies)
    }

    /// C leaves the result open where a function runs off its end; Forth needs one all the same.
    fn ensure_return(&mut self, statements: &mut Vec<Stmt>) {
        match self.result.clone() {
            Type::Void if statements.last() == Some(&Stmt::Return(None)) => drop(statements.pop()),
            Type::Void => {}
            _ if !falls_through(statements) => {}
            Type::Record(_) => statements.push(Stmt::Return(None)),
            ty => statements.push(Stmt::Return(Some(Expr::zero(ty)))),
        }
    }
}

fn writes_memory(body: &Body) -> bool {
    let mut found = false;
    body.visit(&mut |node| {
        found |= match &node.kind {
            ExprKind::Store(Place::Memory(to) | Place::BitField { base: to, .. }, _)
            | ExprKind::Copy { to, .. }
            | ExprKind::Clear { address: to, .. } => !is_in_own_buffer(to),
            ExprKind::Call(_) => true,
            _ => false,
        }
    });
    found
}

fn is_in_own_buffer(address: &Expr) -> bool {
    match &address.kind {
        ExprKind::FieldAddress { base, .. } => is_in_own_buffer(base),
        kind => matches!(kind, ExprKind::LocalAddress(_)),
    }
}
