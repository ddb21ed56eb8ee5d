//! Short runs of words that several constructs use.

use super::token::is_plain;
use super::{Code, Helper, Token};

/// `( addr -- addr' )`
pub fn offset(bytes: u64) -> Code {
    if bytes == 0 { Code::default() } else { code![bytes, "+"] }
}

/// Brings a cell into the range of an integer type.
pub fn wrap(size: u64, signed: bool) -> Code {
    match (size, signed) {
        (1, true) => code!["c>s"],
        (2, true) => code!["w>s"],
        (4, true) => code!["l>s"],
        (1 | 2 | 4, false) => code![Token::hex(u64::MAX >> (64 - 8 * size)), "AND"],
        _ => Code::default(),
    }
}

/// Makes any true value 1.
pub fn to_bool() -> Code {
    code!["0<>", 1, "AND"]
}

/// The memory-access words for one size of integer. A byte needs no swapping.
pub struct Width {
    pub fetch: &'static str,
    pub store: &'static str,
    pub big_endian: &'static str,
    pub little_endian: &'static str,
}

pub fn width(size: u64) -> Width {
    let [fetch, store, big_endian, little_endian] = match size {
        1 => ["c@", "c!", "", ""],
        2 => ["w@", "w!", "wbe", "wle"],
        4 => ["l@", "l!", "lbe", "lle"],
        _ => ["x@", "x!", "xbe", "xle"],
    };
    Width { fetch, store, big_endian, little_endian }
}

/// Lays the bytes and a zero byte down in the dictionary.
pub fn bytes_in_dictionary(bytes: &[u8]) -> Code {
    let runs = bytes.chunk_by(|&a, &b| (is_plain(a) && is_plain(b)) || (a == 0 && b == 0));
    let runs = runs.flat_map(|run| {
        run.chunks(if run[0] != 0 {
            80
        } else if run.len() < 4 {
            1
        } else {
            run.len()
        })
    });
    let phrase = |run: &[u8]| match Token::plain_string(run) {
        Some(text) if run.len() > 1 => phrase![text, Helper::AddBytes],
        _ if run.len() > 1 => phrase![run.len() as u64, Helper::AddZeros],
        _ => phrase![u64::from(run[0]), "C,"],
    };
    code![runs.map(phrase).collect::<Vec<_>>(), phrase![0, "C, ALIGN"]]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quote_is_laid_down_as_a_number() {
        assert_eq!(bytes_in_dictionary(b"ab\"c").flat(), "S\" ab\" add-bytes, 34 C, 99 C, 0 C, ALIGN");
    }
}
