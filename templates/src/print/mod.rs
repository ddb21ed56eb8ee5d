//! From definitions to text.

mod body;
mod frame;
mod printer;
pub mod table;
pub mod views;

pub use body::Body;
pub use frame::file;
pub use printer::definition;
