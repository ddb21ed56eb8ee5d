//! The program as users get it: in an archive, from crates, and far from this checkout.

use std::path::Path;
use std::process::Command;

use crate::common::{FORTHBIND, Outcome, Scratch, finish, project_path};

/// Runs a tool in the checkout, with the user's own home.
fn in_checkout(program: &str, arguments: &[&str]) -> Outcome {
    finish(Command::new(program).args(arguments).current_dir(project_path("")).env_remove("MAKEFLAGS")).succeeds()
}

#[test]
fn the_archive_holds_all_that_the_program_needs() {
    let work = Scratch::new();
    let places = [format!("DIST={}", work.root().display()), format!("FORTHBIND={FORTHBIND}")];
    in_checkout("make", &["archive", &places[0], &places[1]]);
    work.run("sh", &["-c", "tar --strip-components=1 -xzf forthbind-*.tar.gz"]).succeeds();

    assert!(work.read("LICENSE-MIT").contains("MIT") && work.read("LICENSE-APACHE").contains("Apache License"));
    let licences = work.read("LICENCES.txt");
    assert!(["==== cranelift-codegen", "LLVM Exceptions", "Anthony Green"].iter().all(|text| licences.contains(text)));
    assert!(work.read("share/man/man1/forthbind.1").contains(".TH forthbind 1"));
    assert!(work.read("share/man/man1/forthbind-import.1").contains(r"\-\-byte\-order"));
    assert!(work.read("share/man/man1/forthbind-build.1").contains(".SH EXAMPLES"));
    assert!(work.read("share/zsh/site-functions/_forthbind").contains("--dialect"));
    assert!(work.read("share/fish/vendor_completions.d/forthbind.fish").contains("dialect"));
    let complete = ". share/bash-completion/completions/forthbind; COMP_WORDS=(forthbind import --dialect v); \
                    COMP_CWORD=3; _forthbind forthbind v --dialect; echo ${COMPREPLY[@]}";
    work.run("bash", &["-c", complete]).succeeds().prints("vfx");

    let program = work.path("bin/forthbind");
    work.run(&program, &["import", "zlib.h", "--pkg", "zlib", "-o", "zlib.fth"]).succeeds();
    let code = "require recognizers-2020.fth  0 s\" abc\" crc32 .";
    work.run(&program, &["run", "zlib.fth", "-e", code]).succeeds().prints("891568578");
    work.run(&program, &["verify", "poll.h"]).succeeds();
    let checkout = format!("{}/", env!("CARGO_MANIFEST_DIR"));
    let ours = ["src", "common", "vm", "importer", "templates"].map(|folder| format!("{checkout}{folder}/"));
    work.run("grep", &["-qF", &ours.join("\n"), "bin/forthbind"]).exits(1);
}

#[test]
fn a_build_script_needs_none_of_the_forths_dependencies() {
    let arguments = ["tree", "--locked", "--package=forthbind", "--no-default-features", "--edges=normal,build"];
    let tree = in_checkout(env!("CARGO"), &arguments).shows("clang-sys").stdout;
    for heavy in ["cranelift", "libffi", "rustyline", "clap", "indicatif"] {
        assert!(!tree.contains(heavy), "{heavy} is in\n{tree}");
    }
}

/// `make check-package` goes on to compile what this packs, which takes minutes.
#[test]
fn every_crate_is_packed_with_the_files_that_it_includes() {
    let work = Scratch::new();
    let target = format!("--target-dir={}", work.root().display());
    in_checkout(env!("CARGO"), &["package", "--workspace", "--offline", "--no-verify", "--allow-dirty", &target]);
    let listing = work.run("sh", &["-c", "cat package/*.crate | tar --ignore-zeros -tzf -"]).succeeds().stdout;
    let version = env!("CARGO_PKG_VERSION");
    for folder in [".", "common", "importer", "templates", "vm"] {
        let (name, sources) = if folder == "." { (String::new(), "src") } else { (format!("-{folder}"), folder) };
        let files = in_checkout("find", &[sources, "-type", "f"]).stdout;
        for file in
            files.lines().map(|file| file.strip_prefix(&format!("{folder}/")).unwrap_or(file)).chain(["LICENSE-MIT"])
        {
            assert!(listing.contains(&format!("forthbind{name}-{version}/{file}\n")), "{folder}/{file} is not packed");
        }
    }
}

#[test]
fn every_command_has_examples_in_its_help() {
    for command in [&[][..], &["import"], &["run"], &["repl"], &["verify"], &["build"]] {
        Scratch::new().forthbind(&[command, &["--help"]].concat()).succeeds().shows("Examples:");
    }
}

#[test]
fn the_version_names_the_libclang_that_libclang_path_chooses() {
    let work = Scratch::new();
    work.forthbind(&["--version"]).succeeds().shows(env!("CARGO_PKG_VERSION")).shows("clang version");
    work.write("a.h", "int a;");
    let with = |folder: &Path, arguments: &[&str]| {
        finish(work.command(FORTHBIND).args(arguments).env("LIBCLANG_PATH", folder))
    };

    with(work.root(), &["import", "a.h"]).exits(1).says("libclang").says("LIBCLANG_PATH");
    with(work.root(), &["--version"]).succeeds().shows("none found");
    with(work.root(), &["run", "-e", "1 ."]).succeeds().prints("1");
}
