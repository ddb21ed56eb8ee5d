//! The words that fetch and store a scalar or a bit-field, in either byte order.

use forthbind_importer::model::{Bits, ByteOrder, FloatKind, Module, Type};

use super::Lowerer;
use crate::host::Abilities;
use crate::tree::phrases::{offset, to_bool, width, wrap};
use crate::tree::{Code, Helper, Token};

/// How values of one byte order are read and written.
#[derive(Clone, Copy)]
pub struct Access<'a> {
    module: &'a Module,
    abilities: &'a Abilities,
    /// None for this machine's own order, left unsaid.
    order: Option<ByteOrder>,
}

impl<'a> Lowerer<'a> {
    pub(super) fn access(&self, order: Option<ByteOrder>) -> Access<'a> {
        let Self { module, abilities, .. } = *self;
        let is_implied =
            |order| abilities.assumes_little_endian && order == ByteOrder::Little && order == module.target.order;
        Access { module, abilities, order: order.filter(|&order| !is_implied(order)) }
    }
}

pub fn is_signed(ty: &Type) -> bool {
    matches!(ty, Type::Int { signed: true, .. })
}

fn mask(width: u64) -> u64 {
    u64::MAX >> (64 - width)
}

/// Two values in memory, each with its offset. The first goes deeper on the stack.
type Pair = [(Type, u64); 2];

