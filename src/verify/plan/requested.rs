//! The words that options ask for, or that code needs: variadic instances, functions' addresses and callback makers.

use std::collections::HashSet;

use forthbind_common::signature::{self, Scalar, Slot};
use forthbind_importer::model::{FloatKind, ItemId, ItemKind, Param, Signature, Type};
use forthbind_templates::tree::{Crossing, Definition, Effect, Form, Origin, StackKind};

use super::Plan;
use crate::verify::check::{Check, Kind, Macros, Statement};
use crate::verify::stand_ins::spelling;

impl Plan<'_> {
    /// Goes through the words that no item has accounted for. One of a kind that is not known here counts as not run.
    pub fn remaining_words(&mut self) {
        let definitions = self.program.definitions();
        // A forward reference is tried with the words that use it.
        for name in definitions.filter(|it| !matches!(it.form, Form::Deferred | Form::Resolution)).map(|it| &*it.name) {
            let Some(word) = self.unplanned.remove(name).filter(|word| word.effect.is_some()) else { continue };
            let check = match (word.origin, word.crossing.as_deref()) {
                _ if word.form == Form::Enumeration => continue,
                (Some(Origin::Item(id)), _) if self.only_throws(id) => continue,
                (Some(Origin::Item(id)), _) => self.word_of_item(id, word),
                (Some(Origin::Field(..)), _) => None,
                (None, Some(Crossing::Callback(called))) => {
                    let Some(signature) = of_scalars(called).filter(|_| self.module.target.is_host) else { continue };
                    self.callback_maker(&signature)
                }
                // A helper, which is tried with the words that use it.
                (None, _) => continue,
            };
            self.add_word(name.to_owned(), "", check.as_ref());
        }
    }

    /// Where the host makes an instance of any variadic word when it meets the name, one instance stands for all.
    pub fn words_made_on_the_spot(&mut self) {
        if !self.dialect.abilities().makes_instances || self.stand_ins.is_none() {
            return;
        }
        let defined: HashSet<_> = self.program.definitions().map(|word| word.name.as_str()).collect();
        let extras = [Type::CELL, Type::Float(FloatKind::Double), Type::CELL];
        for word in self.program.definitions() {
            let Some(Origin::Item(id)) = word.origin else { continue };
            let item = self.module.item(id);
            if word.name != self.dialect.abilities().stem(&item.name) {
                continue;
            }
            let hands_on = || word.body.tokens().any(|token| token.host_word() == Some("[VARARGS]"));
            let instance = || Some(format!("{}(nrn)", word.name)).filter(|name| !defined.contains(name.as_str()));
            let check = match &item.kind {
                ItemKind::Function(function) if function.signature.variadic => self.function(item, function, &extras),
                ItemKind::Routine(routine) if routine.signature.variadic && hands_on() => {
                    self.routine(id, routine, &extras)
                }
                _ => None,
            };
            if let Some((check, name)) = check.and_then(|check| Some((check, instance()?))) {
                self.add_word(name, "", Some(&check));
            }
        }
    }

    /// Whether it reaches into C, though the target is another machine.
    fn only_throws(&self, id: ItemId) -> bool {
        let kind = &self.module.item(id).kind;
        !self.module.target.is_host
            && matches!(kind, ItemKind::Function(_) | ItemKind::Variable(_) | ItemKind::FunctionType(_))
    }

    fn word_of_item(&mut self, id: ItemId, word: &Definition) -> Option<Check> {
        let (item, effect) = (self.module.item(id), word.effect.as_ref()?);
        match (&item.kind, word.crossing.as_deref()) {
            (ItemKind::Function(function), Some(Crossing::Address { .. })) => {
                self.stand_ins.as_mut()?.function(function);
                Some(Check::new(Kind::Address, "{}", Statement::fact(item.name.c.clone(), Macros::All)))
            }
            (ItemKind::Function(function), _) => self.function(item, function, &extras(&function.signature, effect)?),
            // With a crossing, it calls compiled code in the shim.
            (ItemKind::Routine(routine), None) => self.routine(id, routine, &extras(&routine.signature, effect)?),
            _ => None,
        }
    }
}

/// The types of the extra arguments, if this is the effect of a variadic instance.
fn extras(signature: &Signature, effect: &Effect) -> Option<Vec<Type>> {
    let buffers = usize::from(matches!(signature.result, Type::Record(_)));
    let items = effect.before.get(signature.params.len()..effect.before.len().checked_sub(buffers)?)?;
    let ty = |kind| if kind == StackKind::Float { Type::Float(FloatKind::Double) } else { Type::CELL };
    (signature.variadic && !items.is_empty()).then(|| items.iter().map(|item| ty(item.kind)).collect())
}

/// The C signature that the manual gives to the letters of `--callback`.
fn of_scalars(called: &signature::Signature) -> Option<Signature> {
    let param = |slot: &Slot| {
        let ty = match slot.scalar()? {
            Scalar::Cell => Type::CELL,
            Scalar::Int => Type::INT,
            Scalar::UnsignedInt => Type::Int { size: 4, signed: false },
            Scalar::Double => Type::Float(FloatKind::Double),
            Scalar::Float => Type::Float(FloatKind::Single),
            _ => return None,
        };
        Some(Param::new("", ty.clone(), spelling(&ty, "")))
    };
    let result = called.result.as_ref().map_or(Some(Param::new("", Type::Void, "void")), param)?;
    Some(Signature::new(called.params.iter().map(param).collect::<Option<_>>()?, result, false))
}
