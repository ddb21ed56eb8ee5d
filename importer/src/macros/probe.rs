//! Wraps each macro in a function, and reads what clang makes of it.

use std::fmt::Write;

use super::inspect::inspect;
use super::plan::{Plan, placeholder};
use super::prober::Prober;
use super::tokens;
use crate::catalog::Catalog;
use crate::clang::{Cursor, CursorKind};
use crate::lower::{self, REST, Syntax};
use crate::model::*;
use crate::types::TypeReader;
use crate::{Error, text};

const PROBE: &str = "forthbind_probe_";

pub struct Probe {
    pub draft: ItemId,
    pub plan: Plan,
    has_new_floats: bool,
}

impl Probe {
    pub fn new(draft: ItemId, plan: Plan) -> Self {
        Self { draft, plan, has_new_floats: false }
    }

    fn typed_params(&self) -> usize {
        self.plan.params.iter().filter(|param| param.c_type.is_some()).count()
    }
}

/// Gives each probe's draft its outcome. Those that turn out to take floats are probed once more.
pub fn run(prober: &Prober, catalog: &mut Catalog, mut probes: Vec<Probe>) -> Result<(), Error> {
    while !probes.is_empty() {
        let round = prober.run(&source(&probes))?;
        let mut functions = vec![None; probes.len()];
        for function in round.unit.cursors().into_iter().filter(|it| it.kind() == CursorKind::FunctionDecl) {
            if let Some(index) = function.spelling().strip_prefix(PROBE).and_then(|it| it.parse::<usize>().ok()) {
                functions[index] = Some(function);
            }
        }
        let (mut types, mut again) = (TypeReader::new(catalog, None), Vec::new());
        for (index, (mut probe, function)) in probes.into_iter().zip(functions).enumerate() {
            // An error in an earlier probe has thrown clang's parser off.
            if function.is_none() && index > 0 {
                again.push(probe);
                continue;
            }
            let typed = probe.typed_params();
            types.catalog[probe.draft].outcome = match (round.errors.get(&index), function) {
                // A parameter that is also used as an integer stays a cell.
                (Some(_), _) if probe.has_new_floats => continue,
                (None, Some(function)) => read(&mut types, &mut probe, function),
                (message, _) => {
                    Err(explain(types.catalog, &probe.plan, message.map_or("clang gave up", String::as_str)))
                }
            };
            if probe.typed_params() > typed {
                again.push(Probe { has_new_floats: true, ..probe });
            }
        }
        probes = again;
    }
    Ok(())
}

/// One line a probe.
fn source(probes: &[Probe]) -> String {
    let mut text = format!("static int {REST}; ");
    for (index, Probe { plan, .. }) in probes.iter().enumerate() {
        let declare = |(index, c_type): (usize, Option<&str>)| {
            format!("__typeof__({}) {}", c_type.unwrap_or("__INT64_TYPE__"), placeholder(index))
        };
        let params: Vec<_> = plan.params.iter().map(|param| param.c_type.as_deref()).enumerate().map(declare).collect();
        let invocation: String = plan.invocation().iter().map(|token| &*token.text).collect();
        let _ = writeln!(text, "void {PROBE}{index}({}) {{ {invocation}; }}", params.join(", "));
    }
    text
}

fn read<'u>(types: &mut TypeReader<'_, 'u>, probe: &mut Probe, function: Cursor<'u>) -> Result<ItemKind, SkipReason> {
    let (plan, params) = (&mut probe.plan, function.arguments());
    let block = function.children().pop().filter(|it| it.kind() == CursorKind::CompoundStmt);
    let syntax = syntax_of(block.ok_or(SkipReason::NotCode("a fragment"))?)?;
    let (Syntax::Value(root) | Syntax::Statements(root)) = syntax;
    let findings = inspect(types.catalog, &params, root)?;
    for index in findings.floats {
        plan.params[index].c_type.get_or_insert_with(|| "double".into());
    }
    let signature = signature(types, plan, &params, syntax)?;
    if findings.has_compound_literal && signature.result == Type::Pointer {
        return Err(SkipReason::DependsOnCaller("its result may point into the caller's frame".into()));
    }
    let mut needs = Vec::new();
    params.iter().chain([&root]).for_each(|cursor| types.add_needs(cursor.ty(), &mut needs));
    types.catalog[probe.draft].needs = needs;
    match lower::macro_body(types, plan.form, &params, signature, syntax)? {
        ItemKind::Constant(_) if tokens::is_list(&plan.expansion) => Err(SkipReason::NotCode("a list")),
        ItemKind::Routine(Routine { code: Code::Tree(body), .. }) if is_list_of_values(plan, &body) => {
            Err(SkipReason::NotCode("a list"))
        }
        ItemKind::Routine(routine) => Ok(ItemKind::Routine(Routine { needs_rest: plan.needs_rest, ..routine })),
        kind => Ok(kind),
    }
}

/// `a, b` is meant as two arguments or members, unless `a` is there for its effect.
fn is_list_of_values(plan: &Plan, body: &Body) -> bool {
    matches!(body.statements[..], [Stmt::Return(Some(_))]) && tokens::is_list(&plan.expansion)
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

/// The reason for clang's first error in a probe.
fn explain(catalog: &Catalog, plan: &Plan, message: &str) -> SkipReason {
    let mut message = text::one_line(message.split(" at /").next().unwrap_or_default(), 200);
    for (index, param) in plan.params.iter().enumerate() {
        message = message.replace(&placeholder(index), &param.name);
    }
    let quoted = |marker: &str| Some(message.split_once(marker)?.1.split('\'').next()?.to_owned());
    let unknown = quoted("undeclared identifier '").or_else(|| quoted("unknown type name '"));
    let uses = || tokens::uses(&plan.expansion);
    let is_about_syntax = message.starts_with("expected");
    if plan.is_typed {
        SkipReason::Invalid(message)
    } else if uses().any(|found| found.looks_like_type()) {
        SkipReason::TakesType
    } else if uses().any(|found| found.as_argument() == Some(("__builtin_offsetof", 1))) {
        SkipReason::TakesMember
    } else if let Some(name) = unknown.or_else(|| tokens::undeclared_callee(&plan.expansion, catalog)) {
        SkipReason::Undeclared(name)
    } else if message.starts_with("must use") && plan.expansion.len() == 1 {
        SkipReason::NotCode("a type")
    } else if message.contains("statement not in") || message.contains("undeclared label") {
        SkipReason::DependsOnCaller("it jumps".into())
    } else if is_about_syntax {
        SkipReason::NotCode("a fragment")
    } else if let Some(doubt) = &plan.doubt {
        SkipReason::NeedsTypes(doubt.clone())
    } else if plan.params.iter().any(|param| param.c_type.is_none()) && !message.contains("incomplete") {
        SkipReason::NeedsTypes(message)
    } else {
        SkipReason::Invalid(message)
    }
}
