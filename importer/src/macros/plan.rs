//! Decides how a macro is to be probed: with how many parameters, and of which types.

use rustc_hash::FxHashMap;

use super::expand::{Expanded, expand};
use super::table::{MacroTable, Role, Token};
use super::tokens::{self, Use};
use crate::catalog::{Catalog, Ordinary};
use crate::lower::REST;
use crate::model::*;

/// More fixed parameters than any variadic function has.
const MOST_EXTRAS: usize = 32;

pub struct Plan {
    pub name: String,
    pub form: RoutineForm,
    pub params: Vec<PlannedParam>,
    /// Whether it passes further arguments on to a variadic function.
    pub has_rest: bool,
    pub expansion: Vec<Token>,
    /// Whether it is no valid C without any of those, as `f(x, __VA_ARGS__)` is not.
    pub needs_rest: bool,
    /// Whether `--macro` gave the types.
    pub is_typed: bool,
    /// Why a parameter could not be given the type that it evidently needs.
    pub doubt: Option<String>,
}

pub struct PlannedParam {
    pub name: String,
    /// None for a signed cell.
    pub c_type: Option<String>,
}

pub fn placeholder(index: usize) -> String {
    format!("forthbind_{index}_")
}

impl Plan {
    /// The tokens of a use of the macro.
    pub fn invocation(&self) -> Vec<Token> {
        let mut tokens = vec![Token::plain(&self.name)];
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
    pub fn expand(&self, name: &str, types: Option<&[String]>) -> Expanded<Plan> {
        let mut plan = Plan {
            name: name.into(),
            form: RoutineForm::ObjectMacro,
            params: Vec::new(),
            has_rest: false,
            needs_rest: false,
            expansion: Vec::new(),
            is_typed: types.is_some(),
            doubt: None,
        };
        plan.expansion = expand(self.table, plan.invocation())?;
        let is_named_function = |token: &Token| !token.is(name) && self.catalog.function(&token.text).is_some();
        let definition = match &plan.expansion[..] {
            [only] if only.role == Role::Plain && !is_named_function(only) => self.table.get(&only.text),
            _ => None,
        };
        let Some(definition) = definition else { return Ok(plan) };
        plan.form = RoutineForm::FunctionMacro;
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
        plan.expansion = expand(self.table, plan.invocation())?;
        Ok(plan)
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

    fn callee_of(&self, found: &Use) -> Option<(&Signature, usize)> {
        let (name, position) = found.as_argument()?;
        Some((self.catalog[self.catalog.function(name)?].signature()?, position))
    }

    /// Types the parameters whose use shows that they are no plain cells.
    pub fn infer(&self, plan: &mut Plan) -> Expanded<()> {
        let uses: Vec<_> = tokens::uses(&plan.expansion).collect();
        for (index, param) in plan.params.iter_mut().enumerate().filter(|(_, param)| param.c_type.is_none()) {
            let own = || uses.iter().filter(|found| found.role == Role::Argument(index));
            if own().any(Use::is_measured) {
                return Err(SkipReason::MeasuresParameter);
            }
            if own().next().is_some() && own().all(Use::is_in_typeof) {
                return Err(SkipReason::TakesType);
            }
            let members: Vec<_> = own().filter_map(Use::member).collect();
            // Of several records, the one that the macro casts the same parameter to.
            let mut casts = own().filter_map(|it| self.record_named(it.cast_pointee()?));
            let cast = casts.find(|&record| self.has_members(record, &members));
            match cast.map_or_else(|| self.records_with(&members), |record| vec![record])[..] {
                _ if members.is_empty() => param.c_type = own().find_map(|found| self.type_passed_as(found)),
                [only] => param.c_type = Some(format!("{} *", self.catalog.records[only.0].c_type)),
                [] => plan.doubt = Some(format!("no record has the members of {}", param.name)),
                _ => plan.doubt = Some(format!("several records have the members of {}", param.name)),
            }
        }
        Ok(())
    }

    fn record_named(&self, name: &str) -> Option<RecordId> {
        let &Ordinary::Typedef(id) = self.catalog.ordinary.get(name)? else { return None };
        if let Ok(ItemKind::Record(record)) = self.catalog[id].outcome { Some(record) } else { None }
    }

    fn owners_of(&self, member: &str) -> &[RecordId] {
        self.owners.get(member).map_or(&[], Vec::as_slice)
    }

    fn has_members(&self, record: RecordId, members: &[&str]) -> bool {
        let is_named = self.catalog.named_records.get(&self.catalog.records[record.0].c_type) == Some(&record);
        is_named && members.iter().all(|member| self.owners_of(member).binary_search(&record).is_ok())
    }

    /// At most two of them, which is enough to tell one from many.
    fn records_with(&self, members: &[&str]) -> Vec<RecordId> {
        let fewest = members.iter().map(|member| self.owners_of(member)).min_by_key(|owners| owners.len());
        fewest.unwrap_or_default().iter().copied().filter(|&record| self.has_members(record, members)).take(2).collect()
    }

    /// The type of a parameter that it is passed to, where a cell would be refused. Floats are found later.
    fn type_passed_as(&self, found: &Use) -> Option<String> {
        let (name, _) = found.as_argument()?;
        if name
            .strip_prefix("__builtin_")
            .is_some_and(|it| it.starts_with("is") || ["signbit", "fpclassify"].contains(&it))
        {
            return Some("double".into());
        }
        let (callee, position) = self.callee_of(found)?;
        callee
            .params
            .get(position)
            .filter(|param| matches!(param.ty, Type::Record(_)))
            .map(|param| param.c_type.clone())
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
