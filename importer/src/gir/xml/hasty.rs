//! The walker that searches for what it needs.
//!
//! It skips an element by searching for the end tag. A comment that holds such a tag misleads it, but then the tags
//! that follow do not match.

use std::borrow::Cow;

use memchr::memchr2;
use memchr::memmem::{self, Finder};
use quick_xml::escape::unescape;
use quick_xml::parser::{ElementParser, Parser};

use super::element::Element;
use super::walker::{Problem, Walker};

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

pub struct Hasty<'t> {
    rest: &'t str,
    /// By the element's name.
    end_tags: [(&'static str, Finder<'static>); END_TAGS.len()],
}

/// No one hears of it, since the careful walker has the last word.
fn unusual() -> Problem {
    Problem::new()
}

impl<'t> Hasty<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { rest: text, end_tags: END_TAGS.map(|tag| (tag.trim_matches(['<', '/', '>']), Finder::new(tag))) }
    }

    /// What is left of an element before its end tag, if a search can tell, and what follows that tag.
    fn split_at_end(&self, element: &Element) -> Option<(&'t str, &'t str)> {
        let (_, end_tag) = self.end_tags.iter().find(|(name, _)| *name == element.name)?;
        let (inside, after) = self.rest.split_at(end_tag.find(self.rest.as_bytes())?);
        Some((inside, &after[end_tag.needle().len()..]))
    }

    /// Goes to the next start or end tag.
    fn seek_tag(&mut self) -> Option<()> {
        loop {
            self.rest = &self.rest[memchr2(b'<', b'&', self.rest.as_bytes())?..];
            let closing = match self.rest.as_bytes() {
                [b'<', b'!', b'-', b'-', ..] => "-->",
                [b'<', b'?', ..] => "?>",
                [b'&', ..] | [b'<', b'!', ..] => return None,
                _ => return Some(()),
            };
            self.rest = &self.rest[memmem::find(self.rest.as_bytes(), closing.as_bytes())? + closing.len()..];
        }
    }

    fn start_tag(&mut self) -> Option<Element<'t>> {
        let bytes = self.rest.as_bytes();
        let first = memchr2(b'>', b'\'', bytes)?;
        let is_regular = bytes[first] == b'>' && bytes[..first].iter().fold(true, |even, &byte| even ^ (byte == b'"'));
        let end = if is_regular { first } else { ElementParser::default().feed(bytes)? };
        let (tag, is_empty) = (&self.rest[1..end], bytes[end - 1] == b'/');
        let tag = &tag[..tag.len() - usize::from(is_empty)];
        let (name, attributes) = tag.split_at(tag.bytes().position(|byte| byte <= b' ').unwrap_or(tag.len()));
        self.rest = &self.rest[end + 1..];
        Some(Element { name, attributes, is_empty, is_regular })
    }

    fn end_tag(&mut self, element: &Element) -> Option<()> {
        self.rest = self.rest.strip_prefix("</")?.strip_prefix(element.name)?.trim_ascii_start().strip_prefix('>')?;
        Some(())
    }
}

impl<'t> Walker<'t> for Hasty<'t> {
    fn root(&mut self) -> Result<Element<'t>, Problem> {
        self.seek_tag().and_then(|()| self.start_tag()).ok_or_else(unusual)
    }

    fn child(&mut self, parent: &Element) -> Result<Option<Element<'t>>, Problem> {
        if parent.is_empty {
            return Ok(None);
        }
        self.seek_tag().ok_or_else(unusual)?;
        let child =
            if self.rest.starts_with("</") { self.end_tag(parent).map(|()| None) } else { self.start_tag().map(Some) };
        child.ok_or_else(unusual)
    }

    fn skip(&mut self, element: &Element<'t>) -> Result<(), Problem> {
        if element.is_empty || self.skip_unless_it_has(element, &[]) {
            return Ok(());
        }
        let mut open = vec![*element];
        while let Some(parent) = open.last() {
            match self.child(parent)? {
                Some(child) if self.skip_unless_it_has(&child, &[]) => {}
                Some(child) => open.push(child),
                None => drop(open.pop()),
            }
        }
        Ok(())
    }

    fn skip_unless_it_has(&mut self, element: &Element, texts: &[Finder]) -> bool {
        let has_none = |(inside, _): &(&str, &str)| texts.iter().all(|text| text.find(inside.as_bytes()).is_none());
        element.is_empty || self.split_at_end(element).filter(has_none).map(|(_, after)| self.rest = after).is_some()
    }

    fn text(&mut self, element: &Element) -> Result<Cow<'t, str>, Problem> {
        if element.is_empty {
            return Ok("".into());
        }
        let plain = memchr2(b'<', b'&', self.rest.as_bytes()).ok_or_else(unusual)?;
        let end = plain + self.rest[plain..].find('<').ok_or_else(unusual)?;
        let written;
        (written, self.rest) = self.rest.split_at(end);
        self.end_tag(element).ok_or_else(unusual)?;
        if plain == end { Ok(written.into()) } else { unescape(written).map_err(|_| unusual()) }
    }
}
