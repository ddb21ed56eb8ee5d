//! A signature in the terms that calls are made in: widths, signs and registers. `forthbind_common` reads its letters.

use super::interface::Interface;
use crate::sys::arch::{self, Correction, FLOAT_REGISTERS, INTEGER_REGISTERS};
use forthbind_common::signature::{self as declared, Malformed, Scalar, Slot};
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Real {
    Float,
    Double,
    LongDouble,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub size: u32,
    /// How many of its bytes libffi is told of.
    pub passed_size: u32,
    /// Whether libffi is told only of the address of a copy.
    pub is_by_address: bool,
    pub alignment: u16,
    /// Scalars that the ABI classifies as it does the record; none if it goes in memory.
    pub elements: Vec<CType>,
}

impl Record {
    /// Whether libffi may hand it to a callback in part, or less aligned than its type is. A signature has the
    /// alignment that the ABI goes by, which may be less too.
    pub fn needs_copy(&self) -> bool {
        let is_by_value = self.size <= 16 || !self.elements.is_empty();
        is_by_value && (self.alignment > 8 || self.size.is_multiple_of(16) || self.passed_size < self.size)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CType {
    Integer {
        bytes: u8,
        is_signed: bool,
    },
    Bool,
    FunctionPointer,
    Real(Real),
    /// A 128-bit integer.
    Wide,
    Complex(Real),
    Record(Record),
}

impl CType {
    fn of_scalar(scalar: Scalar) -> Self {
        let integer = |is_signed| Self::Integer { bytes: scalar.size() as u8, is_signed };
        match scalar {
            Scalar::Cell | Scalar::Pointer | Scalar::Int | Scalar::Short | Scalar::SignedChar => integer(true),
            Scalar::UnsignedInt | Scalar::UnsignedShort | Scalar::UnsignedChar => integer(false),
            Scalar::Bool => Self::Bool,
            Scalar::FunctionPointer => Self::FunctionPointer,
            Scalar::Wide => Self::Wide,
            Scalar::Float => Self::Real(Real::Float),
            Scalar::Double => Self::Real(Real::Double),
            Scalar::LongDouble => Self::Real(Real::LongDouble),
            Scalar::ComplexFloat => Self::Complex(Real::Float),
            Scalar::ComplexDouble => Self::Complex(Real::Double),
            Scalar::ComplexLongDouble => Self::Complex(Real::LongDouble),
        }
    }

    fn of_slot(slot: &Slot) -> Self {
        match slot {
            Slot::Scalar(scalar) => Self::of_scalar(*scalar),
            // The reader has bounded both numbers.
            Slot::Record(record) => Self::Record(Record {
                size: record.size as u32,
                passed_size: record.size as u32,
                is_by_address: false,
                alignment: record.align as u16,
                elements: record.members.iter().copied().map(Self::of_scalar).collect(),
            }),
        }
    }

    /// The type and size of each half of a complex or 128-bit value.
    pub fn half(&self) -> (CType, i64) {
        match *self {
            Self::Complex(real) => (Self::Real(real), Self::Real(real).result_size().into()),
            _ => (Self::Integer { bytes: 8, is_signed: false }, 8),
        }
    }

    /// The bytes that libffi reads as a result; it widens integers to a register.
    pub fn result_size(&self) -> u32 {
        match self {
            Self::Real(Real::Float) => 4,
            Self::Real(Real::LongDouble) | Self::Wide => 16,
            Self::Complex(real) => 2 * Self::Real(*real).result_size(),
            Self::Record(record) => record.size,
            _ => 8,
        }
    }

    /// A record without members, which C passes as nothing.
    pub fn is_empty(&self) -> bool {
        self.result_size() == 0
    }

    fn fits_register(&self) -> bool {
        !matches!(self, Self::Real(Real::LongDouble) | Self::Wide | Self::Complex(_) | Self::Record(_))
    }
}

pub struct Signature {
    pub declared: declared::Signature,
    pub arguments: Vec<CType>,
    pub result: Option<CType>,
    /// One for each argument.
    pub(super) corrections: Vec<Correction>,
    interface: OnceLock<Interface>,
}

impl Signature {
    pub fn parse(text: &[u8]) -> Result<Self, Malformed> {
        let declared = declared::Signature::parse(text)?;
        if declared.is_microsoft && arch::MICROSOFT_ABI.is_none() {
            return Err(Malformed::NoMicrosoft);
        }
        let mut arguments: Vec<CType> = declared.params.iter().map(CType::of_slot).collect();
        let corrections = arch::corrections(&declared);
        for (argument, correction) in arguments.iter_mut().zip(&corrections) {
            match (argument, correction) {
                (CType::Record(record), Correction::FirstHalf) => record.passed_size = 8,
                (CType::Record(record), Correction::Address) => record.is_by_address = true,
                _ => {}
            }
        }
        let result = declared.result.as_ref().map(CType::of_slot);
        Ok(Self { declared, arguments, result, corrections, interface: OnceLock::new() })
    }

    pub fn is_variadic(&self) -> bool {
        self.declared.fixed.is_some()
    }

    /// The token of this variadic signature with `letters` as further arguments.
    pub fn token_with(&self, letters: &[u8]) -> String {
        let mut longer = self.declared.clone();
        longer.params.extend(letters.iter().copied().filter_map(Scalar::from_letter).map(Slot::Scalar));
        longer.to_string()
    }

    /// The size of a result that is a struct.
    pub fn result_record(&self) -> Option<u32> {
        if let Some(CType::Record(record)) = &self.result { Some(record.size) } else { None }
    }

    /// The cells and the floats of the arguments, with the buffer for a struct result.
    pub fn argument_items(&self) -> (u32, u32) {
        let buffer = u32::from(self.result_record().is_some());
        self.declared.params.iter().map(Slot::items).fold((buffer, 0), |sum, items| (sum.0 + items.0, sum.1 + items.1))
    }

    pub fn result_items(&self) -> (u32, u32) {
        self.declared.result.as_ref().map_or((0, 0), Slot::items)
    }

    /// Whether Cranelift can make the call itself.
    pub fn is_scalar(&self) -> bool {
        !self.is_variadic()
            && !self.declared.is_microsoft
            && self.arguments.iter().chain(&self.result).all(CType::fits_register)
    }

    /// Whether all arguments come in registers, as the callback gate needs.
    pub fn is_in_registers(&self) -> bool {
        let (cells, floats) = self.argument_items();
        self.is_scalar() && cells as usize <= INTEGER_REGISTERS && floats as usize <= FLOAT_REGISTERS
    }

    /// The address of libffi's description.
    pub fn interface(&self) -> usize {
        self.interface.get_or_init(|| Interface::new(self)).address()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn signature(token: &str) -> Signature {
        Signature::parse(token.as_bytes()).unwrap()
    }

    #[test]
    fn an_integer_has_the_width_and_sign_of_its_letter() {
        let expected = [(1, true), (1, false), (2, true), (2, false), (4, true), (4, false), (8, true)];
        assert_eq!(
            signature("cbswiun--").arguments,
            expected.map(|(bytes, is_signed)| CType::Integer { bytes, is_signed })
        );
    }

    #[test]
    fn a_struct_result_takes_a_buffer_besides_the_arguments() {
        let call = signature("dzf--{24:8:}");
        assert_eq!((call.argument_items(), call.result_items(), call.result_record()), ((3, 3), (1, 0), Some(24)));
    }

    #[test]
    fn only_fixed_scalars_are_called_directly() {
        let tokens = ["nrk--f", "p.--i", "l--", "--d", "{8:8:n}--"];
        assert_eq!(tokens.map(|token| signature(token).is_scalar()), [true, false, false, false, false]);
    }

    #[test]
    fn a_callback_with_more_arguments_than_registers_needs_libffi() {
        let fits =
            |cells, floats| signature(&format!("{}{}--", "n".repeat(cells), "r".repeat(floats))).is_in_registers();
        assert!(fits(INTEGER_REGISTERS, FLOAT_REGISTERS));
        assert!(!fits(INTEGER_REGISTERS + 1, 0) && !fits(0, FLOAT_REGISTERS + 1));
    }

    #[test]
    fn extra_arguments_follow_the_fixed_ones() {
        assert_eq!(signature("pi.--i").token_with(b"nr"), "pi.nr--i");
    }
}
