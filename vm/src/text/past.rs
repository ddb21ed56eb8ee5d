//! Reading a definition later than its place in the source, with the words and the settings that there were then.

use super::compiler;
use super::recognition::{self, Saved};
use crate::dictionary::ListId;
use crate::ir::WordId;
use crate::runtime::Machine;
use crate::throw::Outcome;
use std::mem::replace;

/// What decides how a name is read.
#[derive(Clone)]
pub struct Past {
    pub order: Vec<ListId>,
    pub exact_case: bool,
    pub recognizers: Saved,
}

impl Past {
    /// As things are now.
    pub fn of(machine: &Machine) -> Outcome<Self> {
        let (order, exact_case) = (machine.dictionary.order.clone(), machine.dictionary.exact_case);
        Ok(Self { order, exact_case, recognizers: recognition::save_recognizers(machine)? })
    }

    /// Runs `work` in decimal, outside any definition, and with only the words before `horizon`.
    pub fn visit<T>(
        &self,
        machine: &mut Machine,
        horizon: WordId,
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        let (present, registers) = (Self::of(machine)?, machine.registers());
        let (state, base) = (registers.state.replace(0), registers.base.replace(10));
        let (horizon, latest) = (replace(&mut machine.dictionary.horizon, horizon), machine.dictionary.latest);
        let outcome = self.apply(machine).and_then(|()| compiler::apart(machine, work));
        (machine.dictionary.horizon, machine.dictionary.latest) = (horizon, latest);
        registers.state.set(state);
        registers.base.set(base);
        present.apply(machine).and(outcome)
    }

    fn apply(&self, machine: &mut Machine) -> Outcome<()> {
        machine.dictionary.order.clone_from(&self.order);
        machine.dictionary.exact_case = self.exact_case;
        recognition::restore_recognizers(machine, &self.recognizers)
    }
}
