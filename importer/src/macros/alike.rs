//! Finds macros that are so alike that one probe serves them all.
//!
//! A library of classes defines the same few macros for each, and probing them would be most of an import:
//!
//! ```text
//! GTK_WINDOW(obj)   (GtkWindow *) g_type_check_instance_cast((GTypeInstance *) obj, gtk_window_get_type())
//! GTK_LABEL(obj)    (GtkLabel *)  g_type_check_instance_cast((GTypeInstance *) obj, gtk_label_get_type())
//!                    ╰ the pointee                                                   ╰ a getter
//! ```
//!
//! Expansions may differ in only two things, neither of which can change what clang makes of the rest:
//!
//! - a *getter*: a library's function that takes nothing and gives an integer of the same type;
//! - the *pointee*: the struct that the whole value is cast to point to, so that nothing looks at the struct.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::{Plan, PlannedParam};
use super::reading::{Reading, Word};
use super::table::Token;
use super::tokens;
use crate::catalog::{Catalog, Ordinary};
use crate::model::*;
use crate::text::is_identifier;

/// What a macro has of its own.
#[derive(Default)]
pub struct Particulars {
    /// Each once, in the order of their calls.
    getters: Vec<ItemId>,
    /// With the struct's draft.
    pointee: Option<(ItemId, Arc<Pointee>)>,
}

/// What macros have in common if they are alike.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    subject: Subject,
    params: Vec<PlannedParam>,
    parts: Vec<Part>,
    /// The type that each getter gives, and the drafts which that mentions.
    getter_types: Vec<(String, Vec<ItemId>)>,
}

#[derive(PartialEq, Eq, Hash)]
enum Part {
    Text(Rc<str>),
    /// By its place among the getters.
    Getter(usize),
    Pointee,
}

/// The number of the first probe of each shape.
#[derive(Default)]
pub struct Likenesses(FxHashMap<Shape, usize>);

impl Likenesses {
    /// Tells which earlier probe is like that of `plan`. If none is, this one is to have `number`.
    pub fn note(&mut self, catalog: &Catalog, plan: &Plan, number: usize) -> (Option<usize>, Particulars) {
        let Some((shape, particulars)) = dissect(catalog, plan) else { return (None, Particulars::default()) };
        let first = *self.0.entry(shape).or_insert(number);
        ((first != number).then_some(first), particulars)
    }
}

/// None for a macro that must have a probe of its own.
fn dissect(catalog: &Catalog, plan: &Plan) -> Option<(Shape, Particulars)> {
    let Usage { subject, access: Access::Value, is_variant: false, site: None, .. } = plan.usage else { return None };
    let expansion = tokens::without_parentheses(&plan.expansion);
    // The expander spells the strings that `#` makes only roughly, and an attribute's name may be a function's too.
    let is_unclear = |token: &Token| token.text.ends_with('"') || token.text.starts_with("__attribute");
    let is_ordinary = !plan.has_rest && !plan.is_typed && plan.assumed.is_empty();
    if !is_ordinary || !plan.is_expansion_sure || plan.expansion.iter().any(is_unclear) {
        return None;
    }
    let mut parts: Vec<_> = plan.expansion.iter().map(|token| Part::Text(Rc::clone(&token.text))).collect();
    let start = (plan.expansion.len() - expansion.len()) / 2;
    let pointee = pointee_of(catalog, expansion);
    if pointee.is_some() {
        parts[start + 1] = Part::Pointee;
    }
    let mut getters = Vec::new();
    for (index, part) in parts.iter_mut().enumerate() {
        let Some(getter) = getter_at(catalog, &plan.expansion, index) else { continue };
        if !getters.contains(&getter) {
            getters.push(getter);
        }
        *part = Part::Getter(getters.iter().position(|&known| known == getter)?);
    }
    // Such a name may be that of a local variable.
    let is_left = |name: &str| parts.iter().any(|part| matches!(part, Part::Text(text) if **text == *name));
    if getters.iter().any(|&getter| is_left(&catalog[getter].name)) {
        return None;
    }
    let type_of = |&id: &ItemId| Some((catalog[id].signature()?.result_c_type.clone(), catalog[id].needs.clone()));
    let getter_types = getters.iter().map(type_of).collect::<Option<_>>()?;
    Some((Shape { subject, params: plan.params.clone(), parts, getter_types }, Particulars { getters, pointee }))
}

