//! Settles what can be bound, now that every declaration's own fate is known.

use crate::catalog::Catalog;
use crate::limits::NAME_LENGTH;
use crate::model::*;

pub const TOO_LONG: SkipReason = SkipReason::Limit("the length of a name");

pub fn drop_unfit_names(catalog: &mut Catalog) {
    for id in catalog.ids() {
        let members = catalog[id].members().iter().enumerate();
        let lost: Vec<_> = members.filter_map(|(index, it)| Some(((id, index), unfitness(&it.name.c)?))).collect();
        catalog.lost_members.extend(lost);
        let draft = &mut catalog[id];
        let unfit = draft.type_names().into_iter().chain([&*draft.name]).find_map(unfitness);
        if let Some(reason) = unfit {
            draft.outcome = Err(reason);
        }
    }
}

fn unfitness(name: &str) -> Option<SkipReason> {
    if name.len() > NAME_LENGTH {
        return Some(TOO_LONG);
    }
    let is_number = name.strip_prefix('$').is_some_and(|rest| rest.chars().all(|digit| digit.is_ascii_hexdigit()));
    is_number.then_some(SkipReason::BadName("is a number in Forth"))
}

/// A routine whose code uses what cannot be bound needs the shim too, and is skipped if there is none.
/// Where there is a shim, it also takes loops and switches, which compiled C runs faster than most Forths do.
pub fn settle_routines(catalog: &mut Catalog, shim: bool) {
    let mut settler = Settler { is_visited: Vec::new(), has_changed: true, catalog, shim };
    // Routines that call each other learn only in the next round that one of them has fallen.
    while std::mem::take(&mut settler.has_changed) {
        settler.is_visited = vec![false; settler.catalog.drafts.len()];
        settler.catalog.ids().for_each(|id| settler.settle(id));
    }
}

/// Whether C can write each of its types.
fn is_spelled(signature: &Signature) -> bool {
    !signature.result_c_type.is_empty() && signature.params.iter().all(|it| !it.c_type.is_empty())
}

struct Settler<'a> {
    catalog: &'a mut Catalog,
    is_visited: Vec<bool>,
    has_changed: bool,
    shim: bool,
}

impl Settler<'_> {
    fn settle(&mut self, id: ItemId) {
        if std::mem::replace(&mut self.is_visited[id.0], true) {
            return;
        }
        let callees = self.catalog[id].body().map(Body::callees).unwrap_or_default();
        callees.into_iter().for_each(|callee| self.settle(callee));
        // The shim has a copy of its own of a static variable, so all the code that uses one must go there.
        if self.shim && self.is_state(id) {
            self.catalog[id].outcome = Err(SkipReason::NeedsShim("a static variable".into()));
        }
        if let Ok(ItemKind::Data(data)) = &self.catalog[id].outcome
            && let Some(reason) = self.obstacle(&data.fill)
        {
            let is_foreign = reason == SkipReason::ForeignTarget;
            let unbound = SkipReason::NoSymbol("it holds the address of something that is skipped");
            self.catalog[id].outcome = Err(if is_foreign { reason } else { unbound });
            self.has_changed = true;
        }
        if let Ok(ItemKind::Routine(routine)) = &self.catalog[id].outcome {
            let obstacle = match &routine.code {
                Code::Shim(reason) => Some(reason.clone()),
                Code::Tree(body) if self.can_shim(&routine.signature) && body.has_loop_or_switch() => {
                    Some(SkipReason::NeedsShim("a loop or a switch".into()))
                }
                // So has a library that holds the same function.
                Code::Tree(body)
                    if self.may_be_in_library(id) && body.callees().into_iter().any(|it| self.is_state(it)) =>
                {
                    Some(SkipReason::NeedsShim("a static variable".into()))
                }
                Code::Tree(body) => self.obstacle(body),
            };
            if let Some(reason) = obstacle {
                self.do_without_tree(id, Routine { code: Code::Shim(reason.clone()), ..routine.clone() }, reason);
                self.has_changed |= self.catalog[id].outcome.is_err();
            }
        }
    }

    fn may_be_in_library(&self, id: ItemId) -> bool {
        self.catalog[id].attributes.out_of_line.as_ref().is_some_and(|symbol| !self.catalog.libraries_lack(symbol))
    }

    fn is_state(&self, id: ItemId) -> bool {
        matches!(self.catalog[id].outcome, Ok(ItemKind::Data(Data { is_state: true, .. })))
    }

    fn can_shim(&self, signature: &Signature) -> bool {
        self.shim && self.catalog.target.has_calls() && is_spelled(signature)
    }

    fn obstacle(&self, body: &Body) -> Option<SkipReason> {
        let mut obstacle = None;
        body.visit(&mut |node| obstacle = obstacle.take().or_else(|| self.obstacle_in(node)));
        obstacle
    }

    fn obstacle_in(&self, node: &Expr) -> Option<SkipReason> {
        let is_routine = |id: ItemId| matches!(self.catalog[id].outcome, Ok(ItemKind::Routine(_)));
        let id = node.callee();
        let is_native = reaches_memory(node) || id.is_some_and(|id| !is_routine(id));
        if is_native && !self.catalog.target.has_calls() {
            return Some(SkipReason::ForeignTarget);
        }
        if let ExprKind::Call(call) = &node.kind
            && let Callee::Pointer(_, signature) = &call.callee
            && signature.convention == Convention::Other
        {
            return Some(SkipReason::CallingConvention);
        }
        let draft = &self.catalog[id?];
        let is_unbound = draft.outcome.is_err() || draft.signature().is_some_and(|it| it.opaque_type().is_some());
        // Its address would be that of a callback with C's own convention.
        let is_foreign = draft.signature().is_some_and(|it| it.convention == Convention::Other);
        let is_unbound = is_unbound || (is_foreign && matches!(node.kind, ExprKind::SymbolAddress(_)));
        is_unbound.then(|| SkipReason::NeedsShim(format!("its use of {}", draft.name)))
    }

    fn do_without_tree(&mut self, id: ItemId, shimmed: Routine, reason: SkipReason) {
        let (has_calls, can_shim) = (self.catalog.target.has_calls(), self.can_shim(&shimmed.signature));
        let may_be_in_library = self.may_be_in_library(id);
        let draft = &mut self.catalog[id];
        draft.outcome = match (draft.attributes.out_of_line.clone(), reason) {
            _ if can_shim => Ok(ItemKind::Routine(shimmed)),
            (Some(symbol), reason) => {
                let doubt = format!("some library has it, though none of those named does. Otherwise {reason}");
                draft.assumed.extend((!may_be_in_library).then_some(doubt));
                draft.kind = DeclarationKind::Function;
                Ok(ItemKind::Function(Function { symbol, signature: shimmed.signature }))
            }
            _ if !has_calls => Err(SkipReason::ForeignTarget),
            _ if !is_spelled(&shimmed.signature) => Err(SkipReason::UnsupportedType("struct with no name".into())),

            (_, reason) => Err(reason),
        };
    }
}

/// Whether it is more than arithmetic, which includes that on addresses.
fn reaches_memory(node: &Expr) -> bool {
    use ExprKind::*;
    match &node.kind {
        Load(place) | Store(place, _) if !matches!(place, Place::Local(_)) => true,
        String(_) | LocalAddress(_) | SymbolAddress(_) | Copy { .. } | Clear { .. } | Errno | SetErrno(_) => true,
        Call(call) if matches!(call.callee, Callee::Pointer(..)) => true,
        _ => matches!(node.ty, Type::Record(_)),
    }
}
