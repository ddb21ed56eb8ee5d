//! Seeded random C, translated to Forth and held against the C compiler.
//!
//! Each expression becomes an inline function, a macro and a constant. `SEEDS=200` tries more than the usual few.

use std::fmt::Write;

use crate::common::{FORTHBIND, Scratch, finish};
use crate::importing::CLANG_FOLDERS;

const ROUTINES: usize = 60;
const CALLS: usize = 4;

const INTEGER_TYPES: [&str; 10] = [
    "_Bool",
    "char",
    "signed char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "long",
    "unsigned long",
];
const EDGES: [i64; 14] =
    [0, 1, -1, 2, 127, 128, 255, -32768, 65535, 0x7FFF_FFFF, -0x8000_0000, 0xFFFF_FFFF, i64::MAX, i64::MIN + 1];
const FIELDS: [&str; 8] =
    ["s->small", "s->bits", "s->wide", "s->flag", "s->half", "s->word", "s->cell", "s->bytes[c & 3]"];
const STATE: &str = "struct state { int small : 5; unsigned bits : 11; unsigned wide : 32; _Bool flag : 1; short half; \
    unsigned word; long cell; signed char bytes[4]; };\n";

struct Generator {
    state: u64,
    /// What an operand may be besides a literal.
    variables: Vec<&'static str>,
    /// Whether to use 128-bit integers and builtins.
    has_extensions: bool,
}

impl Generator {
    /// SplitMix64.
    fn next(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.next() % limit as u64) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn number(&mut self) -> i64 {
        if self.below(2) == 0 { self.pick(&EDGES) } else { self.next() as i64 >> self.below(64) }
    }

    fn operand(&mut self) -> String {
        if !self.variables.is_empty() && self.below(4) > 0 {
            return self.pick(&self.variables.clone()).into();
        }
        let (number, suffix) = (self.number(), self.pick(&["", "", "u", "L", "UL"]));
        if self.below(2) == 0 { format!("{number:#x}{suffix}") } else { format!("({number}{suffix})") }
    }

    /// An integer expression that `-fwrapv` leaves no room for doubt about.
    fn integer(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.operand();
        }
        let (left, right) = (self.integer(depth - 1), self.below(depth));
        let right = self.integer(right);
        match self.below(if self.has_extensions { 15 } else { 12 }) {
            12 | 13 => {
                let [a, b] = [left, right].map(|it| format!("({} __int128){it}", self.pick(&["signed", "unsigned"])));
                let (operator, count) = (self.pick(&["+", "-", "*", "*", "^"]), self.operand());
                let wide = format!("(({a} << {}) {operator} {}{b})", self.below(100), self.pick(&["", "-", "~"]));
                match self.below(4) {
                    0 => format!("({wide} {} {b})", self.pick(&["<", ">=", "==", "&&"])),
                    1 => format!("((long)(({count} & 1 ? {wide} : 5) << ({count} & 127) >> 64))"),
                    _ => format!("((long)({wide} >> ({count} & 127)))"),
                }
            }
            14 => match self.pick(&["popcount", "parity", "ffs", "clz", "ctz"]) {
                name @ ("clz" | "ctz") => format!("__builtin_{name}{}({left} | 256)", self.pick(&["", "l"])),
                name => format!("__builtin_{name}{}({left})", self.pick(&["", "ll"])),
            },
            0..=3 => format!("({left} {} {right})", self.pick(&["+", "-", "*", "&", "|", "^"])),
            4 => format!("({left} {} {right})", self.pick(&["<", "<=", ">", ">=", "==", "!=", "&&", "||"])),
            5 => format!("({left} {} ({right} & 31))", self.pick(&["<<", ">>"])),
            6 => format!("({left} {} {}(({right} & 63) + 2))", self.pick(&["/", "%"]), self.pick(&["", "-"])),
            7 => format!("({} {left})", self.pick(&["-", "~", "!", "+"])),
            8 => format!("(({}){left})", self.pick(&INTEGER_TYPES)),
            9 => format!("({right} ? {left} : {})", self.operand()),
            10 => format!("({} {} {right})", self.float(&left), self.pick(&["<", ">=", "==", "&&"])),
            _ => format!("(({}){})", self.pick(&["long", "_Bool"]), self.float(&format!("(int){left}"))),
        }
    }

    fn float(&mut self, integer: &str) -> String {
        let (ty, operator) = (self.pick(&["float", "double"]), self.pick(&["+", "-", "*", "/"]));
        format!("(({ty})(+{integer}) {operator} {})", self.pick(&["0.1f", "0.1", "3", "-2.5f", "1e3"]))
    }

    fn statement(&mut self, depth: usize) -> String {
        if self.has_extensions && self.below(4) == 0 {
            let (operator, result) = (self.pick(&["add", "sub", "mul"]), self.pick(&["half", "word", "cell"]));
            return format!("sum += __builtin_{operator}_overflow(+a, (long)b, &s->{result});");
        }
        let (target, value) = (self.pick(&[&FIELDS[..], &["a", "b", "x", "*p"]].concat()), self.integer(2));
        match self.below(if depth == 0 { 6 } else { 9 }) {
            0 => format!("{target} = {value};"),
            1 => format!("{target} {}= {value};", self.pick(&["+", "-", "*", "&", "|", "^"])),
            2 => format!("{target} {}= {value} & 7;", self.pick(&["<<", ">>"])),
            3 => format!("{target} {}= -({value} & 63) - 2;", self.pick(&["/", "%"])),
            4 => format!("sum += ({target}){};", self.pick(&["++", "--"])),
            5 => format!("sum ^= {};", [format!("({target} = {value})"), format!("--{target}")][self.below(2)]),
            6 => format!("if ({value}) {{ {} }} else {{ {} }}", self.statement(depth - 1), self.statement(depth - 1)),
            7 => format!("do {{ if ({value} & 1) break; {} }} while (0);", self.statement(depth - 1)),
            _ => format!("if (({value} & 7) == 1) return sum;"),
        }
    }

    fn definitions(&mut self, index: usize) -> String {
        self.variables.clear();
        self.has_extensions = index % 3 == 2;
        let constant = self.integer(3);
        self.variables.extend(["(a)", "(b)", "(c)"]);
        let expression = self.integer(4);
        self.variables.extend(FIELDS.into_iter().chain(["x", "y"]));
        let [result, a, b, c, x, y] = [(); 6].map(|()| self.pick(&INTEGER_TYPES));
        let statements: String = (0..5).map(|_| self.statement(2) + "\n  ").collect();
        format!(
            "#define K{index} {constant}\n#define M{index}(a, b, c) {expression}\n\
             static inline {result} e{index}({a} a, {b} b, {c} c) {{ return {expression}; }}\n\
             static inline long s{index}({a} a, {b} b, {c} c, struct state *s) {{\n  \
             {x} x = b; {y} y = a, *p = &y; long sum = 0;\n  {statements}return sum + {};\n}}\n",
            self.integer(2)
        )
    }
}

