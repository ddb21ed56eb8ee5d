//! The cases in `tests/cases`, in every dialect: import a header, run Forth on the bindings, compare with what C prints.
//!
//! A case is a folder:
//!
//! | File | Holds |
//! |---|---|
//! | `check.fth` | Forth that prints values |
//! | `oracle.c` or `expected.txt` | C that prints the same values, or the values |
//! | `case.h`, `case.c` | the header to import and its library, if any |
//! | `args` | more words for `forthbind import` |
//! | `cflags` | more words for the C compiler |
//! | `dialects` | the dialects that the case holds for, if not all |
//! | `processor` | the one that the case holds for, if not all |
//! | `may-skip` | a name; skipping it, with a reason, passes too |
//!
//! A case may instead be a `run.sh`, which bash runs in a copy of the folder. It has the program in `$FB`, and
//! `check NAME EXPECTED GOT`, which compares word by word.
//!
//! `CASE=name cargo test --release --test e2e cases` runs the cases whose names contain `name`.

use std::fs;
use std::panic::{RefUnwindSafe, catch_unwind};

use crate::common::{FORTHBIND, Scratch, finish, project_path};
use crate::examples::DIALECTS;

/// Runs `run.sh`, and fails if one of its checks does, or if it makes none.
const SCRIPT_FRAME: &str = r#"
checks=0 failures=0
check() {
    checks=$((checks + 1))
    [ "$(set -f; echo $2)" = "$(set -f; echo $3)" ] && return
    echo "FAILED $1: expected [$2], got [$3]" >&2
    failures=$((failures + 1))
}
. ./run.sh
[ $checks != 0 ] && [ $failures = 0 ]
"#;

#[test]
fn forth_dialect() {
    run_cases("forth");
}

#[test]
fn vfx_dialect() {
    run_cases("vfx");
}

#[test]
fn gforth_dialect() {
    run_cases("gforth");
}

#[test]
fn scripts() {
    run_each(&cases_with("run.sh"), |case| {
        let work = Scratch::copy_of(case);
        finish(work.command("bash").args(["-c", SCRIPT_FRAME]).env("FB", FORTHBIND)).succeeds();
    });
}

/// Imports with the program of the machine that emulates this one, whose command is in `$CROSS_IMPORT`.
#[test]
#[ignore = "make test-arm64"]
fn made_on_another_machine() {
    let command = std::env::var("CROSS_IMPORT").ok().and_then(|it| shlex::split(&it)).expect("CROSS_IMPORT");
    let command: Vec<_> = command.iter().map(String::as_str).collect();
    for dialect in DIALECTS {
        run_each(&cases_for(dialect), |case| run_case(case, dialect, &command));
    }
}

fn run_cases(dialect: &str) {
    run_each(&cases_for(dialect), |case| run_case(case, dialect, &[FORTHBIND, "import"]));
}

fn run_each(cases: &[String], run: impl Fn(&str) + RefUnwindSafe) {
    let is_chosen = std::env::var_os("CASE").is_some();
    assert!(is_chosen || !cases.is_empty(), "there is no such case");
    let failed: Vec<_> = cases.iter().filter(|case| catch_unwind(|| run(case)).is_err()).collect();
    assert!(failed.is_empty(), "{} of {} cases failed: {failed:#?}", failed.len(), cases.len());
}

/// The folders of the cases that hold for a dialect, relative to the project.
pub fn cases_for(dialect: &str) -> Vec<String> {
    let mut cases = cases_with("check.fth");
    cases.retain(|case| {
        let dialects = fs::read_to_string(project_path(case).join("dialects"));
        let holds = dialects.map_or(true, |list| list.split_whitespace().any(|name| name == dialect));
        holds && !project_path(case).join("run.sh").exists()
    });
    cases
}

fn cases_with(file: &str) -> Vec<String> {
    let wanted = std::env::var("CASE").unwrap_or_default();
    let mut cases: Vec<_> = subfolders("tests/cases").iter().flat_map(|group| subfolders(group)).collect();
    assert!(cases.iter().any(|case| case.contains(&wanted)), "no case's name contains {wanted}");
    cases.retain(|case| case.contains(&wanted) && project_path(case).join(file).exists());
    let processor = |case: &String| fs::read_to_string(project_path(case).join("processor"));
    cases.retain(|case| processor(case).ok().is_none_or(|name| name.trim() == std::env::consts::ARCH));
    cases.sort();
    cases
}

fn subfolders(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(project_path(folder)).expect("a folder of cases").flatten();
    entries.map(|entry| format!("{folder}/{}", entry.file_name().display())).collect()
}

fn run_case(case: &str, dialect: &str, import: &[&str]) {
    let work = Scratch::copy_of(case);
    let arguments = prepare_import(&work);
    let expected = expected_output(&work);
    assert!(!expected.trim().is_empty(), "{case} expects no output, so it checks nothing");

    let mut sources = vec!["check.fth"];
    if !arguments.is_empty() {
        let output = ["--dialect", dialect, "-o", "bindings.fth"];
        finish(work.command(import[0]).args(&import[1..]).args(output).args(&arguments)).succeeds();
        sources.insert(0, "bindings.fth");
        if is_excused(&work) {
            return;
        }
    }
    let outcome = match dialect {
        "gforth" => work.gforth(&[&sources[..], &["-e", "bye"]].concat()),
        // A case runs too briefly to turn hot, so one dialect is compiled at once.
        "forth" => finish(work.command(FORTHBIND).arg("run").args(&sources).env("FORTHBIND_HOT_AFTER", "0")),
        _ => work.forthbind(&[&["run"], &sources[..]].concat()),
    };
    outcome.succeeds().prints(&expected);
}

/// Builds the case's library, and returns the arguments that import it.
pub fn prepare_import(work: &Scratch) -> Vec<String> {
    let mut arguments = Vec::new();
    if work.path("case.h").exists() {
        arguments.push("case.h".to_owned());
    }
    if work.path("case.c").exists() {
        let compiling = ["-O2", "-w", "-shared", "-fPIC", "case.c", "-o", "libcase.so"];
        finish(work.command("cc").args(compiling).args(words_of(work, "cflags"))).succeeds();
        arguments.extend([format!("-L{}", work.root().display()), "-lcase".to_owned()]);
    }
    arguments.extend(words_of(work, "args"));
    arguments
}

/// Whether the import has refused a declaration that the case allows it to refuse.
pub fn is_excused(work: &Scratch) -> bool {
    let bindings = work.read("bindings.fth");
    words_of(work, "may-skip").iter().any(|name| bindings.contains(&format!("Skipped {name} ")))
}

/// The words of a file that a case need not have, as a shell would split them.
fn words_of(work: &Scratch, name: &str) -> Vec<String> {
    let text = if work.path(name).exists() { work.read(name) } else { String::new() };
    shlex::split(&text).unwrap_or_else(|| panic!("{name} has an open quote"))
}

pub fn expected_output(work: &Scratch) -> String {
    if !work.path("oracle.c").exists() {
        return work.read("expected.txt");
    }
    let library: &[&str] = if work.path("case.c").exists() { &["-L.", "-lcase", "-Wl,-rpath,$ORIGIN"] } else { &[] };
    let mut compiler = work.command("cc");
    compiler.args(["-w", "oracle.c", "-o", "oracle"]).args(words_of(work, "cflags")).args(library).arg("-lm");
    finish(&mut compiler).succeeds();
    work.run(work.path("oracle"), &[]).succeeds().stdout
}
