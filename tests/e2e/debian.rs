//! What needs Debian's paths and several releases of clang. `make test-debian` runs these, and `make test` does not.

use std::path::Path;

use crate::common::{FORTHBIND, Scratch, finish};
use crate::random_c;

/// Each release of libclang that is installed with its headers, and its folder.
fn libclangs() -> Vec<(u32, String)> {
    let is_whole = |(release, folder): &(u32, String)| {
        [format!("libclang-{release}.so.1"), "clang".into()].iter().all(|name| Path::new(folder).join(name).exists())
    };
    let found: Vec<_> =
        (12..40).map(|release| (release, format!("/usr/lib/llvm-{release}/lib"))).filter(is_whole).collect();
    assert!(found.len() >= 2, "this test needs two releases of libclang, but found {found:?}");
    found
}

#[test]
#[ignore = "make test-debian"]
fn libclang_path_chooses_the_release() {
    let work = Scratch::new();
    work.write("a.h", "#include <stddef.h>\n#define CLANG __clang_major__\n#define WIDE sizeof(size_t)\n");
    for (release, folder) in libclangs() {
        let with = |arguments: &[&str]| finish(work.command(FORTHBIND).args(arguments).env("LIBCLANG_PATH", &folder));
        with(&["--version"]).succeeds().shows(&format!("version {release}."));
        with(&["import", "a.h", "-o", "a.fth"]).succeeds();
        work.forthbind(&["run", "a.fth", "-e", "CLANG . WIDE ."]).succeeds().prints(&format!("{release} 8"));
    }
}

#[test]
#[ignore = "make test-debian"]
fn each_release_translates_random_code() {
    for (release, folder) in libclangs() {
        (0..2).for_each(|round| random_c::check(u64::from(100 * release + round), "forth", &folder));
    }
}

/// clang 19 refuses loose conversions as gcc 14 does, and is given gcc 15's default of C23, where `bool` is a keyword.
#[test]
#[ignore = "make test-debian"]
fn the_shim_builds_with_a_compiler_whose_defaults_are_strict() {
    let work = Scratch::new();
    work.write(
        "a.h",
        "typedef int bool;\nint atoi(const char *);\n#define NUMBER(p) ({ __asm__(\"\"); (bool)atoi(p); })",
    );
    let mut import = work.command(FORTHBIND);
    finish(import.args(["import", "a.h", "--shim", "-o", "a.fth"]).env("CC", "clang-19 -std=gnu23")).succeeds();
    work.forthbind(&["run", "a.fth", "-e", r#"z" 42" NUMBER ."#]).succeeds().prints("42");
}
