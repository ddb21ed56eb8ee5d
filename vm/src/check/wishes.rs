//! What a word needs of an argument, beyond its being there.
//!
//! A wish of C's travels outwards: a word that hands its own input to such a parameter has the same wish.

use super::analyst::Analyst;
use super::finding::{Severity, counted};
use super::formats;
use super::summary::Ending;
use super::values::Value;
use crate::ffi::Signature;
use crate::ir::{DATA, Effect, FLOATS, WordId};
use crate::throw::shown;
use forthbind_common::attributes::{Attributes, FormatStyle};
use forthbind_common::signature::{Scalar, Slot};

/// Each names the word that has it first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Wish {
    FunctionPointer(WordId),
    /// An xt with this effect, for this maker of callbacks.
    Callback(WordId, Effect),
    /// A format that asks for these letters.
    Format(WordId, FormatStyle, String),
    Sentinel(WordId),
    NotNull(WordId),
    /// The number of the items below.
    Count(WordId),
}

impl Wish {
    pub fn callback(maker: WordId, signature: &Signature) -> Self {
        let (takes, gives) = (signature.argument_items(), signature.result_items());
        Self::Callback(maker, Effect { takes: [takes.0, takes.1, 0], gives: [gives.0, gives.1, 0] })
    }

    /// The wishes of a C function that takes so many `cells`, each with how many lie above its own.
    pub fn of_call(word: WordId, signature: &Signature, attributes: &Attributes, cells: u32) -> Vec<(u32, Self)> {
        let params = &signature.declared.params;
        let depth_of = |index: usize| {
            params.get(index).filter(|param| param.items() == (1, 0))?;
            Some(cells - params[..=index].iter().map(|param| param.items().0).sum::<u32>())
        };
        let is_pointer = |&index: &usize| params[index] == Slot::Scalar(Scalar::FunctionPointer);
        let mut wishes: Vec<_> =
            (0..params.len()).filter(is_pointer).map(|at| (at, Self::FunctionPointer(word))).collect();
        wishes.extend(attributes.nonnull.iter().map(|number| (number.wrapping_sub(1), Self::NotNull(word))));
        if let Some(fixed) = signature.declared.fixed {
            let letter = |param: &Slot| if param.items().1 > 0 { 'r' } else { 'n' };
            let letters: String = params[fixed..].iter().map(letter).collect();
            let format = attributes.format.map(|(style, at)| (at.wrapping_sub(1), Self::Format(word, style, letters)));
            // With no extra arguments, a list may end at once, in the last of the fixed ones.
            let sentinel = attributes.sentinel.and_then(|following| params.len().checked_sub(following + 1));
            wishes.extend(format.into_iter().chain(sentinel.map(|index| (index, Self::Sentinel(word)))));
        }
        wishes.into_iter().filter_map(|(index, wish)| Some((depth_of(index)?, wish))).collect()
    }
}

impl Analyst<'_> {
    /// Why `value` is wrong for `wish`, if it is known to be. `callee` is the word that the source names.
    pub fn disappointment(&mut self, wish: &Wish, value: Value, callee: WordId) -> Option<(Severity, String)> {
        let message = match (wish, value) {
            (&Wish::FunctionPointer(_), Value::Xt(word)) => format!(
                "{} needs a C function pointer, and gets the xt of {}: pass it through the maker of its type, \
                 such as >T or >callback(n--i)",
                self.name(callee),
                self.name(word)
            ),
            (&Wish::Callback(maker, effect), Value::Xt(word)) => self.misfit(word, effect, &self.name(maker))?,
            (Wish::Format(_, style, letters), Value::Text { address, length, .. }) => {
                let format = self.machine.bytes(address, length).ok()?;
                let format = format.split(|&byte| byte == 0).next()?;
                let wanted = formats::letters_for(*style, format).filter(|wanted| wanted != letters)?;
                let instance = |letters: &str| {
                    if letters.is_empty() { "no more arguments".into() } else { format!("({letters})") }
                };
                let (format, callee) = (shown(format), self.name(callee));
                format!(
                    "the format \"{format}\" asks for {}, and {callee} passes {}",
                    instance(&wanted),
                    instance(letters)
                )
            }
            (Wish::Sentinel(_), Value::Text { .. } | Value::Xt(_) | Value::Number(..=-1 | 1..)) => format!(
                "the arguments of {} must end in a null pointer: pass 0 as one more, with one more n",
                self.name(callee)
            ),
            (&Wish::Count(taker), Value::Text { .. } | Value::Xt(_)) => {
                format!("{} needs a count after the items that it takes, and gets an address", self.name(taker))
            }
            (&Wish::NotNull(function), Value::Number(0)) => {
                let message = format!("{} gets 0 where its header forbids a null pointer", self.name(function));
                return Some((Severity::Warning, message));
            }
            _ => return None,
        };
        Some((Severity::Error, message))
    }

    /// Why `word` cannot be the callback that `wanter` makes, if it cannot.
    pub fn misfit(&mut self, word: WordId, wanted: Effect, wanter: &str) -> Option<String> {
        let summary = self.summary(word);
        let own = summary.effect.filter(|_| summary.ending == Ending::Returns && summary.varying == 0)?;
        let fits = |stack: usize| {
            own.takes[stack] <= wanted.takes[stack]
                && own.gives[stack] + wanted.takes[stack] == wanted.gives[stack] + own.takes[stack]
        };
        if fits(DATA) && fits(FLOATS) {
            return None;
        }
        let told = |effect: Effect| {
            let [takes, gives] = [effect.takes, effect.gives].map(|counts| counted([counts[DATA], counts[FLOATS]]));
            format!("takes {takes} and leaves {gives}")
        };
        Some(format!("{} {}, but {wanter} needs a word that {}", self.name(word), told(own), told(wanted)))
    }
}
