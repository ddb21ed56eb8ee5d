//! The signature of a C function, and its spelling as one token: `pi.nr--i`.
//!
//! The printer writes that token into the bindings, and the Forth reads it back. The manual lists the letters.

use std::fmt::{self, Display};

const MICROSOFT: &str = "ms:";
const MOST_ARGUMENTS: usize = 255;
const LARGEST_RECORD: u64 = 1 << 20;
const LARGEST_ALIGNMENT: u64 = 1 << 15;

/// A type that has a letter, which is its discriminant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Scalar {
    /// A 64-bit integer of either sign.
    Cell = b'n',
    Pointer = b'p',
    FunctionPointer = b'k',
    Int = b'i',
    UnsignedInt = b'u',
    Short = b's',
    UnsignedShort = b'w',
    SignedChar = b'c',
    UnsignedChar = b'b',
    Bool = b't',
    /// A 128-bit integer of either sign.
    Wide = b'd',
    Float = b'f',
    Double = b'r',
    LongDouble = b'l',
    ComplexFloat = b'x',
    ComplexDouble = b'z',
    ComplexLongDouble = b'y',
}

impl Scalar {
    pub const ALL: [Self; 17] = [
        Self::Cell,
        Self::Pointer,
        Self::FunctionPointer,
        Self::Int,
        Self::UnsignedInt,
        Self::Short,
        Self::UnsignedShort,
        Self::SignedChar,
        Self::UnsignedChar,
        Self::Bool,
        Self::Wide,
        Self::Float,
        Self::Double,
        Self::LongDouble,
        Self::ComplexFloat,
        Self::ComplexDouble,
        Self::ComplexLongDouble,
    ];

    pub fn letter(self) -> char {
        char::from(self as u8)
    }

    /// The type of a small letter.
    pub fn from_letter(letter: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|&scalar| scalar as u8 == letter)
    }

    /// Its size in bytes, on the 64-bit machines whose functions can be called.
    pub fn size(self) -> u64 {
        match self {
            Self::SignedChar | Self::UnsignedChar | Self::Bool => 1,
            Self::Short | Self::UnsignedShort => 2,
            Self::Int | Self::UnsignedInt | Self::Float => 4,
            Self::Cell | Self::Pointer | Self::FunctionPointer | Self::Double | Self::ComplexFloat => 8,
            Self::Wide | Self::LongDouble | Self::ComplexDouble => 16,
            Self::ComplexLongDouble => 32,
        }
    }

    /// How many cells and how many floats it takes on Forth's stacks.
    pub fn items(self) -> (u32, u32) {
        match self {
            Self::Float | Self::Double | Self::LongDouble => (0, 1),
            Self::ComplexFloat | Self::ComplexDouble | Self::ComplexLongDouble => (0, 2),
            Self::Wide => (2, 0),
            _ => (1, 0),
        }
    }

    pub fn is_one_cell(self) -> bool {
        self.items() == (1, 0)
    }

    pub fn is_complex(self) -> bool {
        self.items() == (0, 2)
    }

    /// Whether C widens it where it is a variadic argument.
    fn is_promoted(self) -> bool {
        self == Self::Float || self.size() < 4
    }
}

/// The letters of `scalars`, as in the name of the variadic instance `printf(nr)`.
pub fn letters(scalars: &[Scalar]) -> String {
    scalars.iter().map(|scalar| scalar.letter()).collect()
}

/// A struct or union that is passed by value: `{16:8:nr}`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Record {
    pub size: u64,
    pub align: u64,
    /// Scalars that the calling convention classifies as it does the record; none if it goes in memory.
    pub members: Vec<Scalar>,
}

impl Record {
    /// Whether its second eight bytes are all padding, so that one register holds it.
    pub fn is_half_empty(&self) -> bool {
        self.size > 8 && (1..=8).contains(&self.members.iter().map(|member| member.size()).sum::<u64>())
    }
}

/// An argument or a result.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Slot {
    Scalar(Scalar),
    Record(Record),
}

impl Slot {
    pub fn scalar(&self) -> Option<Scalar> {
        match self {
            Self::Scalar(scalar) => Some(*scalar),
            Self::Record(_) => None,
        }
    }