/// The `T` of `(T *) operand`.
fn pointee_of(catalog: &Catalog, expansion: &[Token]) -> Option<(ItemId, Arc<Pointee>)> {
    let [open, name, star, close, operand @ ..] = expansion else { return None };
    let has_no_operator = || tokens::outermost(operand).all(|token| token.is(")") || is_identifier(&token.text));
    if !(open.is("(") && star.is("*") && close.is(")") && has_no_operator()) {
        return None;
    }
    let &Ordinary::Typedef(id) = catalog.ordinary.get(&*name.text)? else { return None };
    let is_sound = matches!(catalog[id].outcome, Ok(_) | Err(SkipReason::Incomplete));
    Some((id, Arc::clone(catalog.record_typedefs.get(&*name.text).filter(|_| is_sound)?)))
}

/// The getter that is called by the token at `index`.
fn getter_at(catalog: &Catalog, expansion: &[Token], index: usize) -> Option<ItemId> {
    let (before, [name, open, close, ..]) = expansion.split_at(index) else { return None };
    // After these, a name is that of a member or a tag, or is being declared.
    let changes_meaning = |token: &Token| token.is(".") || token.is("->") || is_identifier(&token.text);
    // clang may know what a function with a reserved name does.
    if !open.is("(") || !close.is(")") || name.text.starts_with('_') || before.last().is_some_and(changes_meaning) {
        return None;
    }
    let id = catalog.function(&name.text)?;
    let Ok(ItemKind::Function(Function { signature, .. })) = &catalog[id].outcome else { return None };
    let is_plain = !catalog[id].attributes.is_restricted && signature.convention == Convention::C;
    let takes_nothing = signature.params.is_empty() && !signature.variadic;
    (is_plain && takes_nothing && matches!(signature.result, Type::Int { .. })).then_some(id)
}

impl Particulars {
    /// What this macro's probe would show, if that of a like one with the `other` particulars has shown `reading`.
    ///
    /// None unless that is one word and no more.
    pub fn reading_from(&self, reading: &Reading, other: &Self) -> Option<Reading> {
        let Reading::Word(word) = reading else { return None };
        let Word { kind, needs, assumed, gives_function, refined: None, variants } = &**word else { return None };
        if !variants.is_empty() {
            return None;
        }
        let mut kind = kind.clone();
        match &mut kind {
            ItemKind::Constant(_) => {}
            ItemKind::Routine(Routine { signature, code: Code::Tree(body), .. }) => {
                body.visit_mut(&mut |node| self.call_own_getter(node, other));
                if let Some((_, pointee)) = &self.pointee {
                    signature.result_pointee = Some(Arc::clone(pointee));
                }
            }
            _ => return None,
        }
        let mut needs = needs.clone();
        if let Some(((own, _), (others, _))) = self.pointee.as_ref().zip(other.pointee.as_ref()) {
            // The result's needs follow those of the parameters.
            *needs.last_mut().filter(|last| *last == others)? = *own;
        }
        let (assumed, gives_function) = (assumed.clone(), *gives_function);
        Some(Reading::Word(Word { kind, needs, assumed, gives_function, refined: None, variants: Vec::new() }.into()))
    }

    fn call_own_getter(&self, node: &mut Expr, other: &Self) {
        if let ExprKind::Call(call) = &mut node.kind
            && let Callee::Item(callee) = &mut call.callee
            && let Some(place) = other.getters.iter().position(|getter| getter == callee)
        {
            *callee = self.getters[place];
        }
    }
}
