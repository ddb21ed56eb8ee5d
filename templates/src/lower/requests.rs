//! The words that `--variadic`, `--callback` and `--address` ask for.

use forthbind_common::signature::{Scalar, Signature};
use forthbind_importer::model::{Code, DeclarationKind, Item, ItemId, ItemKind, Module, Position, RoutineForm};

use super::Lowerer;
use super::calls::instance_suffix;
use crate::error::Error;
use crate::options::RenderOptions;
use crate::report::Skip;
use crate::tree::Drafting;

const USUAL_CELLS: &[Scalar] = &[Scalar::Cell; 8];
/// The types that the name of an instance may have, and those of a callback maker.
const VARIADIC_TYPES: &[Scalar] = &[Scalar::Cell, Scalar::Double];
const CALLBACK_TYPES: &[Scalar] = &[Scalar::Cell, Scalar::Int, Scalar::UnsignedInt, Scalar::Double, Scalar::Float];

pub struct Requests {
    /// Each a function and its extra arguments.
    instances: Vec<(ItemId, Vec<Scalar>)>,
    callbacks: Vec<Signature>,
    /// Each a function and the name of its address.
    addresses: Vec<(ItemId, String)>,
}

pub fn parse(module: &Module, options: &RenderOptions) -> Result<Requests, Error> {
    let instance =
        |text: &String| parse_instance(module, text).map_err(|problem| Error::Variadic { text: text.clone(), problem });
    let callback = |text: &String| {
        let problem = "write TYPES--RESULT, such as nn--i, with the letters n (a cell or pointer), i (int), \
                       u (unsigned), r (double) and f (float), and at most one result";
        parse_callback(text).ok_or_else(|| Error::Callback { text: text.clone(), problem: problem.to_owned() })
    };
    let address = |text: &String| {
        let found = parse_address(module, text).map_err(|problem| Error::Address { text: text.clone(), problem })?;
        Ok((found, format!("&{text}")))
    };
    Ok(Requests {
        addresses: options.addresses.iter().map(address).collect::<Result<_, _>>()?,
        instances: options.variadics.iter().map(instance).collect::<Result<_, _>>()?,
        callbacks: options.callbacks.iter().map(callback).collect::<Result<_, _>>()?,
    })
}

/// None for what is no function, macro or inline function.
pub fn is_variadic(item: &Item) -> Option<bool> {
    match &item.kind {
        ItemKind::Function(function) => Some(function.signature.variadic),
        ItemKind::Routine(routine) => Some(routine.signature.variadic),
        _ => None,
    }
}

fn parse_instance(module: &Module, text: &str) -> Result<(ItemId, Vec<Scalar>), String> {
    let (name, extra) = text
        .strip_suffix(')')
        .and_then(|rest| rest.split_once('('))
        .and_then(|(name, letters)| Some((name, variadic_scalars(letters)?)))
        .ok_or("write NAME(TYPES), such as printf(nr), with n for each further cell and r for each further float")?;
    let id = find_callable(module, name)?;
    let is_variadic = is_variadic(module.item(id)) == Some(true);
    is_variadic.then_some((id, extra)).ok_or(format!("{name} takes no variable arguments; call it by its bare name"))
}

fn parse_address(module: &Module, name: &str) -> Result<ItemId, String> {
    let id = find_callable(module, name)?;
    match &module.item(id).kind {
        ItemKind::Routine(routine) if routine.form != RoutineForm::InlineFunction => {
            Err(format!("{name} is a macro, which has no address; make a callback of its word"))
        }
        _ => Ok(id),
    }
}

fn find_callable(module: &Module, name: &str) -> Result<ItemId, String> {
    let is_named =
        |item: &Item| item.name.c == name || item.name.forth == name || item.name.marked.as_deref() == Some(name);
    let found = module.items.iter().position(|item| is_named(item) && is_variadic(item).is_some());
    found.map(ItemId).ok_or_else(|| match module.skipped.iter().find(|skipped| skipped.name == name) {
        Some(skipped) => format!("{name} is skipped: {}", skipped.reason),
        None => format!("the bindings have no function {name}; name its header, or check --allow, --block and --from"),
    })
}