    /// Whether compilers and libffi agree on how Microsoft's convention passes it.
    fn suits_microsoft(&self) -> bool {
        match self {
            Self::Scalar(scalar) => scalar.size() <= 8 && !scalar.is_complex(),
            Self::Record(record) => record.size > 0,
        }
    }

    /// How many cells and how many floats it takes on Forth's stacks. A record is its address there.
    pub fn items(&self) -> (u32, u32) {
        self.scalar().map_or((1, 0), Scalar::items)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    pub params: Vec<Slot>,
    /// For a variadic function, how many of `params` are fixed.
    pub fixed: Option<usize>,
    pub result: Option<Slot>,
    /// Whether it has Microsoft's convention for x86-64, `ms_abi`: `ms:pi--i`.
    pub is_microsoft: bool,
}

impl Signature {
    /// Reads a signature. A capital stands for its small letter.
    pub fn parse(text: &[u8]) -> Result<Self, Malformed> {
        let is_microsoft = text.get(..MICROSOFT.len()).is_some_and(|it| it.eq_ignore_ascii_case(MICROSOFT.as_bytes()));
        let text = if is_microsoft { &text[MICROSOFT.len()..] } else { text };
        let dashes = text.windows(2).position(|pair| pair == b"--").ok_or(Malformed::NoDashes)?;
        let (params, fixed) = parse_slots(&text[..dashes])?;
        let (mut results, dot) = parse_slots(&text[dashes + 2..])?;
        if results.len() > 1 || dot.is_some() {
            return Err(Malformed::SeveralResults);
        }
        if params.len() > MOST_ARGUMENTS {
            return Err(Malformed::TooManyArguments);
        }
        let signature = Self { params, fixed, result: results.pop(), is_microsoft };
        if signature.variadic_params().iter().filter_map(Slot::scalar).any(Scalar::is_promoted) {
            return Err(Malformed::NarrowVariadic);
        }
        if is_microsoft && !signature.slots().all(Slot::suits_microsoft) {
            return Err(Malformed::NotMicrosoft);
        }
        Ok(signature)
    }

    /// The parameters, then the result.
    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.params.iter().chain(&self.result)
    }

    pub fn fixed_params(&self) -> &[Slot] {
        &self.params[..self.fixed.unwrap_or(self.params.len())]
    }

    /// The arguments that an instance of a variadic function passes after the fixed ones.
    pub fn variadic_params(&self) -> &[Slot] {
        &self.params[self.fixed_params().len()..]
    }
}

fn parse_scalar(letter: u8) -> Result<Scalar, Malformed> {
    Scalar::from_letter(letter.to_ascii_lowercase()).ok_or(Malformed::UnknownLetter(letter))
}

/// Reads what stands between a record's braces.
fn parse_record(text: &[u8]) -> Result<Record, Malformed> {
    let fields: Vec<&str> = std::str::from_utf8(text).map_err(|_| Malformed::RecordSyntax)?.split(':').collect();
    let [size, align, letters] = fields[..] else { return Err(Malformed::RecordSyntax) };
    let (size, align): (u64, u64) = size.parse().ok().zip(align.parse().ok()).ok_or(Malformed::RecordSyntax)?;
    if size > LARGEST_RECORD || align > LARGEST_ALIGNMENT || !align.is_power_of_two() {
        return Err(Malformed::RecordLayout);
    }
    let members: Vec<Scalar> = letters.bytes().map(parse_scalar).collect::<Result<_, _>>()?;
    let end = members.iter().fold(0, |end: u64, member| end.next_multiple_of(member.size()) + member.size());
    if members.len() > MOST_ARGUMENTS || end > size.next_multiple_of(8) {
        return Err(Malformed::RecordOverfull);
    }
    Ok(Record { size, align, members })
}

/// The types in `text`, and how many come before its dot.
fn parse_slots(mut text: &[u8]) -> Result<(Vec<Slot>, Option<usize>), Malformed> {
    let (mut slots, mut fixed) = (Vec::new(), None);
    while let Some(&first) = text.split_off_first() {
        match first {
            b'.' if fixed.is_none() => fixed = Some(slots.len()),
            b'{' => {
                let end = text.iter().position(|&byte| byte == b'}').ok_or(Malformed::UnclosedRecord)?;
                slots.push(Slot::Record(parse_record(&text[..end])?));
                text = &text[end + 1..];
            }
            letter => slots.push(Slot::Scalar(parse_scalar(letter)?)),
        }
    }
    Ok((slots, fixed))
}

