//! Asks pkg-config.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use forthbind_common::os;

use crate::Error;

pub fn program() -> OsString {
    std::env::var_os("PKG_CONFIG").unwrap_or_else(|| "pkg-config".into())
}

/// Every folder in which it may look for a package.
pub fn folders() -> Option<Vec<PathBuf>> {
    let mut command = Command::new(program());
    let output = command.args(["--variable", "pc_path", "pkg-config"]).stdin(Stdio::null()).output().ok()?;
    let own = output.status.success().then(|| os::path_from(output.stdout.trim_ascii_end()).into_os_string())?;
    let lists = ["PKG_CONFIG_PATH", "PKG_CONFIG_LIBDIR"].into_iter().filter_map(std::env::var_os).chain([own]);
    let folders = lists.flat_map(|list| Vec::from_iter(std::env::split_paths(&list)));
    Some(folders.filter(|folder| !folder.as_os_str().is_empty()).collect())
}

/// The packages' own `.pc` files, as far as they can be found.
pub fn files(packages: &[String]) -> Vec<PathBuf> {
    let folders = (!packages.is_empty()).then(folders).flatten().unwrap_or_default();
    let file_of = |package: &String| {
        let mut places = folders.iter().map(|folder| folder.join(format!("{package}.pc"))).chain([package.into()]);
        places.find(|path| path.is_file() && path.extension().is_some_and(|it| it == "pc"))
    };
    packages.iter().filter_map(file_of).collect()
}

/// The compiler's and the linker's arguments for the packages.
pub fn ask(packages: &[String]) -> Result<Vec<String>, Error> {
    if packages.is_empty() {
        return Ok(Vec::new());
    }
    let program = program();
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
