//! Why bindings could not be made.

use std::io;
use std::path::PathBuf;

/// Why bindings could not be made or written. Each message names the cause and, where there is one, the cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// libclang is missing, too old, or failed.
    #[error("{0}")]
    Libclang(String),
    /// A header that was named cannot be found or read.
    #[error("{0}")]
    Header(String),
    /// pkg-config is missing, or does not know a package.
    #[error("{0}")]
    Package(String),
    /// A library that was named could not be loaded at run time.
    #[error("{0}")]
    Library(String),
    /// The headers are not valid C. This holds clang's messages, each with its file, line and caret.
    #[error("{0}")]
    InvalidC(String),
    /// An option's value is malformed, whatever the headers hold.
    #[error("{0}")]
    MalformedOption(String),
    /// An option is well formed, but does not fit the headers.
    #[error("{0}")]
    UnfitOption(String),
    /// A Forth source, or a file that it needs, cannot be found or read.
    #[error("{0}")]
    Source(String),
    /// The C compiler is missing, or failed.
    #[error("{0}")]
    Compiler(String),
    /// An output would replace an input, or another output. Nothing was written.
    #[error("{} is also {role}, so it is left as it is; choose another name for the output", path.display())]
    #[non_exhaustive]
    WouldOverwrite {
        /// The output.
        path: PathBuf,
        /// What else the file is.
        role: &'static str,
    },
    /// An output cannot be written. If it existed, it is as it was.
    #[error("cannot write {}: {cause}{}", path.display(), write_cure(cause))]
    #[non_exhaustive]
    Write {
        /// The output.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

fn write_cure(cause: &io::Error) -> &'static str {
    match cause.kind() {
        io::ErrorKind::NotFound => "; create its folder first",
        io::ErrorKind::IsADirectory => "; name a file in it",
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => "; choose a folder that you may write",
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "; free some space and try again",
        _ => "",
    }
}

impl Error {
    // Not `From`, which would make the importer's type a part of this crate's API.
    pub(crate) fn of_importer(error: forthbind_importer::Error) -> Self {
        use forthbind_importer::Error as Import;
        let kind = match error {
            Import::Libclang(_) => Self::Libclang,
            Import::Header(_) => Self::Header,
            Import::Package(_) => Self::Package,
            Import::Library(_) => Self::Library,
            Import::C(_) => Self::InvalidC,
            Import::Malformed { .. } => Self::MalformedOption,
            Import::Mismatch { .. } => Self::UnfitOption,
        };
        kind(error.to_string())
    }

    pub(crate) fn of_templates(error: forthbind_templates::Error) -> Self {
        use forthbind_templates::Error as Render;
        // An instance of the right form can only be wrong about the headers.
        let is_instance = |text: &str| {
            let parts = text.strip_suffix(')').and_then(|text| text.split_once('('));
            parts.is_some_and(|(name, types)| !name.is_empty() && types.chars().all(|c| matches!(c, 'n' | 'r')))
        };
        match &error {
            Render::Variadic { text, .. } if !is_instance(text) => Self::MalformedOption(error.to_string()),
            Render::Callback { .. } => Self::MalformedOption(error.to_string()),
            _ => Self::UnfitOption(error.to_string()),
        }
    }
}
