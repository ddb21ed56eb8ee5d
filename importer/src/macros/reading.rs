//! Reads a probe that clang has accepted.

use super::inspect::inspect;
use super::plan::Plan;
use super::tokens;
use crate::clang::{Cursor, CursorKind, Prefix};
use crate::lower::{self, LastingLiterals, Syntax, bare, operands};
use crate::model::*;
use crate::types::TypeReader;

/// What a probe has shown.
pub enum Reading {
    Word(Box<Word>),
    /// The macro's word is to be another use of it. Its other words stay.
    Replaced {
        by: Box<Plan>,
        variants: Vec<Plan>,
    },
    /// This use of the macro has no word.
    Wordless {
        variants: Vec<Plan>,
    },
}

pub struct Word {
    pub kind: ItemKind,
    pub needs: Vec<ItemId>,
    pub assumed: Vec<String>,
    /// Whether it gives a function that C would call by the macro's name.
    pub gives_function: bool,
    /// The same word with better types, if clang accepts those.
    pub refined: Option<Plan>,
    /// The macro's other words, unless it is refined.
    pub variants: Vec<Plan>,
}

pub fn read<'u>(
    types: &mut TypeReader<'_, 'u>,
    plan: &Plan,
    function: Cursor<'u>,
    calls_through: bool,
) -> Result<Reading, SkipReason> {
    let params = function.arguments();
    let block = function.children().pop().filter(|it| it.kind() == CursorKind::CompoundStmt);
    let syntax = syntax_of(block.ok_or(SkipReason::NotCode("a fragment"))?)?;
    let (Syntax::Value(root) | Syntax::Statements(root)) = syntax;
    let findings = inspect(types.catalog, plan, &params, root)?;
    let signature = signature(types, plan, &params, syntax)?;
    if let Access::Literal(c_type) = &plan.usage.access
        && !matches!(signature.result, Type::Record(_))
    {
        return Ok(Reading::Replaced { by: plan.filling(c_type).into(), variants: Vec::new() });
    }

    let mut variants = plan.accessors(root, &signature);
    let is_fetch = plan.usage.subject == Subject::Member && plan.usage.access == Access::Value;
    if is_fetch && (!signature.result.is_scalar() || root.ty().is_array()) {
        return Ok(Reading::Wordless { variants });
    }
    let is_function = plan.form == RoutineForm::ObjectMacro && signature.result == Type::FunctionPointer;
    let may_escape = findings.has_compound_literal
        && signature.result == Type::Pointer
        && !matches!(plan.usage.access, Access::Fill(_));
    let mut assumed = plan.assumptions(&findings.conversions);
    let kind = match whole_literal(root).filter(|_| may_escape) {
        Some(literal) => {
            let data = lower::literal_data(types, literal).ok_or_else(SkipReason::points_into_frame)?;
            if !literal.ty().is_const() {
                // `(char[64]){0}` is room to write in, and each use needs its own.
                if data.bytes.iter().all(|&byte| byte == 0) && data.addresses().next().is_none() {
                    return Err(SkipReason::points_into_frame());
                }
                assumed.push("nothing writes to it: C makes a new one at each use, but this word does not".into());
            }
            if plan.form == RoutineForm::ObjectMacro && bare(root).ty().is_array() {
                ItemKind::Data(data)
            } else {
                routine(types, plan, &params, signature, syntax, LastingLiterals::All)?
            }
        }
        None if may_escape => routine(types, plan, &params, signature, syntax, LastingLiterals::Const)?,
        None => routine(types, plan, &params, signature, syntax, LastingLiterals::None)?,
    };
    // A constant such as `SIG_IGN` stands for no function that could be called.
    let is_routine = matches!(kind, ItemKind::Routine(_));
    let gives_function = is_function && is_routine && types.catalog.target.has_calls();
    if gives_function && calls_through {
        return Ok(Reading::Replaced { by: plan.called(types, root)?.into(), variants });
    }
    variants.extend(plan.on_floats(&findings.conversions));
    variants.retain(|_| is_routine);
    let mut needs = Vec::new();
    params.iter().chain([&root]).for_each(|cursor| types.add_needs(cursor.ty(), &mut needs));
    let refined = plan.refined(&findings.conversions);
    Ok(Reading::Word(Word { kind, needs, assumed, gives_function, refined, variants }.into()))
}

