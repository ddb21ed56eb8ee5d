//! What a reader may ask of an XML text.

use std::borrow::Cow;

use memchr::memmem::Finder;

use super::element::Element;

/// Why a text is no `.gir` file.
pub type Problem = String;

/// An element whose start has been read is ended by a loop over its children, by [`Walker::text`] or by a skip.
pub trait Walker<'t> {
    /// The outermost element.
    fn root(&mut self) -> Result<Element<'t>, Problem>;

    /// The next element in `parent`, or none once that has ended.
    fn child(&mut self, parent: &Element) -> Result<Option<Element<'t>>, Problem>;

    fn skip(&mut self, element: &Element<'t>) -> Result<(), Problem>;

    /// Skips an element if a search shows that none of `texts` is in it, and tells whether it did.
    fn skip_unless_it_has(&mut self, element: &Element, texts: &[Finder]) -> bool;

    /// All the text in an element. Only XML's own entities are expanded, and any other stays as it is written.
    fn text(&mut self, element: &Element) -> Result<Cow<'t, str>, Problem>;
}
