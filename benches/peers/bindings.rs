//! Importing, loading, verifying and building the bindings of real libraries.

use std::collections::HashSet;
use std::fs;

use crate::measure::{Bench, Run, median, source};
use crate::table::Figure;
use crate::table::Metric::{CpuTime, Memory, Time};
use crate::table::Target::AtMost;

/// With this first argument the benchmark is bindgen, which so gets a process of its own to be measured in.
pub const AS_BINDGEN: &str = "--be-bindgen";

const GTK: [&str; 3] = ["gtk/gtk.h", "--pkg", "gtk+-3.0"];
const ASK_VERSION: &str = "GTK_MAJOR_VERSION . bye";
const CALL_FOR_VERSION: &str = "gtk_get_major_version . bye";

pub fn be_bindgen(clang_args: &[String]) {
    let builder = bindgen::Builder::default().header("gtk.c").formatter(bindgen::Formatter::None);
    let bindings = builder.clang_args(clang_args).generate().expect("bindgen's bindings");
    bindings.write_to_file("gtk.rs").expect("gtk.rs");
}

fn import_gtk(bench: &Bench, more: &[&str]) -> Run {
    bench.forthbind(&[&["import", "-o", "gtk.fth"], &GTK[..], more].concat())
}

/// Writes `gtk.c`, which includes GTK, and returns the flags that it needs.
fn gtk_for_c(bench: &Bench) -> String {
    fs::write(bench.path("gtk.c"), "#include <gtk/gtk.h>\n").expect("gtk.c");
    bench.run("pkg-config", &["--cflags", "gtk+-3.0"]).output
}

/// Runs `clang -fsyntax-only` on GTK.
fn parse_gtk(bench: &Bench) -> impl Fn() -> Run {
    let flags = format!("-fsyntax-only gtk.c {}", gtk_for_c(bench));
    move || bench.run("clang", &flags.split_whitespace().collect::<Vec<_>>())
}

pub fn import(bench: &Bench) -> Vec<Figure> {
    let flags = gtk_for_c(bench);
    let arguments: Vec<_> = [AS_BINDGEN].into_iter().chain(flags.split_whitespace()).collect();
    let this_program = std::env::current_exe().expect("the benchmark's own path");
    let contest = bench.contest(|| import_gtk(bench, &[]), || bench.run(&this_program, &arguments));
    assert_same_functions(&bench.read("gtk.fth"), &bench.read("gtk.rs"));
    assert!(bench.read("gtk.fth").contains("Gtk-3.0.gir"), "GTK's .gir files were not read");
    let arguments: Vec<_> = ["-fsyntax-only", "gtk.c"].into_iter().chain(flags.split_whitespace()).collect();
    let against_clang = |options: &[&str], word: &str| {
        let contest = bench.contest(|| import_gtk(bench, options), || bench.run("clang", &arguments));
        assert!(bench.read("gtk.fth").contains(word), "{options:?} binds too little");
        contest
    };
    let whole = against_clang(&[], "gtk_window_new");
    let allowed = against_clang(&["--allow", "gtk_window_.*"], "gtk_window_new");
    let used = against_clang(&["--used-by", &source("../examples/gtk3.fth")], "gtk_grid_attach");
    let clang = "`clang -fsyntax-only`";
    vec![
        whole.figure("Import GTK 3: CPU time", clang, CpuTime, AtMost(3.0)),
        whole.figure("The same: wall time", clang, Time, AtMost(2.0)),
        contest.figure("The same: CPU time", "bindgen", CpuTime, AtMost(0.4)),
        contest.figure("The same: memory", "bindgen", Memory, AtMost(1.0)),
        allowed.figure("With `--allow 'gtk_window_.*'`: CPU time", clang, CpuTime, AtMost(1.75)),
        used.figure("With `--used-by` the GTK 3 example: CPU time", clang, CpuTime, AtMost(1.75)),
    ]
}

fn assert_same_functions(forth: &str, rust: &str) {
    let code = forth.lines().filter(|line| !line.starts_with('\\'));
    let words: HashSet<_> = code.flat_map(str::split_whitespace).collect();
    let names = rust.split("pub fn ").skip(1).filter_map(|rest| rest.split([' ', '(']).next());
    let functions: Vec<_> = names.filter(|name| name.starts_with("gtk_")).collect();
    let missing: Vec<_> = functions.iter().filter(|name| !words.contains(*name)).collect();
    assert!(!functions.is_empty() && missing.is_empty(), "of bindgen's functions, these are not bound: {missing:?}");
}

