//! Calls and callbacks in the forms that VFX is documented to take.
//!
//! An import gets a private name in brackets. The word with C's name wraps it, to extend the result, to keep
//! `errno` and to throw if the symbol is missing, none of which VFX promises.

use forthbind_common::signature::{Scalar, Signature, Slot};
use forthbind_importer::model::SkipReason;

use super::{MOST_LOCALS, NAME};
use crate::hosts::shared;
use crate::report::Outcome;
use crate::text::{LINE_WIDTH, fingerprint};
use crate::tree::phrases::{to_bool, wrap};
use crate::tree::{Code, Crossing, Definition, Draft, Drafting, Effect, Form, Helper, StackItem, StackKind, Token};

const MOST_ARGUMENTS: usize = 32;

pub fn import(draft: &mut Draft, word: Definition) -> Result<Outcome, SkipReason> {
    let name = &word.name;
    let (body, outcome) = match word.crossing.as_deref().expect("an import has a crossing") {
        Crossing::Function { symbol, signature } => match obstacle(signature) {
            None => (declare_function(draft, name, symbol, signature)?, Outcome::Written),
            Some(obstacle) => {
                let thunk = Token::Defined(thunk_word(draft, signature, obstacle)?);
                (code![declare_address(draft, name, symbol, false), thunk], Outcome::Shimmed)
            }
        },
        Crossing::Address { symbol, is_weak } => (declare_address(draft, name, symbol, *is_weak), Outcome::Written),
        Crossing::Pointer(signature) => (code![Token::Defined(pointer_word(draft, signature)?)], Outcome::Shimmed),
        Crossing::Callback(signature) => (callback_maker(draft, signature)?, Outcome::Written),
    };
    let body = code![draft.is_cross.then(|| code!["fb-need-target"]), body];
    draft.add(Definition { form: Form::Colon, body, ..word });
    Ok(outcome)
}

pub fn pointer_word(draft: &mut Draft, signature: &Signature) -> Result<String, SkipReason> {
    thunk_word(draft, signature, "call through a pointer")
}

/// What in `signature` `EXTERN:` has no way to say.
fn obstacle(signature: &Signature) -> Option<&'static str> {
    let of_slot = |slot: &Slot| match slot.scalar() {
        None => Some("pass a struct by value"),
        Some(Scalar::LongDouble) => Some("pass a long double"),
        Some(Scalar::Wide) => Some("pass a 128-bit integer"),
        Some(scalar) => scalar.is_complex().then_some("pass a complex number"),
    };
    // Cells reach a variadic function as they reach any other; floats need a count in a register.
    let has_variadic_float = signature.fixed.is_some() && !signature.params.iter().all(is_cell);
    let convention = signature.is_microsoft.then_some("call with Microsoft's convention");
    convention
        .or(signature.slots().find_map(of_slot))
        .or(has_variadic_float.then_some("pass a float to a variadic function"))
}

fn is_cell(slot: &Slot) -> bool {
    slot.scalar().is_some_and(Scalar::is_one_cell)
}

/// Extends a cell that came from C.
fn extension(slot: &Slot) -> Code {
    use Scalar::*;
    match slot.scalar() {
        Some(signed @ (Int | Short | SignedChar)) => wrap(signed.size(), true),
        Some(unsigned @ (UnsignedInt | UnsignedShort | UnsignedChar | Bool)) => wrap(unsigned.size(), false),
        _ => Code::default(),
    }
}

/// Prepares a cell for C, which expects small integers to be extended already.
fn narrowing(slot: &Slot) -> Code {
    match slot.scalar() {
        Some(Scalar::Bool) => to_bool(),
        Some(scalar) if scalar.size() < 4 => extension(slot),
        _ => Code::default(),
    }
}

/// Applies each of `conversions` to a cell, the last to the top one.
fn convert_cells(conversions: impl Iterator<Item = Code>) -> Result<Code, SkipReason> {
    let mut needed = conversions.skip_while(Code::is_empty);
    let deepest = needed.next();
    let above: Vec<Code> = needed.collect();
    if above.len() > MOST_LOCALS {
        return Err(SkipReason::TooManyConversions(MOST_LOCALS));
    }
    let locals: Vec<Code> = (1..=above.len()).map(|number| code![Token::Local(format!("x{number}'"))]).collect();
    let mut code = code![(!locals.is_empty()).then(|| shared::standard_locals(locals.clone(), Vec::new())), deepest];
    locals.into_iter().zip(above).for_each(|(local, conversion)| code.add(code![local, conversion]));
    Ok(code)
}