fn routine<'u>(
    types: &mut TypeReader<'_, 'u>,
    plan: &Plan,
    params: &[Cursor<'u>],
    signature: Signature,
    syntax: Syntax<'u>,
    literals: LastingLiterals,
) -> Result<ItemKind, SkipReason> {
    let is_list = || plan.usage.access == Access::Value && tokens::is_list(&plan.expansion);
    let mut routine = match lower::macro_body(types, plan.form, params, signature, syntax, literals)? {
        ItemKind::Constant(_) if is_list() => return Err(SkipReason::NotCode("a list")),
        ItemKind::Routine(routine) => Routine { needs_rest: plan.needs_rest, ..routine },
        kind => return Ok(kind),
    };
    match &mut routine.code {
        // `a, b` is meant as two arguments or members, unless `a` is there for its effect.
        Code::Tree(body) if matches!(body.statements[..], [Stmt::Return(Some(_))]) && is_list() => {
            return Err(SkipReason::NotCode("a list"));
        }
        Code::Tree(body) if plan.usage.access == Access::Call => check_for_null(body, &plan.usage.macro_name),
        // The shim's function would give back an address in its own frame.
        Code::Shim(_) if literals != LastingLiterals::None => return Err(SkipReason::points_into_frame()),
        _ => {}
    }
    Ok(ItemKind::Routine(routine))
}

/// Has the call that the body ends with refuse a null pointer by name.
fn check_for_null(body: &mut Body, name: &str) {
    let value = match body.statements.last_mut() {
        Some(Stmt::Expr(value) | Stmt::Return(Some(value))) => value,
        _ => return,
    };
    if let ExprKind::Call(call) = &mut value.kind {
        call.pointer_name = Some(name.into());
    }
}

/// The compound literal that a value is, or is the address of.
fn whole_literal(value: Cursor) -> Option<Cursor> {
    let value = bare(value);
    match (value.kind(), value.prefix()) {
        (CursorKind::CompoundLiteralExpr, _) => Some(value),
        (CursorKind::CStyleCastExpr, _) | (_, Some(Prefix::AddressOf)) => whole_literal(operands(value).pop()?),
        _ => None,
    }
}

fn syntax_of(block: Cursor) -> Result<Syntax, SkipReason> {
    let mut statements = block.children();
    statements.retain(|statement| statement.kind() != CursorKind::NullStmt);
    match statements[..] {
        [] => Err(SkipReason::Empty),
        [only] if only.is_expression() => Ok(Syntax::Value(only)),
        _ if statements.iter().any(|it| it.kind() == CursorKind::DeclStmt) => Err(SkipReason::NotCode("a declaration")),
        _ => Ok(Syntax::Statements(block)),
    }
}

fn signature<'u>(
    types: &mut TypeReader<'_, 'u>,
    plan: &Plan,
    cursors: &[Cursor<'u>],
    syntax: Syntax<'u>,
) -> Result<Signature, SkipReason> {
    let mut params = Vec::new();
    for (cursor, planned) in cursors.iter().zip(&plan.params) {
        let mut param = types.param(cursor.ty(), planned.name.clone())?;
        param.c_type = planned.c_type.clone().unwrap_or(param.c_type);
        params.push(param);
    }
    let result = match syntax {
        Syntax::Statements(_) => Param::new("", Type::Void, "void"),
        Syntax::Value(value) => {
            let ty = types.value_type(value.ty());
            let result = types.param(value.ty().canonical(), String::new())?;
            Param { c_type: types.plain_spelling(value.ty(), &ty).replace("const ", ""), ..result }
        }
    };
    Ok(Signature::new(params, result, plan.has_rest))
}