impl Display for Slot {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Scalar(scalar) => write!(out, "{}", scalar.letter()),
            Self::Record(Record { size, align, members }) => write!(out, "{{{size}:{align}:{}}}", letters(members)),
        }
    }
}

impl Display for Signature {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if self.is_microsoft { MICROSOFT } else { "" })?;
        self.fixed_params().iter().try_for_each(|slot| slot.fmt(out))?;
        out.write_str(if self.fixed.is_some() { "." } else { "" })?;
        self.variadic_params().iter().try_for_each(|slot| slot.fmt(out))?;
        out.write_str("--")?;
        self.result.iter().try_for_each(|slot| slot.fmt(out))
    }
}

/// Why a token is no signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Malformed {
    NoDashes,
    UnknownLetter(u8),
    SeveralResults,
    TooManyArguments,
    NarrowVariadic,
    NotMicrosoft,
    NoMicrosoft,
    UnclosedRecord,
    RecordSyntax,
    RecordLayout,
    RecordOverfull,
}

impl Display for Malformed {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoDashes => out.write_str("it lacks the -- before the result"),
            Self::UnknownLetter(letter) => write!(out, "{} is not the letter of a type", letter.escape_ascii()),
            Self::SeveralResults => out.write_str("a C function has one result at most"),
            Self::TooManyArguments => write!(out, "a C function may have {MOST_ARGUMENTS} arguments at most"),
            Self::NarrowVariadic => {
                out.write_str("C widens variadic arguments: use n for an integer and r for a float")
            }
            Self::NotMicrosoft => out.write_str("ms: takes no long double, 128-bit, complex or empty value"),
            Self::NoMicrosoft => out.write_str("only x86-64 has the convention ms:"),
            Self::UnclosedRecord => out.write_str("a { lacks its }"),
            Self::RecordSyntax => out.write_str("a struct is written {SIZE:ALIGNMENT:LETTERS}"),
            Self::RecordLayout => {
                write!(out, "a struct may have {LARGEST_RECORD} bytes, and is aligned to a power of two")
            }
            Self::RecordOverfull => out.write_str("a struct's letters need more than its size"),
        }
    }
}

impl std::error::Error for Malformed {}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Signature, Malformed> {
        Signature::parse(text.as_bytes())
    }

    #[test]
    fn what_is_written_is_read_back() {
        let every_letter = format!("{}--", letters(&Scalar::ALL));
        for text in ["--", "p.--i", "pi.nr--i", "{16:8:nr}k--{24:8:}", "{0:1:}--", "ms:r{3:1:}--i", &every_letter] {
            assert_eq!(parse(text).unwrap().to_string(), text);
        }
    }

    #[test]
    fn the_dot_parts_fixed_from_variadic_arguments() {
        let signature = parse("P.NR--I").unwrap();
        assert_eq!(signature.fixed_params(), [Slot::Scalar(Scalar::Pointer)]);
        assert_eq!(signature.variadic_params(), [Slot::Scalar(Scalar::Cell), Slot::Scalar(Scalar::Double)]);
        assert_eq!(signature.result, Some(Slot::Scalar(Scalar::Int)));
    }

    #[test]
    fn each_fault_is_named() {
        let faults = [
            ("nn", Malformed::NoDashes),
            ("q--", Malformed::UnknownLetter(b'q')),
            ("n..n--", Malformed::UnknownLetter(b'.')),
            ("--ii", Malformed::SeveralResults),
            ("--.", Malformed::SeveralResults),
            (&format!("{}--", "n".repeat(256)), Malformed::TooManyArguments),
            ("p.f--", Malformed::NarrowVariadic),
            ("p.t--", Malformed::NarrowVariadic),
            ("ms:l--", Malformed::NotMicrosoft),
            ("{8:8:n--", Malformed::UnclosedRecord),
            ("{8:n}--", Malformed::RecordSyntax),
            ("{8:3:n}--", Malformed::RecordLayout),
            ("{2000000:8:}--", Malformed::RecordLayout),
            ("{8:8:bn}--", Malformed::RecordOverfull),
        ];
        for (text, fault) in faults {
            assert_eq!(parse(text), Err(fault), "{text}");
        }
    }
}
