//! What `--target` means to clang.

use std::path::{Path, PathBuf};

use forthbind_common::machine::{Machine, architecture_of};

use crate::Options;

/// Words of Rust's triples that clang does not know or would misread, with those that it takes for them.
const SYSTEM_WORDS: [(&str, &str); 16] = [
    ("sim", "simulator"),
    ("visionos", "xros"),
    ("gnullvm", "gnu"),
    ("gnuasan", "gnu"),
    ("gnuabiv2", "gnu"),
    ("gnuabiv2hf", "gnu"),
    ("gnuspe", "gnu"),
    ("muslabi64", "musl"),
    ("uclibc", "gnu"),
    ("uclibceabi", "gnueabi"),
    ("uclibceabihf", "gnueabihf"),
    ("newlibeabihf", "eabihf"),
    ("illumos", "solaris"),
    ("uefi", "windows"),
    ("muslspe", "musl"),
    ("3ds", "none-eabihf"),
];

/// Words that tell variants apart to Rust, and that clang takes for malformed versions.
const IDLE_WORDS: [&str; 6] = ["spe", "mlibc", "softfloat", "freestanding", "threads", "sgx"];

/// The arguments for a triple of clang's or of Rust's.
pub fn arguments(triple: &str, has_c_library: bool) -> Vec<String> {
    let mut args = vec![format!("--target={}", for_clang(triple))];
    if !is_host(triple) && !has_c_library {
        // clang's own stdint.h and limits.h then stand alone, without this machine's C library.
        args.push("-ffreestanding".into());
    }
    if is_bare_metal_arm(triple) {
        // The ABI leaves the size of an enum to the platform. Here gcc and Rust make it the smallest, and clang an int.
        args.push("-fshort-enums".into());
    }
    args.extend(triple.ends_with("spe").then(|| "-mspe".into()));
    args.extend(riscv_arguments(triple));
    args
}

/// For these systems clang looks for its own `stdint.h` last or not at all, and would take this machine's instead.
pub fn hides_clangs_headers(triple: &str, args: &[String]) -> bool {
    let has_own_root =
        args.iter().any(|arg| ["--sysroot", "-isysroot", "-nostdinc"].iter().any(|it| arg.starts_with(it)));
    ["musl", "rtems"].iter().any(|system| triple.contains(system)) && !is_host(triple) && !has_own_root
}

fn for_clang(triple: &str) -> String {
    if triple == "i686-unknown-uefi" {
        return "i686-unknown-windows-gnu".into();
    }
    let (architecture, system) = triple.split_once('-').unwrap_or((triple, ""));
    let architecture = match architecture {
        "thumbv7neon" => "thumbv7",
        "aarch64v8r" => "aarch64",
        "wasm32v1" => "wasm32",
        _ if architecture.starts_with("riscv") => architecture.get(.."riscv64".len()).unwrap_or(architecture),
        _ => architecture,
    };
    let mut words = vec![architecture];
    for word in system.split('-').filter(|word| !word.is_empty() && !IDLE_WORDS.contains(word)) {
        let known = SYSTEM_WORDS.iter().find(|(rusts, _)| *rusts == word);
        // QNX's version takes the place of an environment.
        words.extend(known.map(|(_, clangs)| *clangs).or((!word.starts_with("qnx")).then_some(word)));
    }
    words.join("-")
}

/// Rust names RISC-V's extensions in the triple, and they decide the ABI and the macros that headers test.
fn riscv_arguments(triple: &str) -> Vec<String> {
    let architecture = triple.split('-').next().unwrap_or_default();
    let Some((bits, letters)) = architecture.strip_prefix("riscv").and_then(|it| it.split_at_checked(2)) else {
        return Vec::new();
    };
    let (letters, variant) = match letters {
        "" => return Vec::new(),
        // The profile RVA23, which only a new clang knows by name.
        "a23" => ("gc", "d"),
        _ if letters.starts_with('e') => (letters, "e"),
        _ if letters.contains(['g', 'd']) => (letters, "d"),
        _ if letters.contains('f') => (letters, "f"),
        _ => (letters, ""),
    };
    let data_model = if bits == "32" { "ilp32" } else { "lp64" };
    vec![format!("-march=rv{bits}{letters}"), format!("-mabi={data_model}{variant}")]
}

