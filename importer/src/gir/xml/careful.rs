//! The walker that parses all of a text.

use std::borrow::Cow;

use memchr::memmem::Finder;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;
use quick_xml::name::QName;

use super::element::Element;
use super::walker::{Problem, Walker};

pub struct Careful<'t> {
    text: &'t str,
    reader: Reader<&'t [u8]>,
}

impl<'t> Careful<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, reader: Reader::from_str(text) }
    }

    fn position(&self) -> usize {
        self.text.len() - self.reader.get_ref().len()
    }

    fn problem(&self, cause: impl std::fmt::Display) -> Problem {
        format!("line {}: {cause}", self.text.as_bytes()[..self.position()].split(|&byte| byte == b'\n').count())
    }

    fn next_element(&mut self) -> Result<Option<Element<'t>>, Problem> {
        loop {
            let (tag, closing) = match self.reader.read_event().map_err(|error| self.problem(error))? {
                Event::Start(tag) => (tag, ">"),
                Event::Empty(tag) => (tag, "/>"),
                Event::End(_) => return Ok(None),
                Event::Eof => return Err(self.problem("it ends too soon")),
                _ => continue,
            };
            let end = self.position() - closing.len();
            let (name, attributes) = self.text[end - tag.len()..end].split_at(tag.name().0.len());
            return Ok(Some(Element { name, attributes, is_empty: closing == "/>", is_regular: false }));
        }
    }
}

impl<'t> Walker<'t> for Careful<'t> {
    fn root(&mut self) -> Result<Element<'t>, Problem> {
        self.next_element()?.ok_or_else(|| self.problem("it has no element"))
    }

    fn child(&mut self, parent: &Element) -> Result<Option<Element<'t>>, Problem> {
        if parent.is_empty { Ok(None) } else { self.next_element() }
    }

    fn skip(&mut self, element: &Element) -> Result<(), Problem> {
        if !element.is_empty {
            self.reader.read_to_end(QName(element.name)).map_err(|error| self.problem(error))?;
        }
        Ok(())
    }

    fn skip_unless_it_has(&mut self, _: &Element, _: &[Finder]) -> bool {
        false
    }

    fn text(&mut self, element: &Element) -> Result<Cow<'t, str>, Problem> {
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
