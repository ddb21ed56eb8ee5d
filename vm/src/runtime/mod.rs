//! What runs words: a thread's hold on the system, its stacks, the dispatch of each kind of word, callbacks and throws.
//!
//! A [`Machine`] is all that a word written in Rust is given. The layers above keep their state in it by type, with
//! [`Machine::state`] and [`Machine::thread_state`], so this layer names none of it.

mod action;
mod backtrace;
mod callbacks;
mod dispatch;
mod machine;
mod native;
mod output;
mod rethrows;
mod stacks;
mod states;
mod throws;
mod view;

pub use action::{Action, Foreign, HostFn, Kind};
pub use backtrace::with_running_words;
pub use callbacks::{make_callback, note_untidy};
pub use machine::{Instance, Machine};
pub use output::Redirection;
pub use stacks::Text;
pub use view::address_of;

pub type Dictionary = crate::dictionary::Dictionary<Action>;
pub type Word = crate::dictionary::Word<Action>;
