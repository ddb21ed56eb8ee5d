//! The words that fetch and store a scalar or a bit-field, in either byte order.

use forthbind_importer::model::{Bits, ByteOrder, FloatKind, Module, Type};

use crate::Dialect;
use crate::literal::hex;

/// How values of one byte order are read and written.
#[derive(Clone, Copy)]
pub struct Access<'a> {
    pub module: &'a Module,
    pub dialect: Dialect,
    /// None for this machine's own order, left unsaid.
    pub order: Option<ByteOrder>,
}

/// `( addr -- addr' )`
pub fn offset(bytes: u64) -> String {
    if bytes == 0 { String::new() } else { format!("{bytes} +") }
}

/// The words that bring a cell into the range of an integer type.
pub fn wrap(size: u64, signed: bool) -> &'static str {
    match (size, signed) {
        (1, true) => "c>s",
        (2, true) => "w>s",
        (4, true) => "l>s",
        (1, false) => "$FF AND",
        (2, false) => "$FFFF AND",
        (4, false) => "$FFFFFFFF AND",
        _ => "",
    }
}

/// The words that make any true value 1.
pub const TO_BOOL: &str = "0<> 1 AND";

pub fn is_signed(ty: &Type) -> bool {
    matches!(ty, Type::Int { signed: true, .. })
}