/// The types that the letters in an instance's name stand for.
pub fn variadic_scalars(letters: &str) -> Option<Vec<Scalar>> {
    let scalar = |letter| Scalar::from_letter(letter).filter(|scalar| VARIADIC_TYPES.contains(scalar));
    letters.bytes().map(scalar).collect::<Option<Vec<_>>>().filter(|scalars| !scalars.is_empty())
}

fn parse_callback(text: &str) -> Option<Signature> {
    let signature = Signature::parse(text.as_bytes()).ok()?;
    let is_allowed = signature.slots().all(|slot| slot.scalar().is_some_and(|it| CALLBACK_TYPES.contains(&it)));
    // The maker's name repeats the text, so another spelling of it would not be found.
    (is_allowed && signature.fixed.is_none() && signature.to_string() == text).then_some(signature)
}

fn maker_name(signature: &Signature) -> String {
    format!(">callback({signature})")
}

impl Lowerer<'_> {
    /// The variadic routines of which a host that makes instances can make none, and so is given the usual ones.
    fn lacking_instances(&self) -> Vec<ItemId> {
        let lacks = |&id: &ItemId| {
            let ItemKind::Routine(routine) = &self.module.item(id).kind else { return false };
            routine.signature.variadic
                && !matches!(&routine.code, Code::Tree(body) if self.can_make_instances(body))
                && self.stem_of(id).is_ok()
        };
        (0..self.module.items.len()).map(ItemId).filter(|_| self.makes_instances()).filter(lacks).collect()
    }

    pub(super) fn requests(&mut self, requests: &Requests) {
        let lacking = self.lacking_instances();
        if !lacking.is_empty() || !requests.instances.is_empty() || !requests.callbacks.is_empty() {
            self.draft.start_section("Variadic instances and callback makers");
        }
        let usual =
            lacking.into_iter().flat_map(|id| (1..=USUAL_CELLS.len()).map(move |count| (id, &USUAL_CELLS[..count])));
        for (id, extra) in usual.chain(requests.instances.iter().map(|(id, extra)| (*id, &extra[..]))) {
            if let Err(reason) = self.callee_word(id, extra) {
                let item = self.module.item(id);
                self.skip(item, format!("{}{}", item.name.c, instance_suffix(extra)), reason);
            }
        }
        for signature in &requests.callbacks {
            self.requested_maker(maker_name(signature), signature.clone());
        }
        if !requests.addresses.is_empty() {
            self.draft.start_section("Addresses of functions");
        }
        for (id, name) in &requests.addresses {
            // Both as it was asked for, and after the word's own name.
            let own = format!("&{}", self.stem(&self.module.item(*id).name));
            for name in [&own, name] {
                if !self.draft.program.definitions().any(|word| word.name == *name) {
                    self.or_skip(*id, name, |this| this.function_address(*id, name));
                }
            }
        }
    }

    /// The words that the options ask for.
    pub(super) fn requested_names(&self, requests: &Requests) -> Vec<String> {
        let instances = requests.instances.iter().flat_map(|(id, extra)| {
            self.abilities.stems(&self.module.item(*id).name).map(|stem| format!("{stem}{}", instance_suffix(extra)))
        });
        let addresses = requests.addresses.iter().map(|(_, name)| name.clone());
        instances.chain(requests.callbacks.iter().map(maker_name)).chain(addresses).collect()
    }

    pub(super) fn requested_maker(&mut self, name: String, signature: Signature) {
        if let Err(reason) = self.hoist(name.clone(), |this, name| this.callback_maker(name, signature).map(drop)) {
            self.rendered.skipped.push(Skip::new(name, DeclarationKind::Callback, Position::default(), reason));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_callback_signature_is_checked() {
        for good in ["--", "nn--", "niurf--f"] {
            assert_eq!(parse_callback(good).unwrap().to_string(), good);
        }
        for bad in ["", "nn", "n--ii", "x--", "n---", "n --i", "n--é", "N--", "n.--"] {
            assert_eq!(parse_callback(bad), None, "{bad}");
        }
    }
}