/// Declares an import under a private name, which `EXTERN:` needs on one line with the symbol.
fn declare(draft: &mut Draft, name: &str, symbol: &str, crossing: Crossing) -> Token {
    let fits = name.len() + symbol.len() + 34 <= LINE_WIDTH;
    let alias = if fits { ["(", name, ")"].concat() } else { format!("({})", &fingerprint(name)[..12]) };
    draft.add(Definition::import(&alias, None, crossing));
    Token::Defined(alias)
}

/// Declares the function, and gives the code that calls it.
fn declare_function(draft: &mut Draft, name: &str, symbol: &str, signature: &Signature) -> Result<Code, SkipReason> {
    if signature.params.len() > MOST_ARGUMENTS {
        return Err(SkipReason::TooManyArguments { declarer: "VFX's EXTERN:", most: MOST_ARGUMENTS });
    }
    let arguments = convert_cells(signature.params.iter().filter(|slot| is_cell(slot)).map(narrowing))?;
    let alias =
        declare(draft, name, symbol, Crossing::Function { symbol: symbol.into(), signature: signature.clone() });
    Ok(code![arguments, phrase!["[extern]", alias], signature.result.as_ref().map(extension)])
}

/// Declares the symbol, and gives the code for its address.
fn declare_address(draft: &mut Draft, name: &str, symbol: &str, is_weak: bool) -> Code {
    let alias = declare(draft, name, symbol, Crossing::Address { symbol: symbol.into(), is_weak });
    code![phrase![if is_weak { "[weak]" } else { "[symbol]" }, alias]]
}

/// `( args last -- result )`
fn effect_of_any_call(last: &'static str) -> Effect {
    let before = vec![StackItem::new("args", StackKind::Several), StackItem::new(last, StackKind::Cell)];
    Effect { before, after: vec![StackItem::new("result", StackKind::Several)] }
}

/// A word `( args fnptr -- result )` that has the shim make a call of this signature.
fn thunk_word(draft: &mut Draft, signature: &Signature, task: &'static str) -> Result<String, SkipReason> {
    if !draft.has_shim {
        return Err(SkipReason::HostNeedsShim { host: NAME, task });
    }
    let spelled = signature.to_string();
    let key = if spelled.len() <= 32 { spelled } else { fingerprint(&spelled) };
    draft.hoist(format!("call-pointer[{key}]"), |draft, name| {
        let (thunk, plain) = crate::shim::thunk(signature);
        let call = declare_function(draft, name, &thunk.name, &plain)?;
        let place = Helper::WideResult;
        let body = match signature.result.as_ref().and_then(Slot::scalar) {
            Some(Scalar::Wide) => code![place, call, place, "@", place, "CELL+ @"],
            Some(scalar) if scalar.is_complex() => code![place, call, place, "x@ BITS>F", place, "CELL+ x@ BITS>F"],
            _ => call,
        };
        draft.add(Definition::colon(name, effect_of_any_call("fnptr"), body));
        draft.shim.add_thunk(thunk);
        Ok(())
    })
}

/// The body of a word `( xt -- fnptr )`.
fn callback_maker(draft: &mut Draft, signature: &Signature) -> Result<Code, SkipReason> {
    if signature.is_microsoft {
        return Err(SkipReason::CallingConvention);
    }
    if !signature.slots().all(is_cell) {
        return Err(SkipReason::CallbackTypes { host: NAME });
    }
    // Pointers and cells are alike here, so one word gets one entry point whichever maker asks.
    let mut on_cells = signature.clone();
    for slot in on_cells.params.iter_mut().chain(&mut on_cells.result) {
        if matches!(slot.scalar(), Some(Scalar::Pointer | Scalar::FunctionPointer)) {
            *slot = Slot::Scalar(Scalar::Cell);
        }
    }
    let adapter = draft.hoist(format!("adapt-callback[{on_cells}]"), |draft, name| {
        let arguments = convert_cells(signature.params.iter().map(extension).chain([Code::default()]))?;
        let body = code![arguments, "EXECUTE", signature.result.as_ref().map(narrowing)];
        draft.add(Definition::colon(name, effect_of_any_call("xt"), body));
        Ok(())
    })?;
    let (taken, given) = (signature.params.len() as u64, u64::from(signature.result.is_some()));
    Ok(code![phrase!["[']", Token::Defined(adapter)], taken, given, "make-callback"])
}