pub fn load(bench: &Bench) -> Vec<Figure> {
    import_gtk(bench, &[]);
    let ours = |program| of_gtk3(bench.forthbind(&["run", "gtk.fth", "-e", program]));
    let source = "#include <stdio.h>\nint gtk_get_major_version(void);\n\
                  int main(void) { printf(\"%d\", gtk_get_major_version()); }\n";
    fs::write(bench.path("version.c"), source).expect("version.c");
    let libraries = format!("version.c -o version {}", bench.run("pkg-config", &["--libs", "gtk+-3.0"]).output);
    bench.run("cc", &libraries.split_whitespace().collect::<Vec<_>>());
    let against_clang = |work, program| {
        bench.contest(|| ours(program), parse_gtk(bench)).figure(work, "`clang -fsyntax-only`", Time, AtMost(0.05))
    };
    let against_c = bench.contest(|| ours(CALL_FOR_VERSION), || of_gtk3(bench.run(bench.path("version"), &[])));
    vec![
        against_clang("Load GTK 3's bindings", ASK_VERSION),
        against_clang("The same, and call a function, which opens GTK", CALL_FOR_VERSION),
        against_c.figure("The same", "a C program that makes the call", Time, AtMost(1.5)),
    ]
}

fn of_gtk3(run: Run) -> Run {
    assert_eq!(run.output.trim(), "3", "the bindings give another GTK_MAJOR_VERSION");
    run
}

pub fn verify(bench: &Bench) -> Vec<Figure> {
    let contest = bench.contest(|| bench.forthbind(&[&["verify"], &GTK[..]].concat()), parse_gtk(bench));
    let summary = contest.ours[0].output.trim_end();
    let not_run = summary.rsplit_once("; not run: ").map_or(0.0, |(_, count)| count.parse().expect("a count of words"));
    vec![
        contest.figure("Verify GTK 3", "`clang -fsyntax-only`", Time, AtMost(30.0)),
        Figure::alone("Its words that are not run", not_run, "", AtMost(249.0)),
    ]
}

pub fn gforth(bench: &Bench) -> Vec<Figure> {
    import_gtk(bench, &["--dialect", "gforth"]);
    let load = || of_gtk3(bench.run("gforth", &["gtk.fth", "-e", ASK_VERSION]));
    let first_load = || {
        bench.remove("home");
        load()
    };
    let first = bench.contest(first_load, load);
    // Without its reader, gforth compiles every definition as it comes.
    let text = bench.read("gtk.fth");
    assert!(text.contains(" read-bindings\n"), "the file has no reader to leave out");
    fs::write(bench.path("whole.fth"), text.replace(" read-bindings\n", "\n")).expect("whole.fth");
    let again = bench.contest(load, || of_gtk3(bench.run("gforth", &["whole.fth", "-e", ASK_VERSION])));
    let seconds = median(first.ours.iter().map(|run| run.seconds));
    vec![
        Figure::alone("Load GTK 3 in gforth, the first time", seconds, " s", AtMost(5.0)),
        again.figure("The same, once its bridge is built", "compiling every word", Time, AtMost(0.4)),
    ]
}

/// Bindings that `--used-by` has cut down to the words of the GTK examples.
pub fn cut(bench: &Bench) -> Vec<Figure> {
    let import = |package, example: &str, dialect| {
        let all = ["import", "gtk/gtk.h", "--pkg", package, "--objects", "--dialect", dialect];
        bench.forthbind(&[&all[..], &["-o", "all.fth"]].concat());
        bench.forthbind(&[&all[..], &["-o", "cut.fth", "--used-by", &source(example)]].concat());
        assert!(bench.read("cut.fth").contains("gtk_entry_new"), "the cut bindings lack a word of the example");
    };
    import("gtk4", "../examples/gtk4.fth", "forth");
    let share = bench.read("cut.fth").len() as f64 / bench.read("all.fth").len() as f64;
    import("gtk+-3.0", "../examples/gtk3.fth", "gforth");
    let load = |file| bench.run("gforth", &[file, "-e", "bye"]);
    load("cut.fth");
    let loads = bench.contest(|| load("cut.fth"), || load("all.fth"));
    vec![
        Figure::alone("The GTK 4 example's `--used-by` bindings", 100.0 * share, "% of the whole file", AtMost(2.0)),
        loads.figure("Load the GTK 3 example's in gforth", "all of GTK 3", Time, AtMost(0.05)),
    ]
}

pub fn build(bench: &Bench) -> Vec<Figure> {
    fs::copy(source("twenty-headers.toml"), bench.path("forthbind.toml")).expect("a copy of the manifest");
    let full = |jobs| {
        bench.remove(".forthbind-cache");
        bench.remove("out");
        bench.forthbind(&["build", "-j", jobs])
    };
    let parallel = bench.contest(|| full("2"), || full("1"));
    // One job wrote the outputs last. Without the cache, two jobs make them again and compare.
    bench.remove(".forthbind-cache");
    bench.forthbind(&["build", "-j", "2", "--check"]);
    full("2");
    let idle = bench.contest(|| bench.forthbind(&["build", "-j", "2"]), || full("2"));
    vec![
        parallel.figure("Build twenty headers with two jobs", "one job", Time, AtMost(0.65)),
        idle.figure("Build them with nothing to do", "a full build", Time, AtMost(0.05)),
    ]
}
