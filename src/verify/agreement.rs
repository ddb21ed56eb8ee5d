//! Whether a word did what C did.

use super::check::CodeTraits;
use super::stand_ins::{is_in_probes, is_outside_stand_ins};
use super::trial::{Argument, Call, Ending, Outcome};

pub fn agrees(c: &Outcome, other: &Outcome, code: CodeTraits) -> bool {
    let leaves_the_same =
        c.ending == Ending::InCall || (c.stacks == other.stacks && is_same_memory(&c.memory, &other.memory));
    c.ending == other.ending && leaves_the_same && differing_calls(c, other, code).is_none()
}

/// Where C has stored the address of a string or a function of its own, the other side has one of its own.
fn is_same_memory(c: &[u8], other: &[u8]) -> bool {
    if c == other || c.len() != other.len() {
        return c == other;
    }
    let mut other = other.to_vec();
    for (at, &address) in c.array_windows::<8>().enumerate() {
        if is_in_probes(u64::from_ne_bytes(address)) && may_be_own(&other[at..at + 8]) {
            other[at..at + 8].copy_from_slice(&address);
        }
    }
    c == other
}

fn may_be_own(bytes: &[u8]) -> bool {
    bytes.try_into().is_ok_and(|bytes| is_outside_stand_ins(u64::from_ne_bytes(bytes)))
}

/// The first call of C's that the other side does not match, and the other side's in its place. Either may be absent.
pub fn differing_calls<'a>(
    c: &'a Outcome,
    other: &'a Outcome,
    code: CodeTraits,
) -> Option<(Option<&'a Call>, Option<&'a Call>)> {
    let (pure, mut expected): (Vec<_>, Vec<_>) = c.calls.iter().partition(|call| call.is_pure);
    let (other_pure, mut made): (Vec<_>, Vec<_>) = other.calls.iter().partition(|call| call.is_pure);
    // C may have spared itself any number of those, but it makes none up.
    if let Some(call) = pure.into_iter().find(|call| !other_pure.iter().any(|made| is_same_call(call, made, code))) {
        let of_same_function = other_pure.iter().find(|made| made.callee == call.callee);
        return Some((Some(call), of_same_function.or(other_pure.first()).copied()));
    }
    if code.has_unordered_calls && c.ending == Ending::InCall {
        // Which of the others came first is the compiler's choice.
        (expected, made) = (expected.pop().into_iter().collect(), made.pop().into_iter().collect());
    } else if code.has_unordered_calls {
        expected.retain(|call| {
            let partner = made.iter().position(|made| is_same_call(call, made, code));
            partner.map(|index| made.remove(index)).is_none()
        });
    }
    let mut pairs =
        (0..expected.len().max(made.len())).map(|index| (expected.get(index).copied(), made.get(index).copied()));
    pairs.find(|pair| !matches!(pair, (Some(call), Some(made)) if is_same_call(call, made, code)))
}

fn is_same_call(c: &Call, other: &Call, code: CodeTraits) -> bool {
    let is_same = |pair: (&Argument, &Argument)| match pair {
        (Argument::Own { text, is_literal: true, .. }, Argument::Own { text: other, .. }) => {
            text == other || !code.passes_only_strings
        }
        (Argument::Own { .. }, Argument::Own { .. }) => true,
        // A number may happen to be an address in one process.
        (Argument::Own { address, .. }, Argument::Cell(cell))
        | (Argument::Cell(cell), Argument::Own { address, .. }) => address == cell,
        (c, other) => c == other,
    };
    let mut pairs = c.arguments.iter().zip(&other.arguments);
    c.callee == other.callee && c.arguments.len() == other.arguments.len() && pairs.all(is_same)
}
