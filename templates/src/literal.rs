//! Numbers and strings as Forth writes them. `BASE` is decimal.

use forthbind_importer::model::Radix;

use crate::Dialect;

pub fn hex(value: u64) -> String {
    format!("${value:X}")
}

/// One cell, spelled as the header did where the dialect can.
pub fn integer(value: i128, radix: Radix, dialect: Dialect) -> String {
    let has_every_prefix = dialect != Dialect::Vfx;
    match radix {
        _ if value < 0 => value.to_string(),
        _ if value > i128::from(i64::MAX) => hex(value as u64),
        Radix::Hex => hex(value as u64),
        Radix::Binary if has_every_prefix => format!("%{value:b}"),
        Radix::Character if has_every_prefix && (0x21..0x7F).contains(&value) && value != 0x27 => {
            format!("'{}'", char::from(value as u8))
        }
        _ => value.to_string(),
    }
}

/// Words that give exactly this float.
pub fn float(value: f64, dialect: Dialect) -> String {
    let is_small_integer = value.fract() == 0.0 && value.abs() < 1e15;
    let is_negative_zero = value == 0.0 && value.is_sign_negative();
    // How VFX rounds decimal fractions is not documented.
    if !value.is_finite() || is_negative_zero || (dialect == Dialect::Vfx && !is_small_integer) {
        format!("{} BITS>F", hex(value.to_bits()))
    } else if is_small_integer {
        format!("{value:.1}e0")
    } else if (1e-4..1e15).contains(&value.abs()) {
        format!("{value}e0")
    } else {
        format!("{value:e}")
    }
}

fn is_plain(byte: u8) -> bool {
    (0x20..0x7F).contains(&byte) && byte != b'"'
}

/// `S" text"`, if the bytes need no escapes.
pub fn plain_string(bytes: &[u8]) -> Option<String> {
    bytes.iter().all(|&byte| is_plain(byte)).then(|| format!("S\" {}\"", String::from_utf8_lossy(bytes)))
}

/// `Z" text"` or `Z\" text"`.
pub fn c_string(bytes: &[u8]) -> String {
    if let Some(plain) = plain_string(bytes) {
        return plain.replacen('S', "Z", 1);
    }
    let escape = |&byte: &u8| match byte {
        b'\n' => "\\n".to_owned(),
        b'\t' => "\\t".to_owned(),
        b'"' => "\\q".to_owned(),
        b'\\' => "\\\\".to_owned(),
        _ if is_plain(byte) => char::from(byte).to_string(),
        _ => format!("\\x{byte:02X}"),
    };
    format!("Z\\\" {}\"", bytes.iter().map(escape).collect::<String>())
}

/// Short phrases that lay the bytes and a zero byte down in the dictionary.
pub fn byte_phrases(bytes: &[u8]) -> Vec<String> {
    let runs = bytes.chunk_by(|&a, &b| is_plain(a) && is_plain(b)).flat_map(|run| run.chunks(80));
    let phrase = |run: &[u8]| match plain_string(run) {
        Some(text) if run.len() > 1 => format!("{text} add-bytes,"),
        _ => format!("{} C,", run[0]),
    };
    runs.map(phrase).chain(["0 C, ALIGN".to_owned()]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_always_have_an_exponent() {
        assert_eq!(float(3.0, Dialect::Forth), "3.0e0");
        assert_eq!(float(-0.0475, Dialect::Forth), "-0.0475e0");
        assert_eq!(float(1e300, Dialect::Forth), "1e300");
        assert_eq!(float(2.5, Dialect::Vfx), "$4004000000000000 BITS>F");
        assert_eq!(float(f64::INFINITY, Dialect::Gforth), "$7FF0000000000000 BITS>F");
    }

    #[test]
    fn no_byte_ends_a_string() {
        assert_eq!(c_string(b"a\\b"), r#"Z" a\b""#);
        assert_eq!(c_string(b"\"\\\n\xFF1"), r#"Z\" \q\\\n\xFF1""#);
        assert_eq!(byte_phrases(b"ab\"c"), ["S\" ab\" add-bytes,", "34 C,", "99 C,", "0 C, ALIGN"]);
    }
}
