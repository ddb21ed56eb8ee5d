//! The start of an element: its name and attributes.

use std::borrow::Cow;

use quick_xml::events::attributes::Attributes;

#[derive(Clone, Copy)]
pub struct Element<'t> {
    pub(super) name: &'t str,
    /// The rest of its tag.
    pub(super) attributes: &'t str,
    pub(super) is_empty: bool,
    /// Whether all of its quotes are known to be double ones, in pairs.
    pub(super) is_regular: bool,
}

impl<'t> Element<'t> {
    pub fn name(&self) -> &'t str {
        self.name
    }

    /// An attribute's value as it is written, or nothing.
    pub fn get(&self, key: &str) -> &'t str {
        let [value] = self.get_each([key]);
        value
    }

    /// The values of several attributes, in one pass.
    #[inline(always)]
    pub fn get_each<const N: usize>(&self, keys: [&str; N]) -> [&'t str; N] {
        if !self.is_regular {
            return keys.map(|key| self.parse_for(key));
        }
        let (bytes, mut values, mut missing) = (self.attributes.as_bytes(), [None; N], N);
        let mut quotes = memchr::memchr_iter(b'"', bytes);
        while missing > 0
            && let Some(open) = quotes.next()
            && let Some(close) = quotes.next()
            && let Some(before) = bytes[..open].trim_ascii_end().strip_suffix(b"=").map(<[u8]>::trim_ascii_end)
        {
            for (key, value) in keys.iter().zip(&mut values) {
                if value.is_none() && matches!(before.strip_suffix(key.as_bytes()), Some([.., ..=b' ' | b'"'])) {
                    *value = Some(&self.attributes[open + 1..close]);
                    missing -= 1;
                }
            }
        }
        values.map(Option::unwrap_or_default)
    }

    fn parse_for(&self, key: &str) -> &'t str {
        let mut attributes = Attributes::new(self.attributes, 0);
        let found = attributes.with_checks(false).map_while(Result::ok).find(|attribute| attribute.key.0 == key);
        if let Some(Cow::Borrowed(value)) = found.map(|attribute| attribute.value) { value } else { "" }
    }

    pub fn is(&self, key: &str) -> bool {
        self.get(key) == "1"
    }
}
