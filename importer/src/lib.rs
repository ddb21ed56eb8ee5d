//! Reads C headers with libclang into forthbind's [`model`].
//!
//! This crate is internal to forthbind, and has no stable API.

mod error;
pub mod model;
mod options;

pub use error::Error;
pub use options::Options;

/// Reads the headers. It may run on several threads at once.
pub fn import(_options: &Options) -> Result<model::Module, Error> {
    Err(Error::Libclang("reading headers is not written yet".into()))
}

/// The version and path of the libclang that imports use.
pub fn libclang_version() -> Result<String, Error> {
    Err(Error::Libclang("reading headers is not written yet".into()))
}

/// What an import depends on besides its options and headers: pkg-config's answer, the libraries' sonames and
/// which libclang is installed. It is quick, and does not load libclang.
pub fn environment_fingerprint(_options: &Options) -> Result<String, Error> {
    Err(Error::Libclang("reading headers is not written yet".into()))
}
