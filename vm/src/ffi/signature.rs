//! The signature of a C function, as one token: `pi.nr--i`. The manual lists the letters.

use super::interface::Interface;
use std::sync::OnceLock;

const MOST_ARGUMENTS: usize = 255;
const LARGEST_RECORD: u32 = 1 << 20;
/// How many arguments the System V convention has registers for.
const INTEGER_REGISTERS: usize = 6;
const FLOAT_REGISTERS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Real {
    Float,
    Double,
    LongDouble,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub size: u32,
    pub alignment: u16,
    /// Scalars that the ABI classifies as it does the record; none if it goes in memory.
    pub elements: Vec<CType>,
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
    fn from_letter(letter: u8) -> Result<Self, String> {
        let integer = |bytes, is_signed| Self::Integer { bytes, is_signed };
        Ok(match letter.to_ascii_lowercase() {
            b'n' | b'p' => integer(8, true),
            b'i' => integer(4, true),
            b'u' => integer(4, false),
            b's' => integer(2, true),
            b'w' => integer(2, false),
            b'c' => integer(1, true),
            b'b' => integer(1, false),
            b't' => Self::Bool,
            b'k' => Self::FunctionPointer,
            b'f' => Self::Real(Real::Float),
            b'r' => Self::Real(Real::Double),
            b'l' => Self::Real(Real::LongDouble),
            b'd' => Self::Wide,
            b'x' => Self::Complex(Real::Float),
            b'z' => Self::Complex(Real::Double),
            b'y' => Self::Complex(Real::LongDouble),
            _ => return Err(format!("{} is not the letter of a type", letter.escape_ascii())),
        })
    }

    /// The cells and the floats that a value takes on the stacks.
    fn items(&self) -> (u32, u32) {
        match self {
            Self::Real(_) => (0, 1),
            Self::Complex(_) => (0, 2),
            Self::Wide => (2, 0),
            _ => (1, 0),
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
    pub text: Box<[u8]>,
    pub arguments: Vec<CType>,
    /// For a variadic function, how many arguments are fixed.
    pub fixed: Option<usize>,
    pub result: Option<CType>,
    interface: OnceLock<Interface>,
}

fn parse_record(text: &[u8]) -> Result<CType, String> {
    let malformed = || "a struct is written {SIZE:ALIGNMENT:LETTERS}".to_string();
    let fields: Vec<&str> = std::str::from_utf8(text).map_err(|_| malformed())?.split(':').collect();
    let [size, alignment, letters] = fields[..] else { return Err(malformed()) };
    let (size, alignment): (u32, u16) = size.parse().ok().zip(alignment.parse().ok()).ok_or_else(malformed)?;
    if size > LARGEST_RECORD || !alignment.is_power_of_two() {
        return Err(format!("a struct may have {LARGEST_RECORD} bytes, and is aligned to a power of two"));
    }
    let elements: Vec<CType> = letters.bytes().map(CType::from_letter).collect::<Result<_, _>>()?;
    let end = elements.iter().fold(0, |end: u32, element| {
        let bytes = match element {
            CType::Integer { bytes, .. } => u32::from(*bytes),
            CType::Bool => 1,
            other => other.result_size(),
        };
        end.saturating_add(bytes - 1) / bytes * bytes + bytes
    });
    if letters.len() > MOST_ARGUMENTS || end > size.next_multiple_of(8) {
        return Err("a struct's letters need more than its size".into());
    }
    Ok(CType::Record(Record { size, alignment, elements }))
}

/// The types in `text`, and how many come before its dot.
fn parse_types(mut text: &[u8]) -> Result<(Vec<CType>, Option<usize>), String> {
    let (mut types, mut fixed) = (Vec::new(), None);
    while let Some(&first) = text.split_off_first() {
        match first {
            b'.' if fixed.is_none() => fixed = Some(types.len()),
            b'{' => {
                let end = memchr::memchr(b'}', text).ok_or("a { lacks its }")?;
                types.push(parse_record(&text[..end])?);
                text = &text[end + 1..];
            }
            letter => types.push(CType::from_letter(letter)?),
        }
    }
    Ok((types, fixed))
}

impl Signature {
    pub fn parse(text: &[u8]) -> Result<Self, String> {
        let dashes = memchr::memmem::find(text, b"--").ok_or("it lacks the -- before the result")?;
        let (arguments, fixed) = parse_types(&text[..dashes])?;
        let (mut results, dot) = parse_types(&text[dashes + 2..])?;
        if results.len() > 1 || dot.is_some() {
            return Err("a C function has one result at most".into());
        }
        if arguments.len() > MOST_ARGUMENTS {
            return Err(format!("a C function may have {MOST_ARGUMENTS} arguments at most"));
        }
        let is_promoted = |kind: &CType| {
            !matches!(kind, CType::Real(Real::Float) | CType::Bool | CType::Integer { bytes: 1..=2, .. })
        };
        if !arguments[fixed.unwrap_or(arguments.len())..].iter().all(is_promoted) {
            return Err("C widens variadic arguments: use n for an integer and r for a float".into());
        }
        Ok(Self { text: text.into(), arguments, fixed, result: results.pop(), interface: OnceLock::new() })
    }

    /// The text of this variadic signature with `letters` as further arguments.
    pub fn text_with(&self, letters: &[u8]) -> Vec<u8> {
        let (arguments, result) = self.text.split_at(memchr::memmem::find(&self.text, b"--").expect("it was parsed"));
        [arguments, letters, result].concat()
    }

    /// The size of a result that is a struct.
    pub fn result_record(&self) -> Option<u32> {
        if let Some(CType::Record(record)) = &self.result { Some(record.size) } else { None }
    }

    /// The cells and the floats of the arguments, with the buffer for a struct result.
    pub fn argument_items(&self) -> (u32, u32) {
        let buffer = u32::from(self.result_record().is_some());
        self.arguments.iter().map(CType::items).fold((buffer, 0), |sum, items| (sum.0 + items.0, sum.1 + items.1))
    }

    pub fn result_items(&self) -> (u32, u32) {
        self.result.as_ref().map_or((0, 0), CType::items)
    }

    /// Whether Cranelift can make the call itself.
    pub fn is_scalar(&self) -> bool {
        self.fixed.is_none() && self.arguments.iter().chain(&self.result).all(CType::fits_register)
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