/// A header, and a C and a Forth program that print the same lines.
fn programs(seed: u64) -> [String; 3] {
    let mut generator = Generator { state: seed, variables: Vec::new(), has_extensions: false };
    let mut header = STATE.to_owned();
    let mut c = "#include <stdio.h>\n#include \"random.h\"\nstruct state s;\nint main(void) {\n".to_owned();
    let mut forth = "create st /state allot  st /state erase\n".to_owned();
    for index in 0..ROUTINES {
        header += &generator.definitions(index);
        for _ in 0..CALLS {
            let [a, b, z] = [(); 3].map(|()| generator.number());
            let (args, cells) = (format!("{a}L, {b}L, {z}L"), format!("{a} {b} {z}"));
            let calls = format!("(long)K{index}, (long)M{index}({args}), (long)e{index}({args}), s{index}({args}, &s)");
            writeln!(c, "printf(\"{index} %ld %ld %ld %ld \\n\", {calls});").unwrap();
            writeln!(forth, "{index} . K{index} . {cells} M{index} . {cells} e{index} . {cells} st s{index} . cr")
                .unwrap();
        }
    }
    [header, c + "puts(\"0 0 \"); }", forth + "depth . fdepth . cr"]
}

fn check(seed: u64, dialect: &str, clang: &str) {
    let ([header, c, forth], work) = (programs(seed), Scratch::new());
    work.write("random.h", &header).write("oracle.c", c).write("check.fth", forth);
    work.run("cc", &["-w", "-fwrapv", "-ffp-contract=off", "oracle.c", "-o", "oracle"]).succeeds();
    let expected = work.run(work.path("oracle"), &[]).succeeds().stdout;
    let mut import = vec!["import", "random.h", "-o", "random.fth", "--dialect", dialect];
    // VFX has room for only a few locals.
    import.extend((dialect == "vfx").then_some("--shim"));
    finish(work.command(FORTHBIND).args(import).env("LIBCLANG_PATH", clang)).succeeds();
    let text = work.read("random.fth");
    let skip = text.lines().find(|line| line.starts_with("\\ Skipped"));
    assert_eq!(skip, None, "seed {seed}, {dialect}, {clang}");
    let actual = match dialect {
        "gforth" => work.gforth(&["random.fth", "check.fth", "-e", "bye"]),
        _ => work.forthbind(&["run", "random.fth", "check.fth"]),
    };
    let actual = actual.succeeds().stdout;
    assert_eq!(expected.lines().count(), actual.lines().count());
    if let Some((expected, actual)) = expected.lines().zip(actual.lines()).find(|(a, b)| a != b) {
        let index = expected.split(' ').next().unwrap_or_default();
        let source = header.split("#define K").find(|it| it.starts_with(&format!("{index} "))).unwrap_or_default();
        panic!("seed {seed}, {dialect}, {clang}:\nC:     {expected}\nForth: {actual}\n#define K{source}");
    }
}

#[test]
fn random_code_computes_what_c_computes() {
    let seeds = std::env::var("SEEDS").map_or(6, |count| count.parse().expect("a count in SEEDS"));
    for seed in 0..seeds {
        let dialect = ["forth", "vfx", "forth", "forth", "gforth"][seed % 5];
        check(seed as u64, dialect, &CLANG_FOLDERS[seed % CLANG_FOLDERS.len()]);
    }
}
