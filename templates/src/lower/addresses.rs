//! Words that give the address of a variable or a function.

use forthbind_importer::model::{Item, ItemId, ItemKind, RoutineForm, Type};

use super::{Lowered, Lowerer};
use crate::tree::{Code, Crossing, Definition, Drafting, Effect, Token};

/// The symbol at which C has the function: an inline one may have a copy in a library.
pub fn function_symbol(item: &Item) -> Option<&str> {
    match &item.kind {
        ItemKind::Function(function) => Some(&function.symbol),
        _ => item.attributes.out_of_line.as_deref(),
    }
}

/// Whether a host that makes `&f` when it meets it could not know the answer from the word `f`.
pub fn needs_own_address_word(item: &Item) -> bool {
    function_symbol(item).is_some() && (item.attributes.is_weak || !matches!(item.kind, ItemKind::Function(_)))
}

impl Lowerer<'_> {
    pub(super) fn symbol_address(&mut self, name: &str, effect: Effect, item: &Item, symbol: &str) -> Lowered {
        let crossing = Crossing::Address { symbol: symbol.to_owned(), is_weak: item.attributes.is_weak };
        self.import(name, effect, crossing).map(drop)
    }

    /// Defines `name ( -- fnptr )` for a function or an inline function. A macro has no address, and gets nothing.
    pub(super) fn function_address(&mut self, id: ItemId, name: &str) -> Lowered {
        let (item, effect) = (self.module.item(id), Effect::default().giving(&Type::FunctionPointer));
        match (function_symbol(item), &item.kind) {
            (Some(symbol), _) => self.symbol_address(name, effect, item, symbol)?,
            (None, ItemKind::Routine(routine)) if routine.form == RoutineForm::InlineFunction => {
                let body = self.callback_to(id, &routine.signature)?;
                self.draft.add(Definition::colon(name, effect, body));
            }
            _ => {}
        }
        Ok(())
    }

    /// `( -- addr )`, for code that takes the address of an item.
    pub(super) fn address_in_code(&mut self, id: ItemId) -> Lowered<Code> {
        let item = self.module.item(id);
        match (function_symbol(item), &item.kind) {
            (Some(symbol), _) => {
                let (name, effect) =
                    (format!("address-of[{}]", self.stem(&item.name)), Effect::on_cells(&[], &["addr"]));
                Ok(code![Token::Defined(
                    self.hoist(name, |this, name| this.symbol_address(name, effect, item, symbol))?
                )])
            }
            (None, ItemKind::Routine(routine)) => self.callback_to(id, &routine.signature),
            // Objects may point at each other, so this one may be still to come.
            (None, ItemKind::Data(_)) => Ok(code![self.callee_word(id, &[])?]),
            _ => Ok(code![Token::defined(self.stem_of(id)?)]),
        }
    }
}
