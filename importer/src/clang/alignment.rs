//! The alignment of a variable or a field. libclang tells only that of its type, so the rest is read from the printed
//! declaration.

use super::{Cursor, CursorKind};

/// What stands in for an alignment that is not written in numbers, such as `_Alignof(T)`. More does no harm.
const PAGE: u64 = 4096;

impl Cursor<'_> {
    /// An alignment in bytes that satisfies a variable's type and its `_Alignas` or `aligned`.
    pub fn alignment(self) -> u64 {
        self.asked_alignment().max(self.ty().align().unwrap_or(1))
    }

    /// The alignment that a struct or union would have without an `aligned` of its own.
    pub fn member_alignment(self) -> u64 {
        let whole = self.ty().align().unwrap_or(1);
        if !self.is_aligned() {
            return whole;
        }
        let of_field = |field: Self| {
            let is_packed = [self, field].iter().any(|it| !it.attributes_of_kind(CursorKind::PackedAttr).is_empty());
            if is_packed { field.asked_alignment() } else { field.alignment() }
        };
        self.ty().fields().into_iter().map(of_field).max().unwrap_or(1).min(whole)
    }

    fn asked_alignment(self) -> u64 {
        if self.is_aligned() { asked_in(&self.printed_with_attributes()).unwrap_or(PAGE) } else { 1 }
    }
}

fn asked_in(declaration: &str) -> Option<u64> {
    let openings =
        ["aligned(", "aligned__(", "_Alignas(", "alignas("].map(|opening| declaration.split(opening).skip(1));
    let number = |text: &str| text.trim_matches([' ', '(', 'U', 'L']).parse::<u64>().ok();
    let value = |rest: &str| {
        // What follows the first bracket may go on with the expression, as in `(2) * N`.
        let (text, after) = rest.split_once(')')?;
        let is_whole = !after.trim_start_matches([')', ' ']).starts_with(['*', '+', '<', '|', '?']);
        let value = match text.split_once(" << ") {
            Some((base, count)) => number(base)?.checked_shl(number(count)?.try_into().ok()?),
            None => text.split(" * ").try_fold(1, |product: u64, factor| product.checked_mul(number(factor)?)),
        };
        value.filter(|value| is_whole && value.is_power_of_two())
    };
    openings.into_iter().flatten().map(|rest| value(rest).unwrap_or(PAGE)).max()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_request_counts() {
        assert_eq!(asked_in("char c[3] _Alignas(256) __attribute__((aligned(32U)))"), Some(256));
        assert_eq!(asked_in("[[gnu::aligned((1 << 13))]] char c"), Some(8192));
        assert_eq!(asked_in("char c _Alignas(2 * 32)"), Some(64));
        assert_eq!(asked_in("char c _Alignas(_Alignof(struct A))"), Some(PAGE));
        assert_eq!(asked_in("char c _Alignas((2) * (64))"), Some(PAGE));
    }
}
