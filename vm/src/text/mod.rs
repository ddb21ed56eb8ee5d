//! From text to words: the input sources, the recognizers, the text interpreter and the recording of a definition.
//!
//! ```text
//! sources -> input -> interpreter -> recognition -> runs the word, or
//!            a name                  a token        compiler records an operation
//! ```

pub mod compiler;
pub mod diagnosis;
pub mod files;
pub mod input;
pub mod interpreter;
pub mod kernel;
pub mod lines;
pub mod on_demand;
mod past;
pub mod recognition;
pub mod sources;
pub mod surroundings;
pub mod transients;