impl Access<'_> {
    fn is_big(self) -> bool {
        self.order.unwrap_or(self.module.target.order) == ByteOrder::Big
    }

    fn swap(self, size: u64) -> &'static str {
        match self.order {
            Some(ByteOrder::Big) => width(size).big_endian,
            Some(ByteOrder::Little) => width(size).little_endian,
            None => "",
        }
    }

    fn fetch_unsigned(self, size: u64) -> Code {
        code![width(size).fetch, self.swap(size)]
    }

    /// `( addr -- x )`
    pub fn fetch(self, ty: &Type) -> Code {
        let size = self.module.size_of(ty);
        match ty {
            Type::Float(FloatKind::Long) if self.has_long_words() => code!["LONG-F@"],
            Type::Float(FloatKind::Long) => {
                let (parts, join, _) = self.long_double();
                code![self.fetch_pair(&parts), join]
            }
            Type::Float(FloatKind::Single) => code![self.fetch_unsigned(4), "BITS>SF"],
            Type::Float(FloatKind::Double) => code![self.fetch_unsigned(8), "BITS>F"],
            Type::Complex(kind) => self.fetch_pair(&complex_parts(*kind, size)),
            Type::Int { size: 16, .. } => self.fetch_pair(&self.halves()),
            _ if is_signed(ty) => code![self.fetch_unsigned(size), wrap(size, true)],
            _ => self.fetch_unsigned(size),
        }
    }

    /// `( x addr -- )`, converting as C's assignment does.
    pub fn store(self, ty: &Type) -> Code {
        let size = self.module.size_of(ty);
        let swap = self.swap(size);
        match ty {
            Type::Float(FloatKind::Long) if self.has_long_words() => code!["LONG-F!"],
            Type::Float(FloatKind::Long) => {
                let (parts, _, split) = self.long_double();
                code![">R", split, "R>", self.store_pair(&parts)]
            }
            Type::Float(FloatKind::Single) => code!["SF>BITS", swap, "SWAP l!"],
            Type::Float(FloatKind::Double) => code!["F>BITS", swap, "SWAP x!"],
            Type::Complex(kind) => self.store_pair(&complex_parts(*kind, size)),
            Type::Int { size: 16, .. } => self.store_pair(&self.halves()),
            Type::Bool => store_after(to_bool(), size),
            _ => store_after(code![swap], size),
        }
    }

    /// The same for a value from the program, which may have mistaken an execution token for a function pointer.
    pub fn checked_store(self, ty: &Type) -> Code {
        let size = self.module.size_of(ty);
        if *ty == Type::FunctionPointer && self.abilities.checks_function_pointers && self.module.target.has_calls() {
            store_after(code!["?FNPTR", self.swap(size)], size)
        } else {
            self.store(ty)
        }
    }

    fn fetch_pair(self, [(first, first_at), (second, second_at)]: &Pair) -> Code {
        code![">R R@", offset(*first_at), self.fetch(first), "R>", offset(*second_at), self.fetch(second)]
    }

    fn store_pair(self, [(first, first_at), (second, second_at)]: &Pair) -> Code {
        code![">R R@", offset(*second_at), self.store(second), "R>", offset(*first_at), self.store(first)]
    }

    /// The low and the high cell of a 128-bit number.
    fn halves(self) -> Pair {
        let low = if self.is_big() { 8 } else { 0 };
        [(Type::CELL, low), (Type::CELL, 8 - low)]
    }

    fn has_long_words(self) -> bool {
        let target = &self.module.target;
        self.abilities.has_long_double_words && target.is_host && self.order.is_none_or(|order| order == target.order)
    }

    /// The parts of the target's `long double`, and the words that join and split them.
    fn long_double(self) -> (Pair, Token, Token) {
        let target = &self.module.target;
        let size = u64::from(target.long_double_size);
        match target.long_double_digits {
            64 => {
                let (significand, exponent) = if self.is_big() { (size - 8, size - 10) } else { (0, 8) };
                let parts = [(Type::CELL, significand), (Type::Int { size: 2, signed: false }, exponent)];
                (parts, Token::Helper(Helper::X87ToFloat), Token::Helper(Helper::UnpackFloat))
            }
            106 => (complex_parts(FloatKind::Double, 16), Token::Word("F+"), Token::Word("0e")),
            _ => (self.halves(), Token::Helper(Helper::QuadToFloat), Token::Helper(Helper::FloatToQuad)),
        }
    }

    /// `( addr -- x )`, for a bit-field of a record of which `room` bytes may be touched.
    pub fn fetch_bits(self, ty: &Type, bits: Bits, room: u64) -> Code {
        let signed = is_signed(ty);
        match self.split_wide(ty, bits) {
            Some((low, Some(high))) => {
                code!["DUP", self.fetch_cell(low, false, room), "SWAP", self.fetch_cell(high, signed, room)]
            }
            Some((low, None)) if signed => code![self.fetch_cell(low, true, room), "S>D"],
            Some((low, None)) => code![self.fetch_cell(low, false, room), 0],
            None => self.fetch_cell(bits, signed, room),
        }
    }

    /// `( x addr -- )`
    pub fn store_bits(self, ty: &Type, bits: Bits, room: u64) -> Code {
        match self.split_wide(ty, bits) {
            Some((low, Some(high))) => code!["TUCK", self.store_cell(high, room), self.store_cell(low, room)],
            Some((low, None)) => code!["NIP", self.store_cell(low, room)],
            None if *ty == Type::Bool => code!["SWAP 0<> SWAP", self.store_cell(bits, room)],
            None => self.store_cell(bits, room),
        }
    }

    /// The bits of the low and of the high cell, if the type takes two.
    fn split_wide(self, ty: &Type, bits: Bits) -> Option<(Bits, Option<Bits>)> {
        if !matches!(ty, Type::Int { size: 16, .. }) {
            return None;
        }
        let Some(rest @ 1..) = bits.width.checked_sub(64) else { return Some((bits, None)) };
        let (low, high) = if self.is_big() { (u64::from(rest), 0) } else { (0, 64) };
        Some((Bits { offset: bits.offset + low, width: 64 }, Some(Bits { offset: bits.offset + high, width: rest })))
    }

    /// The offset and size of an integer that holds all the bits, and how far up in it they lie.
    fn container(self, bits: Bits, room: u64) -> Option<(u64, u64, u64)> {
        let (start, end) = (bits.offset / 8, bits.offset % 8 + u64::from(bits.width));
        let size = end.div_ceil(8).next_power_of_two();
        let shift = if self.is_big() { size * 8 - end } else { bits.offset % 8 };
        (size <= 8 && (size == end.div_ceil(8) || start + size <= room)).then_some((start, size, shift))
    }

    /// Runs the helper for this byte order, of two that go one bit at a time.
    fn bit_by_bit(self, bits: Bits, little: Helper, big: Helper) -> Code {
        code![bits.offset, u64::from(bits.width), if self.is_big() { big } else { little }]
    }

    fn fetch_cell(self, bits: Bits, signed: bool, room: u64) -> Code {
        let count = u64::from(bits.width);
        let unsigned = match self.container(bits, room) {
            Some((start, size, shift)) => {
                let down = (shift > 0).then(|| code![shift, "RSHIFT"]);
                let keep = (shift + count != size * 8).then(|| code![Token::hex(mask(count)), "AND"]);
                code![offset(start), self.fetch_unsigned(size), down, keep]
            }
            None => self.bit_by_bit(bits, Helper::LeBitsFetch, Helper::BeBitsFetch),
        };
        if signed && count < 64 { code![unsigned, count, Helper::ExtendBits] } else { unsigned }
    }

    fn store_cell(self, bits: Bits, room: u64) -> Code {
        let Some((start, size, shift)) = self.container(bits, room) else {
            return self.bit_by_bit(bits, Helper::LeBitsStore, Helper::BeBitsStore);
        };
        let up = (shift > 0).then(|| code![shift, "LSHIFT"]);
        let merge =
            code!["R@", self.fetch_unsigned(size), Token::hex(mask(bits.width.into()) << shift), Helper::MergeBits];
        code![offset(start), ">R", up, merge, self.swap(size), "R>", width(size).store]
    }
}

/// `( x addr -- )`, running `prepare` on the value first.
fn store_after(prepare: Code, size: u64) -> Code {
    code![(!prepare.is_empty()).then(|| code!["SWAP", prepare, "SWAP"]), width(size).store]
}

fn complex_parts(kind: FloatKind, size: u64) -> Pair {
    [(Type::Float(kind), 0), (Type::Float(kind), size / 2)]
}
