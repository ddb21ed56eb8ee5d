//! The processors on which bindings can call C.

/// A processor, under Linux with glibc.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Machine {
    /// As [`std::env::consts::ARCH`] names it.
    pub architecture: &'static str,
    /// Its number in the header of an ELF file.
    pub elf_number: u16,
}

const MACHINES: [Machine; 2] =
    [Machine { architecture: "x86_64", elf_number: 62 }, Machine { architecture: "aarch64", elf_number: 183 }];

impl Machine {
    pub fn named(architecture: &str) -> Option<Self> {
        MACHINES.into_iter().find(|machine| machine.architecture == architecture)
    }

    /// The machine of a triple of clang's, gcc's or Rust's.
    pub fn of_triple(triple: &str) -> Option<Self> {
        Self::named(architecture_of(triple)).filter(|_| triple.ends_with("-linux-gnu") || triple.ends_with("-linux"))
    }

    /// Debian's name for it, in the folders of libraries and in the names of cross compilers.
    pub fn multiarch(self) -> String {
        format!("{}-linux-gnu", self.architecture)
    }
}

/// A triple's processor, as [`std::env::consts::ARCH`] names it.
pub fn architecture_of(triple: &str) -> &str {
    match triple.split('-').next().unwrap_or_default() {
        "arm64" => "aarch64",
        "amd64" => "x86_64",
        "i386" | "i486" | "i586" | "i686" => "x86",
        "powerpc64le" => "powerpc64",
        other => other,
    }
}

/// What a word throws that would call C on a machine that its bindings were not made for.
pub fn foreign_target(triple: &str) -> String {
    format!("Cannot call code of the foreign target {triple}: import without --target")
}
