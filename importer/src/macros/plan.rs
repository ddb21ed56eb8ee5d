//! Decides how a macro is to be probed: with how many parameters, and of which types.

use rustc_hash::FxHashMap;

use super::expand::{Expanded, expand, rests_on_guess};
use super::prototype::Given;
use super::table::{MacroTable, Role, Token};
use super::tokens::{self, Use};
use crate::catalog::Catalog;
use crate::lower::REST;
use crate::model::*;

/// More fixed parameters than any variadic function has.
const MOST_EXTRAS: usize = 32;

#[derive(Clone)]
pub struct Plan {
    pub usage: Usage,
    pub form: RoutineForm,
    pub params: Vec<PlannedParam>,
    /// Whether it passes further arguments on to a variadic function.
    pub has_rest: bool,
    pub expansion: Vec<Token>,
    /// Whether that is sure to be clang's too. If not, it may guide a probe, but not take the place of one.
    pub is_expansion_sure: bool,
    /// Whether it is no valid C without any of those, as `f(x, __VA_ARGS__)` is not.
    pub needs_rest: bool,
    /// Whether `--macro` gave the types.
    pub is_typed: bool,
    /// Why a parameter could not be given the type that it evidently needs.
    pub doubt: Option<String>,
    /// What was taken for granted in giving the parameters their types.
    pub assumed: Vec<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PlannedParam {
    pub name: String,
    /// None for a signed cell.
    pub c_type: Option<String>,
}

pub fn placeholder(index: usize) -> String {
    format!("forthbind_{index}_")
}

impl Plan {
    /// For the value of a macro without parameters, which is not yet expanded.
    pub fn new(name: &str) -> Self {
        let (subject, access) = (Subject::Object, Access::Value);
        Self {
            usage: Usage { macro_name: name.into(), subject, access, is_variant: false, site: None },
            form: RoutineForm::ObjectMacro,
            params: Vec::new(),
            has_rest: false,
            needs_rest: false,
            expansion: Vec::new(),
            is_expansion_sure: true,
            is_typed: false,
            doubt: None,
            assumed: Vec::new(),
        }
    }

    /// Whether the macro may be taken for the name or the number that it expands to.
    pub fn is_plain_text(&self) -> bool {
        self.form == RoutineForm::ObjectMacro && self.is_expansion_sure
    }

    /// The same plan with its expansion, if that was dropped.
    pub fn expanded_again(self, table: &MacroTable) -> Self {
        Self { expansion: expand(table, self.invocation()).expect("it has been expanded before"), ..self }
    }

    /// The tokens of a use of the macro.
    fn invocation(&self) -> Vec<Token> {
        let mut tokens = vec![Token::plain(&self.usage.macro_name)];
        if self.form == RoutineForm::FunctionMacro {
            let named =
                (0..self.params.len()).map(|it| Token { text: placeholder(it).into(), role: Role::Argument(it) });
            let arguments = named.chain(self.has_rest.then(|| Token { text: REST.into(), role: Role::Rest }));
            tokens.extend(arguments.flat_map(|argument| [Token::plain(","), argument]).skip(1));
            tokens.insert(1, Token::plain("("));
            tokens.push(Token::plain(")"));
        }
        tokens
    }
}

/// The named records that have each member.
pub type Owners = FxHashMap<String, Vec<RecordId>>;

pub fn owners(catalog: &Catalog) -> Owners {
    let mut owners = Owners::default();
    for (index, record) in catalog.records.iter().enumerate() {
        for field in &record.fields {
            owners.entry(field.path.clone()).or_default().push(RecordId(index));
        }
    }
    owners
}

pub struct Planner<'a, 'u> {
    pub table: &'a MacroTable<'u>,
    pub catalog: &'a Catalog,
    pub owners: &'a Owners,
}

impl Planner<'_, '_> {
    /// Expands a macro. One that only names a function-like macro takes that one's parameters.
    pub fn expand(&self, name: &str, given: Given) -> Expanded<Plan> {
        let Given { types, result } = given;
        let mut plan = Plan { is_typed: types.is_some() || result.is_some(), ..Plan::new(name) };
        plan.usage.access = result.map_or(Access::Value, |c_type| Access::Literal(c_type.into()));
        self.expand_use(&mut plan)?;
        let is_named_function = |token: &Token| !token.is(name) && self.catalog.function(&token.text).is_some();
        let definition = match &plan.expansion[..] {
            [only] if only.role == Role::Plain && !is_named_function(only) => self.table.get(&only.text),
            _ => None,
        };
        let Some(definition) = definition else { return Ok(plan) };
        (plan.form, plan.usage.subject) = (RoutineForm::FunctionMacro, Subject::Function);
        plan.params =
            definition.named_params().iter().map(|it| PlannedParam { name: it.clone(), c_type: None }).collect();
        if let Some(types) = types {
            let (wanted, given) = (plan.params.len(), types.len());
            if given < wanted || (given > wanted && !definition.is_variadic) {
                return Err(SkipReason::Invalid(format!("it has {wanted} parameters, and {given} types are given")));
            }
            plan.params.resize_with(given, || PlannedParam { name: "x".into(), c_type: None });
            plan.params.iter_mut().zip(types).for_each(|(param, ty)| param.c_type = Some(ty.clone()));
        }
        plan.has_rest = definition.is_variadic;
        if plan.has_rest {
            self.fit_rest(&mut plan)?;
        }
        self.expand_use(&mut plan)?;
        Ok(plan)
    }

