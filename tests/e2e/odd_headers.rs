//! Headers as people really save them, headers that are not C, and headers that pass a limit.

use crate::common::{FORTHBIND, Scratch, finish};
use crate::importing::Import;

const PLAIN: &str = "/* Caf\u{e9}. */\n#define TWO \\\n\t(1 + \\\n 1)\n// Adds.\n#define ADD(a, b) \\\n((a) + (b))\n\
    enum { RED, /* Warm. */\n BLUE };\nstruct p { int x; // Across.\n};";

#[test]
fn every_encoding_and_line_end_gives_the_same_bindings() {
    let expected = Import::of(PLAIN, &[]).work.read("out.fth");
    assert!(expected.contains("Caf\u{e9}."));
    let units = || PLAIN.encode_utf16();
    let variants = [
        PLAIN.replace('\n', "\r\n").into_bytes(),
        format!("\u{FEFF}{PLAIN}\n").into_bytes(),
        PLAIN.chars().map(|letter| letter as u8).collect(),
        [0xFEFF].into_iter().chain(units()).flat_map(u16::to_le_bytes).collect(),
        [0xFEFF].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
        units().flat_map(u16::to_le_bytes).collect(),
    ];
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(Import::of(variant, &[]).work.read("out.fth"), expected, "variant {index}");
    }
}

#[test]
fn paths_may_have_spaces_and_accents_and_lines_may_be_long() {
    let work = Scratch::new();
    work.write("mes en-têtes/tout à.h", "#include <l'été.h>");
    work.write(
        "autre dossier/l'été.h",
        (0..5000).map(|n| format!("enum {{ N{n} = {n} }}; /* n */ ")).collect::<String>(),
    );
    Import::in_folder(work, &["mes en-têtes/tout à.h", "-I", "autre dossier"]).run("N4999 .").prints("4999");
}

#[test]
fn a_header_that_assumes_standard_ones_gets_them() {
    let import = Import::of("int put(FILE *, size_t); struct s { uint8_t b; bool f; };", &[]);
    import.defines("put s.f@").lacks("printf");
    import.outcome.says("<stdio.h>");
}

#[test]
fn each_fault_names_its_cause_and_cure() {
    let attempt = |header: &str| Scratch::new().write("bad.h", header).forthbind(&["import", "bad.h"]).exits(1);
    attempt("int f(void);\nint g(int x y);").says("bad.h:2:13").says("int g(int x y);\n            ^");
    attempt("widget_t *make(void);").says("widget_t").says("name that one before it");
    attempt("namespace n { class C { public: int f(); }; }").says("C++ header");
    attempt("#include <vector>").says("C++ header");
    attempt("int &pick(int a = 1);").says("C++ header");
    attempt("#include <absent/thing.h>").says("absent/thing.h").says("-I DIR");
    attempt("#include \"bad.h\"").says("200 deep");
    attempt(&format!("enum {{ A = {}1{} }};", "(".repeat(300), ")".repeat(300))).says("256 deep");
    let work = Scratch::new();
    work.forthbind(&["import", "absent.h"]).exits(1).says("cannot find the header absent.h");
    work.forthbind(&["import", "."]).exits(1).says("folder");
    work.forthbind(&["import", "zlib.h", "--pkg", "absent"]).exits(1).says("PKG_CONFIG_PATH");
    work.forthbind(&["import", "zlib.h", "--target", "nonsense"]).exits(1).says("--target");
    finish(work.command(FORTHBIND).args(["import", "zlib.h"]).env("LIBCLANG_PATH", ".")).exits(1).says("libclang-dev");
}

#[test]
fn macros_that_explode_are_skipped_and_the_rest_is_bound() {
    let chain = |line: fn(usize, usize) -> String| (1..=40).map(|n| line(n, n - 1)).collect::<String>();
    let header = [
        "#define D0 1\n#define E0\n#define F0(x) x\n#define G0(x) x\n#define STR(x) #x\n#define S0(x) STR(x)\n".into(),
        chain(|n, below| format!("#define D{n} (D{below} + D{below})\n")),
        chain(|n, below| format!("#define E{n} E{below} E{below}\n")),
        chain(|n, below| format!("#define F{n}(x) F{below}(F{below}(x))\n")),
        chain(|n, below| format!("#define G{n}(x) G{below}(x##x)\n")),
        format!("#define PASTED G40(a)\n#define QUOTED {}\"\"{}\n", "S0(".repeat(40), ")".repeat(40)),
        format!("#define DEEP {}-1{}\n", "(".repeat(5000), ")".repeat(5000)),
        format!("#define SIGNS {}1\n#define CASTS {}1\n", "- ".repeat(9000), "(int)".repeat(6000)),
        format!("#define SUM(x) x{}\n#define {} 1\n#define LAST 7", "+x".repeat(9000), "N".repeat(300)),
    ];
    let import = Import::of(header.concat(), &[]);
    let names = ["D40", "E40", "F40", "PASTED", "QUOTED", "DEEP", "SIGNS", "CASTS", "SUM", &"N".repeat(300)];
    import.skips(&names.map(|name| (name, "limit"))).run("D10 . 3 F5 . LAST .").prints("1024 3 7");
}

#[test]
fn records_that_double_themselves_are_skipped_past_the_limit() {
    let levels: String = (1..=40).map(|n| format!("struct s{n} {{ struct s{} a, b; }};\n", n - 1)).collect();
    let import = Import::of(format!("struct s0 {{ char c; }};\n{levels}"), &[]);
    import.skips(&[("s40", "limit")]).run("/s10 .").prints("1024");
}

#[test]
fn a_very_long_expression_does_not_overflow_the_stack() {
    let header = format!(
        "enum {{ MANY = 0{} }};\nstatic inline int f(int x) {{ return x{}; }}",
        "+1".repeat(50_000),
        "+x".repeat(50_000)
    );
    Import::of(header, &[]).skips(&[("f", "limit")]).run("MANY .").prints("50000");
}

#[test]
fn without_a_temporary_folder_the_bindings_are_the_same() {
    let import = Import::of(PLAIN, &[]);
    let mut command = import.work.command(FORTHBIND);
    finish(command.args(["import", "case.h", "-o", "again.fth"]).env("TMPDIR", "absent")).succeeds();
    assert_eq!(import.work.read("again.fth"), import.work.read("out.fth"));
}
