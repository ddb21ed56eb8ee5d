//! The bundled Forth against gforth, LuaJIT and C.

use std::fs;

use crate::measure::{Bench, Contest, source};
use crate::table::Figure;
use crate::table::Metric::Time;
use crate::table::Target::{AtMost, Speed, TimesAsFast};

const GFORTH: &str = "gforth-fast";

/// gforth's own benchmarks, each with Forth that prints a result of its work.
const CLASSICS: [(&str, &str); 4] = [
    ("siev", "primes ."),
    ("bubble", ": sum 0 elements 0 do 31 * list i cells + @ + loop ; sum ."),
    ("matrix", ": sum 0 mat-size 0 do 31 * imr i cells + @ + loop ; sum ."),
    ("fib", "25 fib ."),
];

pub fn start(bench: &Bench) -> Vec<Figure> {
    let ours = || bench.forthbind(&["run", "-e", "bye"]);
    let contest = Contest::new(bench.rounds * 40, ours, || bench.run(GFORTH, &["-e", "bye"]));
    vec![contest.figure("Start and exit", GFORTH, Time, AtMost(1.5))]
}

pub fn classic(bench: &Bench) -> Vec<Figure> {
    let figure = |(name, result): (&str, &str)| {
        let find = format!("s\" {name}.fs\" open-fpath-file throw type bye");
        let path = bench.run(GFORTH, &["-e", &find]).output;
        let code = format!(": ten-times 10 0 do main loop ; ten-times {result} bye");
        against_gforth(bench, &[path.trim(), "-e", &code]).figure(&format!("{name}, ten times"), GFORTH, Time, Speed)
    };
    let mut figures = Vec::from(CLASSICS.map(figure));
    figures.push(Figure::geometric_mean(&figures, TimesAsFast(5.0)));
    figures
}

pub fn programs(bench: &Bench) -> Vec<Figure> {
    let entries = fs::read_dir(source("forth")).expect("benches/forth").flatten();
    let mut names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.retain(|name| name.ends_with(".fth"));
    names.sort();
    let figure = |name: &String| {
        let contest = against_gforth(bench, &[&source(&format!("forth/{name}")), "-e", "bye"]);
        contest.figure(name, GFORTH, Time, TimesAsFast(2.5))
    };
    let mut figures: Vec<_> = names.iter().map(figure).collect();
    figures.push(Figure::geometric_mean(&figures, TimesAsFast(3.5)));
    figures
}

fn against_gforth(bench: &Bench, arguments: &[&str]) -> Contest {
    bench.contest(|| bench.forthbind(&[&["run"], arguments].concat()), || bench.run(GFORTH, arguments)).agreeing()
}

pub fn call(bench: &Bench) -> Vec<Figure> {
    bench.run("cc", &["-O2", "-shared", "-fPIC", &source("calls/add1.c"), "-o", "libadd1.so"]);
    bench.forthbind(&["import", &source("calls/add1.h"), "-l", "./libadd1.so", "-o", "bindings.fth"]);
    let ours = || bench.forthbind(&["run", "bindings.fth", &source("calls/add1.fth")]);
    let contest = bench.contest(ours, || bench.run("luajit", &[&source("calls/add1.lua")])).agreeing();
    vec![contest.figure("100 million calls of `int add1(int)`", "LuaJIT", Time, AtMost(1.1))]
}

pub fn qsort(bench: &Bench) -> Vec<Figure> {
    bench.forthbind(&["import", "stdlib.h", "stdint.h", "--allow", "qsort|int32_t", "-o", "bindings.fth"]);
    vec![against_c(bench, "qsort").figure("`qsort` of a million ints, by callback", "C", Time, AtMost(1.5))]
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