    fn expand_use(&self, plan: &mut Plan) -> Expanded<()> {
        plan.expansion = expand(self.table, plan.invocation())?;
        plan.is_expansion_sure = !rests_on_guess(self.table, || plan.invocation());
        Ok(())
    }

    /// Adds parameters until the macro's variable arguments are exactly those of the function that it calls.
    fn fit_rest(&self, plan: &mut Plan) -> Expanded<()> {
        for _ in 0..MOST_EXTRAS {
            let expansion = match expand(self.table, plan.invocation()) {
                Err(SkipReason::Invalid(_)) => None,
                other => Some(other?),
            };
            let name = match expansion.as_deref().map(|expansion| self.rest_position(expansion)) {
                None => "x",
                Some(RestPosition::Fixed(param)) => &param.name,
                Some(RestPosition::Variable) => {
                    return self.check_passed_on(plan, expansion.as_deref().unwrap_or_default());
                }
                Some(RestPosition::Elsewhere) if !plan.is_typed => {
                    tokens::check(expansion.as_deref().unwrap_or_default(), self.catalog)?;
                    break;
                }
                Some(RestPosition::Unwanted | RestPosition::Elsewhere) => {
                    plan.has_rest = false;
                    return Ok(());
                }
            };
            plan.params.push(PlannedParam { name: name.into(), c_type: None });
        }
        Err(SkipReason::VariableArguments)
    }

    /// One translation serves every instance, so nothing else in the macro may depend on how many arguments it has.
    fn check_passed_on(&self, plan: &mut Plan, with_one: &[Token]) -> Expanded<()> {
        let mut invocation = plan.invocation();
        let last = invocation.len() - 2;
        invocation.splice(last..last, [invocation[last].clone(), Token::plain(",")]);
        let with_two = expand(self.table, invocation).unwrap_or_default();
        plan.has_rest = false;
        let bare = expand(self.table, plan.invocation())?;
        let others = |tokens: &[Token]| -> Vec<_> {
            tokens.iter().filter(|it| it.role != Role::Rest && !it.is(",")).map(|it| it.text.clone()).collect()
        };
        let mut uses = tokens::uses(with_one).filter(|found| found.role == Role::Rest);
        plan.has_rest = [&bare, &with_two].iter().all(|it| others(it) == others(with_one))
            && uses.all(|found| self.callee_of(&found).is_some());
        plan.needs_rest = plan.has_rest && bare.windows(2).any(|it| it[0].is(",") && (it[1].is(")") || it[1].is(",")));
        if plan.has_rest || plan.is_typed { Ok(()) } else { Err(SkipReason::VariableArguments) }
    }

    fn rest_position(&self, expansion: &[Token]) -> RestPosition<'_> {
        let mut uses = tokens::uses(expansion).filter(|found| found.role == Role::Rest).peekable();
        if uses.peek().is_none() {
            return RestPosition::Unwanted;
        }
        match uses.find_map(|found| self.callee_of(&found)) {
            Some((callee, position)) if position < callee.params.len() => RestPosition::Fixed(&callee.params[position]),
            Some((callee, _)) if callee.variadic => RestPosition::Variable,
            Some(_) => RestPosition::Unwanted,
            None => RestPosition::Elsewhere,
        }
    }

    pub fn callee_of(&self, found: &Use) -> Option<(&Signature, usize)> {
        let (name, position) = found.as_argument()?;
        Some((self.catalog[self.catalog.function(name)?].signature()?, position))
    }
}

/// Where a macro's variable arguments land.
enum RestPosition<'a> {
    /// On this fixed parameter of a function.
    Fixed(&'a Param),
    /// Among a function's variable arguments.
    Variable,
    /// Nowhere, or past the last parameter of a function that takes no more.
    Unwanted,
    Elsewhere,
}
