//! The bundled Forth against C, gforth and LuaJIT.

use std::fmt::Write;
use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use crate::measure::{Bench, Contest, source};
use crate::table::Figure;
use crate::table::Metric::{CpuTime, Time};
use crate::table::Target::{self, AtMost, Speed, TimesAsFast};

/// Debian's makes no native code, so a current one is the stronger peer.
static GFORTH: LazyLock<String> = LazyLock::new(|| std::env::var("GFORTH").unwrap_or_else(|_| "gforth-fast".into()));
/// How the table names that peer.
static PEER: LazyLock<String> = LazyLock::new(|| {
    let answer = Command::new(&*GFORTH).arg("--version").output().expect("gforth runs");
    let text = String::from_utf8_lossy(&[answer.stdout, answer.stderr].concat()).into_owned();
    format!("gforth {}", text.split_whitespace().nth(1).expect("a version"))
});
const COLD_WORDS: usize = 3000;

/// gforth's own benchmarks, each with Forth that prints a result of its work.
const CLASSICS: [(&str, &str); 4] = [
    ("siev", "primes ."),
    ("bubble", ": sum 0 elements 0 do 31 * list i cells + @ + loop ; sum ."),
    ("matrix", ": sum 0 mat-size 0 do 31 * imr i cells + @ + loop ; sum ."),
    ("fib", "25 fib ."),
];

pub fn start(bench: &Bench) -> Vec<Figure> {
    let ours = || bench.forthbind(&["run", "-e", "bye"]);
    let contest = Contest::new(bench.rounds * 40, ours, || bench.run(&*GFORTH, &["-e", "bye"]));
    vec![contest.figure("Start and exit", &PEER, Time, AtMost(1.5))]
}

pub fn cold(bench: &Bench) -> Vec<Figure> {
    fs::write(bench.path("cold.fth"), cold_program()).expect("a file in the scratch folder");
    let work = "3,000 words with loops and branches, each run a few times";
    let words = against_gforth(bench, &["cold.fth"]).figure(work, &PEER, Time, AtMost(1.0));
    [words].into_iter().chain(std::env::var("FFL").ok().map(|folder| ffl_tests(bench, &folder))).collect()
}

/// Each word is run three times, and three in four call another.
fn cold_program() -> String {
    let mut text = String::new();
    for n in 0..COLD_WORDS {
        let (rounds, mask, factor, limit) = (2 + n % 5, 1 + n % 7, 2 + n % 9, 1000 + n);
        let callee = if n % 4 == 0 { "1+".into() } else { format!("w{}", n - n % 4) };
        let counted = format!("{rounds} 0 do dup {mask} and if {n} + else {factor} * then i xor loop");
        let halving = format!("begin dup {limit} > while 2/ repeat");
        writeln!(text, ": w{n} ( n1 -- n2 ) {counted}\n  {halving}  dup 3 mod 0= if {callee} then ;").unwrap();
    }
    let calls: String = (0..COLD_WORDS).map(|n| format!("w{n}\n")).collect();
    format!("{text}0 {} . bye\n", calls.repeat(3))
}

/// The tests write files, so they run in a copy; and they sleep, so CPU time counts.
fn ffl_tests(bench: &Bench, folder: &str) -> Figure {
    bench.run("cp", &["-rL", &format!("{folder}/test/."), &format!("{folder}/ffl"), "."]);
    let search_here = format!("warnings off fpath+ {}", bench.path("").display());
    let ours = || bench.forthbind(&["run", "ffl_test.fs"]);
    let contest = bench.contest(ours, || bench.run(&*GFORTH, &["-m", "16M", "-e", &search_here, "ffl_test.fs"]));
    assert!(contest.ours.iter().all(|run| run.output.contains(" 0 errors in ")), "FFL's tests fail");
    contest.figure("FFL's test suite: CPU time", &PEER, CpuTime, AtMost(1.0))
}

