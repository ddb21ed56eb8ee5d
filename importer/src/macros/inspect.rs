//! Looks through a probe for what the macro does to its parameters and its caller.

use super::conversions::Conversions;
use super::plan::Plan;
use crate::catalog::Catalog;
use crate::clang::{Cursor, CursorKind, Infix, Prefix};
use crate::lower::{bare, named, operands};
use crate::model::SkipReason;

const BUILTIN_PREFIXES: [&str; 4] = ["__builtin_", "__sync_", "__atomic_", "__c11_"];

pub struct Findings {
    pub conversions: Conversions,
    pub has_compound_literal: bool,
}

pub fn inspect(catalog: &Catalog, plan: &Plan, params: &[Cursor], body: Cursor) -> Result<Findings, SkipReason> {
    let params: Vec<_> = params.iter().map(|param| param.identity()).collect();
    let cells = params.iter().zip(&plan.params).map(|(&identity, param)| param.c_type.is_none().then_some(identity));
    let findings = Findings { conversions: Conversions::new(cells.collect()), has_compound_literal: false };
    let mut inspector = Inspector { catalog, params, own_functions: Vec::new(), findings };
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
        self.findings.conversions.note(cursor, &children);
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

    fn check_declared(&self, name: String) -> Result<(), SkipReason> {
        let is_builtin = BUILTIN_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
        let is_declared = is_builtin || self.catalog.function(&name).is_some() || self.own_functions.contains(&name);
        if is_declared { Ok(()) } else { Err(SkipReason::Undeclared(name)) }
    }
}
