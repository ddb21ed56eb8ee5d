//! `forthbind import` as a command: its outputs, messages and exit statuses.

use std::fs::{self, File};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::common::{FORTHBIND, Scratch, finish, wait};

const LOOPING: &str = "int weight(int);\n\
                       static inline int total(int n) { int sum = 0; while (n) sum += weight(n--); return sum; }\n";

#[test]
fn bindings_go_to_standard_output_and_one_line_to_standard_error() {
    let work = Scratch::new();
    work.write("a.h", "#define ONE 1\nint f(void);\nint g(void);\n#define JOIN(a, b) a##b\n");
    let outcome = work.forthbind(&["import", "a.h"]).succeeds().says("1 constant, 2 functions; 1 skipped");
    assert_eq!(outcome.stderr.lines().count(), 1);
    work.forthbind(&["import", "a.h", "-o", "a.fth"]).succeeds().prints("");
    assert_eq!(work.read("a.fth"), outcome.stdout);
    assert_eq!(work.forthbind(&["import", "a.h", "-o", "/dev/stdout"]).succeeds().stdout, outcome.stdout);
}

#[test]
fn the_report_has_counts_skips_and_renames() {
    let work = Scratch::new();
    work.write("a.h", "int abs(int);\n#define JOIN(a, b) a##b\n");
    work.forthbind(&["import", "a.h", "--report", "report.json"]).succeeds();
    let report: Value = serde_json::from_str(&work.read("report.json")).unwrap();
    assert_eq!(report["bound"]["function"], 1);
    assert_eq!(report["renamed"], json!([{ "name": "abs", "forth": "c-abs" }]));
    let skip = json!({ "name": "JOIN", "kind": "macro", "file": "a.h", "line": 2, "reason": "it pastes a parameter" });
    assert_eq!(report["skipped"], json!([skip]));
}

#[test]
fn make_reads_a_depfile_with_awkward_names() {
    let work = Scratch::new();
    let inner = "my headers/price #1 in $.h";
    work.write("a.h", format!("#include \"{inner}\"\n")).write(inner, "#define PRICE 1\n");
    work.forthbind(&["import", "a.h", "-o", "my out.fth", "--depfile", "deps.d"]).succeeds();
    work.write("Makefile", "my\\ out.fth:\n\t@echo again\ninclude deps.d\n");
    work.run("make", &["--question"]).succeeds();
    let later = std::time::SystemTime::now() + std::time::Duration::from_secs(60);
    File::open(work.path(inner)).unwrap().set_modified(later).unwrap();
    work.run("make", &["--question"]).exits(1);
}

#[test]
fn a_wrong_command_line_exits_2() {
    let work = Scratch::new();
    work.write("a.h", "int f(int, ...);\n");
    work.forthbind(&[]).exits(2).says("Usage");
    work.forthbind(&["import"]).exits(2).says("HEADER");
    work.forthbind(&["improt", "a.h"]).exits(2).says("import");
    work.forthbind(&["import", "a.h", "--dialect", "vxf"]).exits(2).says("vfx");
    work.forthbind(&["import", "a.h", "--allow", "("]).exits(2).says("--allow");
    work.forthbind(&["import", "a.h", "--variadic", "f(x)"]).exits(2).says("--variadic");
    work.forthbind(&["import", "a.h", "--callback", "nn"]).exits(2).says("--callback");
    work.forthbind(&["import", "a.h", "--shim"]).exits(2).says("-o");
    work.forthbind(&["import", "a.h", "--depfile", "a.d"]).exits(2).says("--output");
    work.forthbind(&["build", "-j", "0"]).exits(2).says("--jobs");
}

#[test]
fn a_fault_in_the_input_exits_1_and_names_its_cause() {
    let work = Scratch::new();
    work.write("a.h", "int f(int, ...);\n").write("bad.h", "\nint f(;\n");
    work.forthbind(&["import", "absent.h"]).exits(1).says("absent.h");
    work.forthbind(&["import", "a.h", "--pkg", "no-such-package"]).exits(1).says("no-such-package");
    work.forthbind(&["import", "bad.h"]).exits(1).says("bad.h:2").says("^");
    work.forthbind(&["import", "a.h", "--variadic", "g(n)"]).exits(1).says("g(n)");
    work.forthbind(&["import", "a.h", "-o", "absent/a.fth"]).exits(1).says("absent/a.fth").says("create its folder");
    work.forthbind(&["import", "a.h", "-o", "."]).exits(1).says("name a file");
}

#[test]
fn a_callback_may_have_no_arguments() {
    let work = Scratch::new();
    work.write("a.h", "#define ONE 1\n");
    work.forthbind(&["import", "a.h", "--callback", "--i", "--dialect", "vfx"]).succeeds().shows(">callback(--i)");
}

#[test]
fn a_closed_pipe_ends_an_import_quietly_and_a_full_device_does_not() {
    let work = Scratch::new();
    let import_to = |stdout: Stdio| {
        let stderr = File::create(work.path("stderr")).unwrap();
        let mut child =
            work.command(FORTHBIND).args(["import", "poll.h"]).stdout(stdout).stderr(stderr).spawn().unwrap();
        (wait(&mut child).unwrap().code(), work.read("stderr"))
    };
    let (status, messages) = import_to(std::io::pipe().unwrap().1.into());
    assert!(status == Some(0) && !messages.contains("error"), "{status:?} {messages}");
    let (status, messages) = import_to(File::options().write(true).open("/dev/full").unwrap().into());
    assert!(status == Some(1) && messages.contains("No space left"), "{status:?} {messages}");
}

#[test]
fn the_same_input_gives_the_same_bytes_in_any_folder() {
    let files = [Scratch::new(), Scratch::new()].map(|work| {
        work.write("inc/a.h", format!("#include <zlib.h>\n{LOOPING}"));
        work.forthbind(&["import", "inc/a.h", "--pkg", "zlib", "--shim", "-o", "a.fth", "--report", "r"]).succeeds();
        ["a.fth", "a.fth.so", "r"].map(|name| fs::read(work.path(name)).unwrap())
    });
    assert!(files[0] == files[1]);
}

#[test]
fn bindings_find_their_shim_and_library_after_a_move() {
    for library in [&["-L", "lib", "-l", "weight"][..], &["-l", "lib/libweight.so"]] {
        let (work, elsewhere) = (Scratch::new(), Scratch::new());
        work.write("a.h", LOOPING).write("lib/weight.c", "int weight(int n) { return 10 * n; }").write("out/empty", "");
        work.run("cc", &["-shared", "-fPIC", "lib/weight.c", "-o", "lib/libweight.so"]).succeeds();
        work.forthbind(&[&["import", "a.h", "--shim", "-o", "out/my file.fth"], library].concat()).succeeds();
        fs::rename(work.root(), elsewhere.path("moved")).unwrap();
        elsewhere.forthbind(&["run", "moved/out/my file.fth", "-e", "3 total . 4 weight ."]).succeeds().prints("60 40");
    }
}

#[test]
fn a_missing_compiler_is_named_and_nothing_is_written() {
    let work = Scratch::new();
    work.write("a.h", LOOPING);
    let mut import = work.command(FORTHBIND);
    import.args(["import", "a.h", "--shim", "-o", "a.fth"]).env("CC", "no-such-cc -O1; touch ran");
    finish(&mut import).exits(1).says("no-such-cc").says("set CC");
    assert!(!work.path("a.fth").exists() && !work.path("ran").exists());
}