pub fn hot(bench: &Bench) -> Vec<Figure> {
    let figure = |name: &String| {
        let program = source(&format!("hot/{name}"));
        bench.run("cc", &["-O2", &program.replace(".fth", ".c"), "-o", "peer", "-lm"]);
        let contest = bench.contest(|| bench.forthbind(&["run", &program]), || bench.run(bench.path("peer"), &[]));
        contest.agreeing().figure(name, "C at `-O2`", Time, AtMost(2.0))
    };
    let mut figures: Vec<_> = programs_in("hot").iter().map(figure).collect();
    figures.push(Figure::geometric_mean(&figures, AtMost(1.2)));
    figures
}

fn programs_in(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(source(folder)).expect("a folder of programs").flatten();
    let mut names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.retain(|name| name.ends_with(".fth"));
    names.sort();
    names
}

pub fn classic(bench: &Bench) -> Vec<Figure> {
    let figure = |(name, result): (&str, &str)| {
        let find = format!("s\" {name}.fs\" open-fpath-file throw type bye");
        let path = bench.run(&*GFORTH, &["-e", &find]).output;
        let code = format!(": ten-times 10 0 do main loop ; ten-times {result} bye");
        against_gforth(bench, &[path.trim(), "-e", &code]).figure(&format!("{name}, ten times"), &PEER, Time, Speed)
    };
    let mut figures = Vec::from(CLASSICS.map(figure));
    figures.push(Figure::geometric_mean(&figures, against_debians(5.0)));
    figures
}

pub fn programs(bench: &Bench) -> Vec<Figure> {
    let figure = |name: &String| {
        let contest = against_gforth(bench, &[&source(&format!("forth/{name}")), "-e", "bye"]);
        contest.figure(name, &PEER, Time, against_debians(2.5))
    };
    let mut figures: Vec<_> = programs_in("forth").iter().map(figure).collect();
    figures.push(Figure::geometric_mean(&figures, against_debians(3.5)));
    figures
}

/// A target that was set against Debian's gforth, and says nothing of another.
fn against_debians(factor: f64) -> Target {
    if *PEER == "gforth 0.7.3" { TimesAsFast(factor) } else { Speed }
}

fn against_gforth(bench: &Bench, arguments: &[&str]) -> Contest {
    bench.contest(|| bench.forthbind(&[&["run"], arguments].concat()), || bench.run(&*GFORTH, arguments)).agreeing()
}

pub fn call(bench: &Bench) -> Vec<Figure> {
    bench.run("cc", &["-O2", "-shared", "-fPIC", &source("calls/add1.c"), "-o", "libadd1.so"]);
    bench.forthbind(&["import", &source("calls/add1.h"), "-l", "./libadd1.so", "-o", "bindings.fth"]);
    let ours = || bench.forthbind(&["run", "bindings.fth", &source("calls/add1.fth")]);
    bench.run("cc", &["-O2", &source("calls/add1-caller.c"), "./libadd1.so", "-o", "peer"]);
    let in_c = bench.contest(ours, || bench.run(bench.path("peer"), &[])).agreeing();
    let in_lua = bench.contest(ours, || bench.run("luajit", &[&source("calls/add1.lua")])).agreeing();
    vec![
        in_c.figure("100 million calls of `int add1(int)`", "C", Time, AtMost(1.1)),
        in_lua.figure("The same", "LuaJIT", Time, AtMost(1.1)),
    ]
}

pub fn qsort(bench: &Bench) -> Vec<Figure> {
    bench.forthbind(&["import", "stdlib.h", "stdint.h", "--allow", "qsort|int32_t", "-o", "bindings.fth"]);
    vec![against_c(bench, "qsort").figure("`qsort` of a million ints, by callback", "C", Time, AtMost(1.1))]
}

pub fn fields(bench: &Bench) -> Vec<Figure> {
    bench.forthbind(&["import", &source("calls/fields.h"), "--byte-order", "sample=be", "-o", "bindings.fth"]);
    vec![against_c(bench, "fields").figure("A loop over big-endian fields", "C at `-O2`", Time, AtMost(1.5))]
}

fn against_c(bench: &Bench, name: &str) -> Contest {
    bench.run("cc", &["-O2", &source(&format!("calls/{name}.c")), "-o", "peer"]);
    let ours = || bench.forthbind(&["run", "bindings.fth", &source(&format!("calls/{name}.fth"))]);
    bench.contest(ours, || bench.run(bench.path("peer"), &[])).agreeing()
}
