//! Asks pkg-config.

use std::process::{Command, Stdio};

use super::pkg_config_flags::Flags;
use crate::Error;

pub fn query(packages: &[String]) -> Result<Flags, Error> {
    if packages.is_empty() { Ok(Flags::default()) } else { run(packages).map(Flags::of) }
}

fn run(packages: &[String]) -> Result<Vec<String>, Error> {
    let program = std::env::var_os("PKG_CONFIG").unwrap_or_else(|| "pkg-config".into());
    let mut command = Command::new(&program);
    command.args(["--cflags", "--libs", "--"]).args(packages).stdin(Stdio::null());
    let output = command.output().map_err(|error| {
        Error::Package(format!(
            "cannot run {} for --pkg: {error}\nInstall it (Debian, Ubuntu: apt install pkg-config), or give -I and -l",
            program.display()
        ))
    })?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(Error::Package(format!(
            "pkg-config does not know the package {}: {}\nInstall its development files, or add the folder of its .pc \
             file to PKG_CONFIG_PATH. `pkg-config --list-all` shows the known names",
            packages.join(" or "),
            complaint.trim().lines().last().unwrap_or("it gives no reason")
        )));
    }
    // Bytes, since pkg-config puts a backslash before each byte of an accented letter.
    let words = shlex::bytes::split(&output.stdout)
        .ok_or_else(|| Error::Package(format!("mend the open quote in the .pc file of {}", packages.join(" or "))))?;
    Ok(words.iter().map(|word| crate::text::decode(word)).collect())
}
