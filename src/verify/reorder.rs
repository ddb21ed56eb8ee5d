//! Fields whose byte order is given by `--byte-order` or a type such as `__be32`, of which C knows nothing.
//!
//! C is shown the field's bits in its own order, and what it stores is turned back. The place, width, sign and
//! conversions are still the compiler's.

use forthbind_importer::model::{Bits, ByteOrder};

#[derive(Debug, Clone)]
pub struct Reorder {
    /// Where each number lies in the window; a complex value has two.
    pub parts: Vec<Bits>,
    pub wanted: ByteOrder,
    /// The order in which C reads the field.
    pub own: ByteOrder,
}

impl Reorder {
    /// The window as the compiler must see it to read the same value.
    pub fn for_compiler(&self, window: &[u8]) -> Vec<u8> {
        self.copy((window, self.wanted), (window, self.own))
    }

    /// What the word must leave in `before`, given what the compiler left in its view of it.
    pub fn for_word(&self, before: &[u8], left: &[u8]) -> Vec<u8> {
        let stayed_in_field = self.copy((left, self.own), (&self.for_compiler(before), self.own)) == left;
        if stayed_in_field { self.copy((left, self.own), (before, self.wanted)) } else { left.to_vec() }
    }

    /// `into`, with the value that the field has in `from`.
    fn copy(&self, from: (&[u8], ByteOrder), into: (&[u8], ByteOrder)) -> Vec<u8> {
        let mut window = into.0.to_vec();
        for &part in &self.parts {
            for ((from_byte, from_bit), (byte, bit)) in places(part, from.1).zip(places(part, into.1)) {
                window[byte] = window[byte] & !(1 << bit) | (from.0[from_byte] >> from_bit & 1) << bit;
            }
        }
        window
    }
}

/// The byte and bit of each of a number's bits, from its lowest.
fn places(Bits { offset, width }: Bits, order: ByteOrder) -> impl Iterator<Item = (usize, usize)> {
    let (first, width) = (offset as usize, width as usize);
    (0..width).map(move |bit| match order {
        ByteOrder::Little => ((first + bit) / 8, (first + bit) % 8),
        ByteOrder::Big => ((first + width - 1 - bit) / 8, 7 - (first + width - 1 - bit) % 8),
    })
}
