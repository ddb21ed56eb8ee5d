//! Where libffi and the C compilers disagree on a call's registers.

use crate::sys::arch::Correction;
use forthbind_common::signature::{Scalar, Signature, Slot};
use libffi::raw::ffi_abi;

pub const MICROSOFT_ABI: Option<ffi_abi> = None;

/// One for each parameter. Two integer registers that hold a value aligned to 16 bytes begin at an even one, and
/// libffi knows that only of an integer. A large record goes by reference, and libffi would give its address too
/// little of the stack, and the record's own alignment.
pub fn corrections(signature: &Signature) -> Vec<Correction> {
    let is_of_floats =
        |members: &[Scalar]| !members.is_empty() && members.iter().all(|&member| Slot::Scalar(member).items().0 == 0);
    let correction = |slot: &Slot| match slot {
        Slot::Scalar(Scalar::Wide) => Correction::Integer128,
        Slot::Record(it) if (it.size, it.align) == (16, 16) && !is_of_floats(&it.members) => Correction::Integer128,
        Slot::Record(it) if it.size > 16 && !is_of_floats(&it.members) => Correction::Address,
        _ => Correction::None,
    };
    signature.params.iter().map(correction).collect()
}
