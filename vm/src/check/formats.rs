//! What a format of `printf` or `scanf` asks for.

use forthbind_common::attributes::FormatStyle;

/// The letters of the instance that fits: `n` for each cell and `r` for each float. None if the format has a
/// conversion that C does not define, or one that no instance serves.
pub fn letters_for(style: FormatStyle, format: &[u8]) -> Option<String> {
    let mut letters = String::new();
    let mut rest = format;
    while let Some(percent) = memchr::memchr(b'%', rest) {
        let modifiers =
            rest[percent + 1..].iter().take_while(|byte| b"-+ #'0123456789.*hljztqI".contains(byte)).count();
        let (modifiers, after) = rest[percent + 1..].split_at(modifiers);
        let stars = modifiers.iter().filter(|&&byte| byte == b'*').count();
        let (&conversion, after) = after.split_first()?;
        rest = after;
        match (style, conversion) {
            (_, b'%') | (FormatStyle::Printf, b'm') => {}
            (FormatStyle::Printf, _) => {
                letters += &"n".repeat(stars);
                letters.push(letter_of(conversion)?);
            }
            (FormatStyle::Scanf, _) => {
                rest = after_scanned(conversion, rest)?;
                letters.extend((stars == 0).then_some('n'));
            }
        }
    }
    Some(letters)
}

fn letter_of(conversion: u8) -> Option<char> {
    match conversion {
        b'd' | b'i' | b'o' | b'u' | b'x' | b'X' | b'c' | b's' | b'p' | b'n' => Some('n'),
        b'a' | b'A' | b'e' | b'E' | b'f' | b'F' | b'g' | b'G' => Some('r'),
        _ => None,
    }
}

/// What follows a conversion of `scanf`, which may be a set of characters.
fn after_scanned(conversion: u8, rest: &[u8]) -> Option<&[u8]> {
    if conversion != b'[' {
        return letter_of(conversion).map(|_| rest);
    }
    // The first member of a set may be `]`.
    let members = rest.strip_prefix(b"^").unwrap_or(rest).get(1..)?;
    memchr::memchr(b']', members).map(|end| &members[end + 1..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_conversion_asks_for_its_letter() {
        let printing = |format: &str| letters_for(FormatStyle::Printf, format.as_bytes());
        assert_eq!(printing("100%% %-8s %5.2f %lld %m").unwrap(), "nrn");
        assert_eq!(printing("%*.*g").unwrap(), "nnr");
        assert_eq!(["%2$s %1$s", "%Lf", "%Y", "50%"].map(printing), [None, None, None, None]);
    }

    #[test]
    fn scanning_takes_only_addresses() {
        assert_eq!(letters_for(FormatStyle::Scanf, b"%lf %*d %8[^]%d] %c").unwrap(), "nnn");
    }
}
