//! Where libffi and the C compilers disagree on a call's registers.

use super::{FLOAT_REGISTERS, INTEGER_REGISTERS};
use crate::sys::arch::Correction;
use forthbind_common::signature::{Scalar, Signature, Slot};
use libffi::raw::{ffi_abi, ffi_abi_FFI_GNUW64};

pub const MICROSOFT_ABI: Option<ffi_abi> = Some(ffi_abi_FFI_GNUW64);

/// One for each parameter. libffi's closures take a register for the padding of a record, where C takes none.
pub fn corrections(signature: &Signature) -> Vec<Correction> {
    let has_buffer = matches!(&signature.result, Some(Slot::Record(it)) if it.size > 0 && it.members.is_empty());
    let mut used = (usize::from(has_buffer), 0);
    let correction = |slot: &Slot| {
        let (integers, floats) = registers(slot);
        let fits = used.0 + integers <= INTEGER_REGISTERS && used.1 + floats <= FLOAT_REGISTERS;
        if fits {
            used = (used.0 + integers, used.1 + floats);
        }
        match slot {
            Slot::Record(record) if fits && record.is_half_empty() && !signature.is_microsoft => Correction::FirstHalf,
            _ => Correction::None,
        }
    };
    signature.params.iter().map(correction).collect()
}

/// The integer and the floating registers that a value takes, if so many are free.
fn registers(slot: &Slot) -> (usize, usize) {
    let of_scalar = |scalar| match scalar {
        Scalar::LongDouble | Scalar::ComplexLongDouble => (0, 0),
        Scalar::Float | Scalar::Double | Scalar::ComplexFloat => (0, 1),
        Scalar::ComplexDouble => (0, 2),
        Scalar::Wide => (2, 0),
        _ => (1, 0),
    };
    let members = match slot {
        Slot::Scalar(scalar) => return of_scalar(*scalar),
        Slot::Record(record) => &record.members,
    };
    let (mut offset, mut sum) = (0, (0, 0));
    for &member in members {
        let (integers, floats) = if offset % 8 == 0 { of_scalar(member) } else { (0, 0) };
        (offset, sum) = (offset + member.size(), (sum.0 + integers, sum.1 + floats));
    }
    sum
}
