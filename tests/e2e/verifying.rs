//! `forthbind verify` finds no difference in right bindings, and names the word in wrong ones.

use crate::cases::{cases_for, prepare_import};
use crate::common::{FORTHBIND, Outcome, Scratch, finish};

const HEADER: &str = "\
#include <stdint.h>
#define LIMIT 100
#define RATIO 0.1
#define TITLE \"first\"
#define TWICE(x) ((x) * 2)
#define LEVEL_OF(p) (((struct reading *)(p))->level)
enum mode { MODE_OFF, MODE_ON };
struct reading { char tag; int16_t level; uint32_t serial; unsigned ready : 1; int trim : 5; double gain; };
int take(struct reading *, int);
";

/// Imports `HEADER` with some options, changes things, and verifies the file.
fn verify_after(options: &[&str], change: impl FnOnce(&Scratch)) -> Outcome {
    let work = Scratch::new();
    work.write("a.h", HEADER).forthbind(&[&["import", "a.h", "-o", "a.fth"], options].concat()).succeeds();
    change(&work);
    work.forthbind(&["verify", "a.h", "--bindings", "a.fth"])
}

fn with_definition(forth: &str) -> Outcome {
    verify_after(&[], |work| {
        work.write("a.fth", format!("{}{forth}\n", work.read("a.fth")));
    })
}

fn with_header_changed(old: &str, new: &str) -> Outcome {
    assert!(HEADER.contains(old));
    verify_after(&[], |work| {
        work.write("a.h", HEADER.replace(old, new));
    })
}

#[track_caller]
pub fn assert_names(outcome: Outcome, expected: &[&str]) -> Outcome {
    let outcome = outcome.exits(1);
    let lines = outcome.stdout.lines().filter(|line| !line.starts_with("note:"));
    let named: Vec<_> = lines.filter_map(|line| Some(line.split_once(": ")?.0)).collect();
    assert_eq!(named, expected, "{}", outcome.stdout);
    outcome
}

