//! Forth as data.
//!
//! ```text
//! Program ─► Section ─► Paragraph ─► Group ─► Definition ─► Code ─► Token
//!            a header   an item      lined    a name, an    its     a word, a number,
//!                                    up       effect, a     body    a local, a text
//!                                    together form, an origin
//! ```
//!
//! A token says what kind of word it is, so what a definition depends on is known without reading its text.

#[macro_use]
mod code;
mod cut;
mod definition;
mod draft;
mod effect;
mod helper;
pub(crate) mod phrases;
mod program;
mod token;

pub use code::Code;
pub(crate) use code::{AddsCode, Phrase};
pub use definition::{ConstantKind, Crossing, Definition, Form, Origin};
pub(crate) use draft::{Draft, Drafting};
pub use effect::{Effect, StackItem, StackKind};
pub use helper::Helper;
pub use program::{Group, Layout, Paragraph, Program, Section};
pub use token::{Base, Quote, Token};
