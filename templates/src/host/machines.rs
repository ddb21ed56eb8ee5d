//! The machines on which a dialect's words can call C.

use forthbind_common::machine::Machine;

/// Each also needs x86-64 or 64-bit Arm, whose rules for structs are the two that the printer knows.
#[derive(Debug, Clone, Copy)]
pub enum Machines {
    Linux,
    /// Any system with `dlopen` and the processor's usual calling convention.
    Unix,
}

impl Machines {
    /// Why a machine is none of these. The names are those of [`std::env::consts`].
    pub fn obstacle(self, architecture: &str, system: &str) -> Option<String> {
        match self {
            _ if Machine::named(architecture).is_none() => Some(format!("the ABI of {architecture} is unknown")),
            _ if system == "windows" => Some("the ABI of Windows is unknown".into()),
            Self::Linux if system != "linux" => Some("this dialect needs Linux".into()),
            _ => None,
        }
    }
}
