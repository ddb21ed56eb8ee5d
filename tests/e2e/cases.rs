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
//! | `dialects` | the dialects that the case holds for, if not all |
//!
//! `CASE=name cargo test --release --test e2e cases` runs the cases whose names contain `name`.

use std::fs;
use std::panic::catch_unwind;

use crate::common::{Scratch, project_path};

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

fn run_cases(dialect: &str) {
    let cases = cases_for(dialect);
    assert!(!cases.is_empty(), "no case holds for {dialect}");
    let failed: Vec<_> = cases.iter().filter(|case| catch_unwind(|| run_case(case, dialect)).is_err()).collect();
    assert!(failed.is_empty(), "{} of {} cases failed: {failed:#?}", failed.len(), cases.len());
}

/// The folders of the cases that hold for a dialect, relative to the project.
pub fn cases_for(dialect: &str) -> Vec<String> {
    let wanted = std::env::var("CASE").unwrap_or_default();
    let mut cases: Vec<_> = subfolders("tests/cases").iter().flat_map(|group| subfolders(group)).collect();
    cases.retain(|case| {
        let dialects = fs::read_to_string(project_path(case).join("dialects"));
        case.contains(&wanted) && dialects.map_or(true, |list| list.split_whitespace().any(|name| name == dialect))
    });
    cases.sort();
    cases
}

fn subfolders(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(project_path(folder)).expect("a folder of cases").flatten();
    entries.map(|entry| format!("{folder}/{}", entry.file_name().display())).collect()
}

fn run_case(case: &str, dialect: &str) {
    let work = Scratch::copy_of(case);
    let arguments = prepare_import(&work);
    let expected = expected_output(&work);
    assert!(!expected.trim().is_empty(), "{case} expects no output, so it checks nothing");

    let mut sources = vec!["check.fth"];
    if !arguments.is_empty() {
        let mut import = vec!["import", "--dialect", dialect, "-o", "bindings.fth"];
        import.extend(arguments.iter().map(String::as_str));
        work.forthbind(&import).succeeds();
        sources.insert(0, "bindings.fth");
    }
    let outcome = match dialect {
        "gforth" => work.gforth(&[&sources[..], &["-e", "bye"]].concat()),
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
        work.run("cc", &["-O2", "-w", "-shared", "-fPIC", "case.c", "-o", "libcase.so"]).succeeds();
        arguments.extend([format!("-L{}", work.root().display()), "-lcase".to_owned()]);
    }
    if work.path("args").exists() {
        arguments.extend(work.read("args").split_whitespace().map(str::to_owned));
    }
    arguments
}

pub fn expected_output(work: &Scratch) -> String {
    if !work.path("oracle.c").exists() {
        return work.read("expected.txt");
    }
    let library: &[&str] = if work.path("case.c").exists() { &["-L.", "-lcase", "-Wl,-rpath,$ORIGIN"] } else { &[] };
    work.run("cc", &[&["-w", "oracle.c", "-o", "oracle"], library, &["-lm"]].concat()).succeeds();
    work.run(work.path("oracle"), &[]).succeeds().stdout
}