fn is_bare_metal_arm(triple: &str) -> bool {
    let is_arm = ["arm", "thumb"].iter().any(|start| triple.starts_with(start)) && !triple.starts_with("arm64");
    let is_eabi = triple.ends_with("-eabi") || triple.ends_with("-eabihf");
    let is_bare = |word: &str| ["none", "unknown", "nuttx", "rtems", "vex", "v5", "eabi", "eabihf"].contains(&word);
    is_arm && (is_eabi || triple.contains("-vex-")) && triple.split('-').skip(1).all(is_bare)
}

/// Whether code for `triple` runs in this process.
pub fn is_host(triple: &str) -> bool {
    let architecture = architecture_of(triple);
    let systems = if cfg!(target_os = "macos") { ["darwin", "macos"] } else { [std::env::consts::OS; 2] };
    architecture == std::env::consts::ARCH && systems.iter().any(|it| triple.contains(it)) && !triple.ends_with("x32")
}

/// clang's own `stdint.h`, with `int_fast16_t` and `int_fast32_t` as wide as glibc has them on a 64-bit machine.
pub fn stdint_as_glibcs(clang_headers: &Path) -> Option<(PathBuf, Vec<u8>)> {
    let path = clang_headers.join("stdint.h");
    let widened = |line: &str| {
        let narrow = ["least16", "least32", "LEAST16", "LEAST32"].into_iter().find(|name| line.contains(name));
        let narrow = narrow.filter(|_| line.contains("_fast") || line.contains("_FAST"));
        narrow.map_or_else(|| line.to_owned(), |name| line.replace(name, &format!("{}64", &name[..5])))
    };
    let text: String = std::fs::read_to_string(&path).ok()?.split_inclusive('\n').map(widened).collect();
    Some((path, text.into_bytes()))
}

impl Options {
    /// The machine of `--target`, if it is another than this and the bindings can call C once they are loaded there.
    pub fn cross_machine(&self) -> Option<Machine> {
        self.target.as_deref().filter(|triple| !is_host(triple)).and_then(Machine::of_triple)
    }

    /// The folder of `--sysroot` among clang's arguments.
    pub(crate) fn sysroot(&self) -> Option<PathBuf> {
        let args = self.clang_args.iter();
        let apart = args.clone().skip_while(|arg| *arg != "--sysroot").nth(1).map(String::as_str);
        let joined = args.rev().find_map(|arg| arg.strip_prefix("--sysroot="));
        joined.or(apart).map(|folder| self.path(Path::new(folder)))
    }

    /// Whether the headers of the cross machine's C library are there.
    pub(crate) fn has_cross_c_library(&self) -> bool {
        let Some(multiarch) = self.cross_machine().map(Machine::multiarch) else { return false };
        let folders = match self.sysroot() {
            Some(root) => {
                vec![root.join("usr/include"), root.join("usr/include").join(multiarch), root.join("include")]
            }
            None => vec![Path::new("/usr").join(&multiarch).join("include"), Path::new("/usr/include").join(multiarch)],
        };
        folders.iter().any(|folder| folder.join("bits/wordsize.h").is_file())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_arm_without_a_system_has_short_enums() {
        let has_short_enums = |triple: &str| arguments(triple, false).contains(&"-fshort-enums".into());
        assert!(["arm-none-eabi", "thumbv7em-none-eabihf", "armv7-rtems-eabihf"].into_iter().all(has_short_enums));
        assert!(
            !["arm-linux-gnueabi", "armv7-unknown-netbsd-eabihf", "aarch64-none-elf"].into_iter().any(has_short_enums)
        );
    }

    #[test]
    fn rusts_triples_become_clangs() {
        assert_eq!(for_clang("aarch64-apple-ios-sim"), "aarch64-apple-ios-simulator");
        assert_eq!(for_clang("s390x-linux-gnu"), "s390x-linux-gnu");
        let riscv = arguments("riscv32imafc-unknown-none-elf", false).join(" ");
        assert_eq!(riscv, "--target=riscv32-unknown-none-elf -ffreestanding -march=rv32imafc -mabi=ilp32f");
    }
}