/// The letter that starts the memory-access words for a size.
pub fn width_letter(size: u64) -> char {
    match size {
        1 => 'c',
        2 => 'w',
        4 => 'l',
        _ => 'x',
    }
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

    fn swap(self, size: u64) -> String {
        match self.order {
            Some(ByteOrder::Big) if size > 1 => format!("{}be", width_letter(size)),
            Some(ByteOrder::Little) if size > 1 => format!("{}le", width_letter(size)),
            _ => String::new(),
        }
    }

    fn fetch_unsigned(self, size: u64) -> String {
        format!("{}@ {}", width_letter(size), self.swap(size))
    }

    /// `( addr -- x )`
    pub fn fetch(self, ty: &Type) -> String {
        let size = self.module.size_of(ty);
        match ty {
            Type::Float(FloatKind::Long) if self.has_long_words() => "LONG-F@".to_owned(),
            Type::Float(FloatKind::Long) => {
                let (parts, join, _) = self.long_double();
                format!("{} {join}", self.fetch_pair(&parts))
            }
            Type::Float(FloatKind::Single) => format!("{} BITS>SF", self.fetch_unsigned(4)),
            Type::Float(FloatKind::Double) => format!("{} BITS>F", self.fetch_unsigned(8)),
            Type::Complex(kind) => self.fetch_pair(&complex_parts(*kind, size)),
            Type::Int { size: 16, .. } => self.fetch_pair(&self.halves()),
            _ if is_signed(ty) => format!("{} {}", self.fetch_unsigned(size), wrap(size, true)),
            _ => self.fetch_unsigned(size),
        }
    }

    /// `( x addr -- )`, converting as C's assignment does.
    pub fn store(self, ty: &Type) -> String {
        let size = self.module.size_of(ty);
        let (swap, letter) = (self.swap(size), width_letter(size));
        match ty {
            Type::Float(FloatKind::Long) if self.has_long_words() => "LONG-F!".to_owned(),
            Type::Float(FloatKind::Long) => {
                let (parts, _, split) = self.long_double();
                format!(">R {split} R> {}", self.store_pair(&parts))
            }
            Type::Float(FloatKind::Single) => format!("SF>BITS {swap} SWAP l!"),
            Type::Float(FloatKind::Double) => format!("F>BITS {swap} SWAP x!"),
            Type::Complex(kind) => self.store_pair(&complex_parts(*kind, size)),
            Type::Int { size: 16, .. } => self.store_pair(&self.halves()),
            Type::Bool => format!("SWAP {TO_BOOL} SWAP c!"),
            _ if swap.is_empty() => format!("{letter}!"),
            _ => format!("SWAP {swap} SWAP {letter}!"),
        }
    }

    fn fetch_pair(self, [(first, first_at), (second, second_at)]: &Pair) -> String {
        format!(">R R@ {} {} R> {} {}", offset(*first_at), self.fetch(first), offset(*second_at), self.fetch(second))
    }

    fn store_pair(self, [(first, first_at), (second, second_at)]: &Pair) -> String {
        format!(">R R@ {} {} R> {} {}", offset(*second_at), self.store(second), offset(*first_at), self.store(first))
    }

    /// The low and the high cell of a 128-bit number.
    fn halves(self) -> Pair {
        let low = if self.is_big() { 8 } else { 0 };
        [(Type::CELL, low), (Type::CELL, 8 - low)]
    }

    fn has_long_words(self) -> bool {
        let target = &self.module.target;
        self.dialect == Dialect::Forth && target.is_host && self.order.is_none_or(|order| order == target.order)
    }

    /// The parts of the target's `long double`, and the words that join and split them.
    fn long_double(self) -> (Pair, &'static str, &'static str) {
        let target = &self.module.target;
        let size = u64::from(target.long_double_size);
        match target.long_double_digits {
            64 => {
                let (significand, exponent) = if self.is_big() { (size - 8, size - 10) } else { (0, 8) };
                let parts = [(Type::CELL, significand), (Type::Int { size: 2, signed: false }, exponent)];
                (parts, "x87>float", "unpack-float")
            }
            106 => (complex_parts(FloatKind::Double, 16), "F+", "0e"),
            _ => (self.halves(), "quad>float", "float>quad"),
        }
    }

    /// `( addr -- x )`, for a bit-field of a record of which `room` bytes may be touched.
    pub fn fetch_bits(self, ty: &Type, bits: Bits, room: u64) -> String {
        let signed = is_signed(ty);
        match self.split_wide(ty, bits) {
            Some((low, Some(high))) => {
                format!("DUP {} SWAP {}", self.fetch_cell(low, false, room), self.fetch_cell(high, signed, room))
            }
            Some((low, None)) => format!("{} {}", self.fetch_cell(low, signed, room), if signed { "S>D" } else { "0" }),
            None => self.fetch_cell(bits, signed, room),
        }
    }

    /// `( x addr -- )`
    pub fn store_bits(self, ty: &Type, bits: Bits, room: u64) -> String {
        match self.split_wide(ty, bits) {
            Some((low, Some(high))) => format!("TUCK {} {}", self.store_cell(high, room), self.store_cell(low, room)),
            Some((low, None)) => format!("NIP {}", self.store_cell(low, room)),
            None if *ty == Type::Bool => format!("SWAP 0<> SWAP {}", self.store_cell(bits, room)),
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

    fn bit_by_bit(self, bits: Bits, action: char) -> String {
        format!("{} {} {}-bits{action}", bits.offset, bits.width, if self.is_big() { "be" } else { "le" })
    }

    fn fetch_cell(self, bits: Bits, signed: bool, room: u64) -> String {
        let width = u64::from(bits.width);
        let unsigned = match self.container(bits, room) {
            Some((start, size, shift)) => {
                let down = if shift == 0 { String::new() } else { format!("{shift} RSHIFT") };
                let keep = if shift + width == size * 8 { String::new() } else { format!("{} AND", hex(mask(width))) };
                format!("{} {} {down} {keep}", offset(start), self.fetch_unsigned(size))
            }
            None => self.bit_by_bit(bits, '@'),
        };
        if signed && width < 64 { format!("{unsigned} {width} extend-bits") } else { unsigned }
    }

    fn store_cell(self, bits: Bits, room: u64) -> String {
        let Some((start, size, shift)) = self.container(bits, room) else { return self.bit_by_bit(bits, '!') };
        let up = if shift == 0 { String::new() } else { format!("{shift} LSHIFT") };
        let (old, mask) = (self.fetch_unsigned(size), hex(mask(bits.width.into()) << shift));
        format!("{} >R {up} R@ {old} {mask} merge-bits {} R> {}!", offset(start), self.swap(size), width_letter(size))
    }
}

fn complex_parts(kind: FloatKind, size: u64) -> Pair {
    [(Type::Float(kind), 0), (Type::Float(kind), size / 2)]
}