/// The number of words of a kind that were checked.
pub fn checked(outcome: &Outcome, kind: &str) -> usize {
    let counts = outcome.stdout.lines().find_map(|line| line.strip_prefix(kind)).unwrap_or("0");
    counts.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn an_untouched_file_passes_in_every_dialect() {
    for dialect in ["forth", "vfx", "gforth"] {
        let outcome = verify_after(&["--dialect", dialect], |_| {}).succeeds().shows("no difference");
        let kinds = [
            "constants",
            "enumerators",
            "sizes",
            "alignments",
            "offsets",
            "fetches",
            "stores",
            "macros and inline functions",
        ];
        assert_eq!(kinds.map(|kind| checked(&outcome, kind)), [3, 2, 3, 1, 4, 8, 8, 4], "{}", outcome.stdout);
        outcome.shows("the libraries lack 1 symbol").shows(" take\n");
    }
}

#[test]
fn a_changed_constant_is_named_with_both_values() {
    assert_names(with_definition("101 CONSTANT LIMIT"), &["LIMIT"]).shows("give 101, but cc gives 100");
    assert_names(with_definition("2 CONSTANT MODE_ON"), &["MODE_ON"]);
    assert_names(with_definition("0.10000000000000002e FCONSTANT RATIO"), &["RATIO"]).shows("0.10000000000000002");
    assert_names(with_definition(": TITLE z\" firsts\" ;"), &["TITLE"]).shows("\"firsts\", but cc gives \"first\"");
    assert_names(with_definition(": LIMIT 100 0 ;"), &["LIMIT"]).shows("give 100 0");
}

#[test]
fn a_changed_offset_or_size_is_named() {
    assert_names(with_definition(": reading.serial 6 + ;"), &["reading.serial"]).shows("give 6, but cc gives 4");
    assert_names(with_definition(": reading.serial@ 5 + l@ ;"), &["reading.serial@"]);
    assert_names(with_definition("20 CONSTANT /reading  4 CONSTANT /reading-align"), &["/reading", "/reading-align"]);
}

#[test]
fn a_changed_sign_is_named() {
    assert_names(with_definition(": reading.level@ 2 + w@ ;"), &["reading.level@"]);
    assert_names(with_definition(": reading.serial@ 4 + l@ l>s ;"), &["reading.serial@"]);
    assert_names(with_definition(": reading.trim@ 8 + c@ 1 rshift 31 and ;"), &["reading.trim@"]);
}

#[test]
fn a_changed_byte_order_is_named() {
    let outcome = verify_after(&["--byte-order", "reading.serial=be"], |_| {});
    assert_names(outcome, &["reading.serial@", "reading.serial!"]).shows("at offset 4");

    let work = Scratch::new();
    work.write("a.h", HEADER).forthbind(&["import", "a.h", "-o", "a.fth"]).succeeds();
    let outcome = work.forthbind(&["verify", "a.h", "--bindings", "a.fth", "--byte-order", "reading.gain=be"]);
    assert_names(outcome, &["reading.gain@", "reading.gain!"]);
}

#[test]
fn a_store_that_spills_into_its_neighbours_is_named() {
    assert_names(with_definition(": reading.level! 2 + l! ;"), &["reading.level!"]);
    assert_names(with_definition(": reading.ready! swap 1 and swap 8 + c! ;"), &["reading.ready!"]);
}

#[test]
fn a_wrong_macro_is_named_with_its_arguments() {
    assert_names(with_definition(": TWICE 2* l>s ;"), &["TWICE"]).shows("given 2147483647");
    assert_names(with_definition(": LEVEL_OF 2 + w@ ;"), &["LEVEL_OF"]);
    assert_names(with_definition(": TWICE 0 @ ;"), &["TWICE"]).shows("throw -9");
}

#[test]
fn a_file_that_the_library_has_outgrown_is_found() {
    with_header_changed("int16_t level", "int16_t height, level").exits(1).shows("reading.level@: ");
    assert_names(with_header_changed("*, int)", "*, double)"), &["take"]);
    assert_names(with_header_changed("LIMIT", "MAXIMUM"), &["MAXIMUM", "LIMIT"]).shows("lack it");
    assert_names(with_header_changed(", MODE_ON", ""), &["MODE_ON"]);
    assert_names(with_header_changed("int take", "int give"), &["give", "take"]);

    let work = Scratch::new();
    let bindings = work.write("a.h", HEADER).forthbind(&["import", "a.h", "-lz"]).succeeds().stdout;
    work.write("a.fth", bindings.replace("libz.so.1", "libz.so.0"));
    assert_names(work.forthbind(&["verify", "a.h", "-lz", "--bindings", "a.fth"]), &["libz.so.1", "libz.so.0"]);
}

#[test]
fn it_says_where_the_header_tells_the_compilers_apart() {
    let work = Scratch::new();
    work.write("a.h", "#ifdef __clang__\n#define SLOTS 1\n#else\n#define SLOTS 2\n#endif\n");
    let verify = |header| finish(work.command(FORTHBIND).args(["verify", header]).env("CC", "gcc"));
    assert_names(verify("a.h"), &["SLOTS"]).shows("the header itself gives clang and gcc different values");

    work.write("a.h", "#ifdef __clang__\n#define STEP(x) ((x) + 1)\n#else\n#define STEP(x) ((x) + 2)\n#endif\n");
    assert_names(verify("a.h"), &["STEP"]).shows("the header itself gives clang and gcc different values");

    let header =
        "#define AT_LEAST(n) (__GNUC__ >= (n))\n#ifdef __clang__\n#define EXTRA 1\nstruct lone { int x; };\n#endif\n";
    work.write("b.h", header);
    verify("b.h").succeeds().shows("about the compiler itself:\n    AT_LEAST: ").shows(" EXTRA ").shows(" lone.x@");
}

#[test]
fn what_c_leaves_undefined_is_no_difference() {
    let work = Scratch::new();
    let header = "#define SHARE(a, b) ((a) / (b))\n#define BIT(n) (1 << (n))\n\
                  static inline int sum(int a, int b) { return a + b; }\n\
                  static inline int pick(int i) { int a[3] = { 5, 6 }; return a[i]; }\n\
                  static inline int unset(int i) { int x; if (i > 0) x = i; return x; }\n\
                  struct three { int a, b, c; };\nstruct span { struct three *from, *to; const char *name; };\n\
                  static inline long apart(struct three *a, struct three *b) { return a - b; }\n\
                  static inline long length(struct span *s) { return s->to - s->from; }\n\
                  static inline void christen(struct span *s) { s->name = \"span\"; }\n\
                  static inline int whole(double x) { return x; }\n\
                  static inline long factorial(int n) { return n ? n * factorial(n - 1) : 1; }\n";
    let outcome = work.write("a.h", header).forthbind(&["verify", "a.h"]).succeeds();
    assert_eq!(checked(&outcome, "macros and inline functions"), 10);
}

#[test]
fn the_compiler_gets_the_arguments_for_clang_that_it_knows() {
    let work = Scratch::new();
    work.write("a.h", "enum small { ONE = UNIT };\nstruct box { enum small x; };\n");
    let arguments = ["-fshort-enums", "-fblocks", "-Xclang", "-fno-spell-checking", "-DUNIT=1"];
    work.forthbind(&[&["verify", "a.h", "--"], &arguments[..]].concat()).succeeds().shows("no difference");
}

#[test]
fn what_stops_it_is_named() {
    with_definition("no-such-word").exits(1).says("do not load").says("no-such-word");
    let work = Scratch::new();
    work.write("a.h", HEADER).forthbind(&["verify", "a.h", "--bindings", "absent.fth"]).exits(1).says("absent.fth");
    finish(work.command(FORTHBIND).args(["verify", "a.h"]).env("CC", "no-such-cc")).exits(1).says("no-such-cc");
    work.write("b.h", "#ifndef __clang__\n#error only clang\n#endif\n")
        .forthbind(&["verify", "b.h"])
        .exits(1)
        .says("only clang");
    finish(work.command(FORTHBIND).args(["verify", "a.h"]).env("CC", "clang -O1")).succeeds().shows("from clang -O1");
}

#[test]
fn every_case_verifies() {
    for case in cases_for("forth").iter().filter(|case| case.contains("/c/")) {
        let work = Scratch::copy_of(case);
        let arguments = prepare_import(&work);
        finish(work.command(FORTHBIND).arg("verify").args(arguments)).succeeds().shows("no difference");
    }
}

/// Verifies each line of `tests/libraries.txt` that `is_wanted`, and that it checked about as many words as noted.
fn verify_libraries(is_wanted: fn(&str) -> bool) {
    let lines = include_str!("../libraries.txt").lines().filter(|line| !line.starts_with('#') && !line.is_empty());
    for line in lines.filter(|line| is_wanted(line)) {
        let (least, arguments) = line.split_once(' ').unwrap();
        let outcome =
            finish(Scratch::new().command(FORTHBIND).arg("verify").args(arguments.split_whitespace())).succeeds();
        let words = outcome.stdout.rsplit(" in ").next().and_then(|rest| rest.split(' ').next()?.parse::<usize>().ok());
        assert!(words >= least.parse().ok(), "{line}: {}", outcome.stdout);
    }
}

#[test]
fn gtk_verifies() {
    verify_libraries(|line| line.contains("gtk"));
}

#[test]
fn other_libraries_verify() {
    verify_libraries(|line| line.contains("--pkg") && !line.contains("gtk"));
}

#[test]
fn system_headers_verify() {
    verify_libraries(|line| !line.contains("--pkg"));
}
