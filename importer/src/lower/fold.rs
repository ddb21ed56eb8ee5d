//! Integer arithmetic as C does it, for operands that are known.

use crate::model::{BinaryOp, Radix, Type};

/// Brings a value into the range of an integer type. The top half of a 128-bit unsigned range is negative here.
pub fn wrap(value: i128, ty: &Type) -> i128 {
    match *ty {
        Type::Bool => (value != 0).into(),
        Type::Int { size, signed } => {
            let spare = 128 - 8 * u32::from(size);
            if signed { value << spare >> spare } else { ((value as u128) << spare >> spare) as i128 }
        }
        _ => value,
    }
}

/// `ty` is the left operand's. None where C leaves the result undefined.
pub fn binary(op: BinaryOp, ty: &Type, a: i128, b: i128) -> Option<i128> {
    use BinaryOp::*;
    let &Type::Int { size, signed } = ty else { return None };
    let count = || u32::try_from(b).ok().filter(|&count| count < 8 * u32::from(size));
    let order = if signed { a.cmp(&b) } else { (a as u128).cmp(&(b as u128)) };
    let value = match op {
        Add => a.wrapping_add(b),
        Subtract => a.wrapping_sub(b),
        Multiply => a.wrapping_mul(b),
        Divide if signed => a.checked_div(b)?,
        Divide => (a as u128).checked_div(b as u128)? as i128,
        Remainder if signed => a.checked_rem(b)?,
        Remainder => (a as u128).checked_rem(b as u128)? as i128,
        ShiftLeft => a << count()?,
        ShiftRight if signed => a >> count()?,
        ShiftRight => (a as u128 >> count()?) as i128,
        BitAnd => a & b,
        BitOr => a | b,
        BitXor => a ^ b,
        Equal => order.is_eq().into(),
        NotEqual => order.is_ne().into(),
        Less => order.is_lt().into(),
        LessOrEqual => order.is_le().into(),
        Greater => order.is_gt().into(),
        GreaterOrEqual => order.is_ge().into(),
    };
    Some(wrap(value, ty))
}

impl Radix {
    /// This radix, or decimal where `value` would look odd in it.
    pub(crate) fn fit_for(self, value: i128) -> Self {
        let fits = if self == Self::Character { (33..127).contains(&value) } else { value >= 0 };
        if fits { self } else { Self::Decimal }
    }
}
