//! Looks through a probe for what the macro does to its parameters and its caller.

use crate::catalog::Catalog;
use crate::clang::{Cursor, CursorKind, Infix, Prefix, TypeKind};
use crate::lower::{bare, named, operands};
use crate::model::SkipReason;

const BUILTIN_PREFIXES: [&str; 4] = ["__builtin_", "__sync_", "__atomic_", "__c11_"];

#[derive(Default)]
pub struct Findings {
    /// The parameters that are cast to a floating type or passed straight to one.
    pub floats: Vec<usize>,
    pub has_compound_literal: bool,
}

pub fn inspect(catalog: &Catalog, params: &[Cursor], body: Cursor) -> Result<Findings, SkipReason> {
    let params = params.iter().map(|param| param.identity()).collect();
    let mut inspector = Inspector { catalog, params, own_functions: Vec::new(), findings: Findings::default() };
    inspector.visit(body)?;
    Ok(inspector.findings)
}

struct Inspector<'a> {
    catalog: &'a Catalog,
    params: Vec<usize>,
    own_functions: Vec<String>,
    findings: Findings,
}

impl Inspector<'_> {
    fn visit(&mut self, cursor: Cursor) -> Result<(), SkipReason> {
        let children = cursor.children();
        let is_on_param = || children.first().is_some_and(|&first| self.is_in_param(first));
        match (cursor.kind(), cursor.prefix(), cursor.infix()) {
            (_, Some(Prefix::Step { .. }), _) | (_, _, Some(Infix::Assign | Infix::Update(_))) if is_on_param() => {
                return Err(SkipReason::AssignsParameter);
            }
            (_, Some(Prefix::AddressOf), _) if is_on_param() => return Err(SkipReason::AddressOfParameter),
            (CursorKind::AsmStmt, ..)
                if children.iter().any(|&it| it.kind() != CursorKind::UnexposedExpr && self.is_in_param(it)) =>
            {
                return Err(SkipReason::AssignsParameter);
            }
            (CursorKind::CStyleCastExpr, ..) => children.last().into_iter().for_each(|&it| self.note_float(cursor, it)),
            (CursorKind::CallExpr, ..) => children.iter().skip(1).for_each(|&it| self.note_float(it, it)),
            (CursorKind::CompoundLiteralExpr, ..) => self.findings.has_compound_literal = true,
            (CursorKind::FunctionDecl, ..) => self.own_functions.push(cursor.spelling()),
            (CursorKind::DeclRefExpr, ..)
                if cursor.referenced().is_some_and(|it| it.kind() == CursorKind::FunctionDecl) =>
            {
                self.check_declared(cursor.spelling())?;
            }
            _ => {}
        }
        children.into_iter().try_for_each(|child| self.visit(child))
    }

    fn param_index(&self, cursor: Cursor) -> Option<usize> {
        let identity = named(cursor)?.identity();
        self.params.iter().position(|&param| param == identity)
    }

    /// Whether it is a parameter, or a member of one that is a struct.
    fn is_in_param(&self, cursor: Cursor) -> bool {
        let base = (bare(cursor).kind() == CursorKind::MemberRefExpr).then(|| operands(bare(cursor)).pop()).flatten();
        match base {
            Some(base) => base.ty().referent().is_none() && self.is_in_param(base),
            None => self.param_index(cursor).is_some(),
        }
    }

    fn note_float(&mut self, converted: Cursor, operand: Cursor) {
        if matches!(converted.ty().canonical().kind(), TypeKind::Float | TypeKind::Double | TypeKind::LongDouble) {
            self.findings.floats.extend(self.param_index(operand));
        }
    }

    fn check_declared(&self, name: String) -> Result<(), SkipReason> {
        let is_builtin = BUILTIN_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
        let is_declared = is_builtin || self.catalog.function(&name).is_some() || self.own_functions.contains(&name);
        if is_declared { Ok(()) } else { Err(SkipReason::Undeclared(name)) }
    }
}
