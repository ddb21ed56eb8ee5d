//! Walks an XML text element by element, without building a tree.
//!
//! GTK's files have 25 MB, of which an import wants a few percent. So a hasty walker does not read what it skips: it
//! searches for the end tag. A comment that holds such a tag misleads it, but then the tags that follow do not match,
//! and the caller starts again with a careful one.

use std::borrow::Cow;

use memchr::memmem::Finder;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

/// Why a text is no `.gir` file.
pub type Problem = String;

/// The elements that are large or many, and that never hold one of their own name.
const END_TAGS: [&str; 18] = [
    "</doc>",
    "</doc-deprecated>",
    "</method>",
    "</parameters>",
    "</parameter>",
    "</function>",
    "</field>",
    "</virtual-method>",
    "</property>",
    "</constant>",
    "</constructor>",
    "</function-macro>",
    "</glib:signal>",
    "</enumeration>",
    "</bitfield>",
    "</callback>",
    "</instance-parameter>",
    "</docsection>",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    Hasty,
    Careful,
}

pub struct Walker<'t> {
    text: &'t str,
    reader: Reader<&'t [u8]>,
    /// By the element's name. A careful walker has none.
    end_tags: Vec<(&'static str, Finder<'static>)>,
}

/// An element whose start has been read. One of [`Walker::child`]'s loops, [`Walker::text`] or [`Walker::skip`] ends it.
pub struct Element<'t> {
    tag: BytesStart<'t>,
    is_empty: bool,
}

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.tag.name().0
    }

    /// An attribute's value, or nothing.
    pub fn get(&self, key: &str) -> Cow<'_, str> {
        let mut attributes = self.tag.attributes();
        let found = attributes.with_checks(false).map_while(Result::ok).find(|attribute| attribute.key.0 == key);
        found.map(|attribute| attribute.value).unwrap_or_default()
    }

    /// The values of several attributes, in one pass.
    pub fn get_each<const N: usize>(&self, keys: [&str; N]) -> [Cow<'_, str>; N] {
        let mut values = keys.map(|_| Cow::Borrowed(""));
        let mut attributes = self.tag.attributes();
        for attribute in attributes.with_checks(false).map_while(Result::ok) {
            if let Some(at) = keys.iter().position(|&key| key == attribute.key.0) {
                values[at] = attribute.value;
            }
        }
        values
    }

    pub fn is(&self, key: &str) -> bool {
        self.get(key) == "1"
    }
}

impl<'t> Walker<'t> {
    pub fn new(text: &'t str, pace: Pace) -> Self {
        let end_tags = END_TAGS.iter().filter(|_| pace == Pace::Hasty);
        let end_tags = end_tags.map(|tag| (tag.trim_matches(['<', '/', '>']), Finder::new(tag))).collect();
        Self { text, reader: Reader::from_str(text), end_tags }
    }

    /// What is left of an element before its end tag, if a search can tell.
    fn rest_of(&self, element: &Element) -> Option<&'t [u8]> {
        let (_, end_tag) = self.end_tags.iter().find(|(name, _)| *name == element.name())?;
        let rest = *self.reader.get_ref();
        end_tag.find(rest).map(|end| &rest[..end])
    }

    fn advance(&mut self, count: usize) {
        let rest = self.reader.get_mut();
        *rest = &rest[count..];
    }

    fn problem(&self, cause: impl std::fmt::Display) -> Problem {
        let read = &self.text.as_bytes()[..self.text.len() - self.reader.get_ref().len()];
        format!("line {}: {cause}", read.split(|&byte| byte == b'\n').count())
    }

    /// The outermost element.
    pub fn root(&mut self) -> Result<Element<'t>, Problem> {
        self.next_element()?.ok_or_else(|| self.problem("it has no element"))
    }

    /// The next element in `parent`, or none once that has ended.
    pub fn child(&mut self, parent: &Element) -> Result<Option<Element<'t>>, Problem> {
        if parent.is_empty { Ok(None) } else { self.next_element() }
    }

    fn next_element(&mut self) -> Result<Option<Element<'t>>, Problem> {
        loop {
            self.advance(self.reader.get_ref().iter().take_while(|byte| byte.is_ascii_whitespace()).count());
            return match self.reader.read_event().map_err(|error| self.problem(error))? {
                Event::Start(tag) => Ok(Some(Element { tag, is_empty: false })),
                Event::Empty(tag) => Ok(Some(Element { tag, is_empty: true })),
                Event::End(_) => Ok(None),
                Event::Eof => Err(self.problem("it ends too soon")),
                _ => continue,
            };
        }
    }

    pub fn skip(&mut self, element: &Element) -> Result<(), Problem> {
        if !element.is_empty {
            self.advance(self.rest_of(element).map_or(0, <[u8]>::len));
            self.reader.read_to_end(element.tag.name()).map_err(|error| self.problem(error))?;
        }
        Ok(())
    }

    /// Skips an element if a search shows that none of `texts` is in it, and tells whether it did.
    pub fn skip_unless_it_has(&mut self, element: &Element, texts: &[Finder]) -> Result<bool, Problem> {
        let has_none = |rest: &&[u8]| !element.is_empty && texts.iter().all(|text| text.find(rest).is_none());
        let Some(rest) = self.rest_of(element).filter(has_none) else { return Ok(false) };
        self.advance(rest.len());
        self.skip(element).map(|()| true)
    }

    /// All the text in an element. Only XML's own entities are expanded, and any other stays as it is written.
    pub fn text(&mut self, element: &Element) -> Result<Cow<'t, str>, Problem> {
        let is_plain = |rest: &&[u8]| !element.is_empty && memchr::memchr2(b'<', b'&', rest).is_none();
        if let Some(plain) = self.rest_of(element).filter(is_plain) {
            let start = self.text.len() - self.reader.get_ref().len();
            self.advance(plain.len());
            return self.skip(element).map(|()| self.text[start..start + plain.len()].into());
        }
        let (mut text, mut depth) = (String::new(), usize::from(!element.is_empty));
        while depth > 0 {
            match self.reader.read_event().map_err(|error| self.problem(error))? {
                Event::Text(part) => text += &part,
                Event::CData(part) => text += &part,
                Event::GeneralRef(name) => {
                    let written = format!("&{};", &*name);
                    text += unescape(&written).as_deref().unwrap_or(&written);
                }
                Event::Start(_) => depth += 1,
                Event::End(_) => depth -= 1,
                Event::Eof => return Err(self.problem("it ends too soon")),
                _ => {}
            }
        }
        Ok(text.into())
    }
}
