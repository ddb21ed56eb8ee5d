//! Seeded random C, translated to Forth and held against the C compiler.
//!
//! Each expression becomes an inline function, a macro and a constant, and other functions have loops, switches and
//! `goto`s. `SEEDS=200` tries more than the usual few.

use std::fmt::Write;

use crate::common::{FORTHBIND, Scratch, finish};
use crate::vfx_grammar;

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

const LABELS: [&str; 3] = ["one", "two", "three"];

#[derive(Default)]
struct Generator {
    state: u64,
    /// What an operand may be besides a literal.
    variables: Vec<&'static str>,
    /// Whether to use 128-bit integers and builtins.
    has_extensions: bool,
    /// How many loops, and how many loops and switches, are round the statement at hand.
    loops: usize,
    breakables: usize,
    /// Those of `LABELS` that the function at hand has yet to place.
    unplaced: Vec<&'static str>,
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

    /// Up to three statements with any kind of control flow. Each notes in `sum` that it ran.
    fn block(&mut self, depth: usize) -> String {
        (0..=self.below(3)).map(|_| self.control(depth) + " ").collect()
    }

    fn test(&mut self) -> String {
        format!("((sum >> {}) + {}) % 3 {} 0", self.below(4), self.operand(), self.pick(&["==", "!=", ">", "<="]))
    }

    /// Every round of a loop and every `goto` takes fuel, so the function ends.
    fn control(&mut self, depth: usize) -> String {
        let note = format!("sum = sum * 3 + {};", self.below(100));
        match self.below(if depth == 0 { 7 } else { 14 }) {
            0 if self.breakables > 0 => format!("if ({}) {{ {} break; }}", self.test(), ["", &note][self.below(2)]),
            1 if self.loops > 0 => format!("if ({}) {{ {} continue; }}", self.test(), ["", &note][self.below(2)]),
            2 if self.has_extensions => format!("if ({} && fuel-- > 0) goto {};", self.test(), self.pick(&LABELS)),
            3 if self.has_extensions => match self.unplaced.pop() {
                Some(label) => format!("{} {label}: {note}", self.pick(&["", "", "return -sum;"])),
                None => note,
            },
            4 if self.below(4) == 0 => "if ((sum & 7) == 1) return sum;".into(),
            5 => self.statement(0),
            7 | 8 => format!("if ({}) {{ {} }} else {{ {} }}", self.test(), self.block(depth - 1), self.block(0)),
            9..=11 => self.a_loop(depth - 1),
            12 | 13 => self.a_switch(depth - 1),
            _ => note,
        }
    }

    fn a_loop(&mut self, depth: usize) -> String {
        (self.loops, self.breakables) = (self.loops + 1, self.breakables + 1);
        let (body, test) = (self.block(depth), self.test());
        (self.loops, self.breakables) = (self.loops - 1, self.breakables - 1);
        match self.below(6) {
            0 => format!("while (fuel-- > 0 && {test}) {{ {body} }}"),
            1 => format!("do {{ {body} }} while ({test} && fuel-- > 0);"),
            2 => format!("do {{ {body} }} while (0);"),
            3 => format!("for (i = 0; i < 3 && fuel-- > 0; i++) {{ {body} }}"),
            _ => {
                let [start, test, step] = ["sum ^= 5", &test, "sum += 7"].map(|part| self.pick(&["", part]));
                format!("for ({start}; {test}; {step}) {{ if (fuel-- <= 0) break; {body} }}")
            }
        }
    }

    fn a_switch(&mut self, depth: usize) -> String {
        let mut cases = vec!["case 0", "case 1", "case -2", "case 2 ... 3", "case -1", "default"];
        let mut text = format!("switch (({})((sum + {}) % 5)) {{ ", self.pick(&["int", "long"]), self.operand());
        self.breakables += 1;
        let is_plain = self.below(2) == 0;
        for _ in 0..=self.below(cases.len()) {
            let index = self.below(cases.len());
            let case = cases.swap_remove(index);
            text += &match self.below(if is_plain { 1 } else { 6 }) {
                0..=2 => format!("{case}: {} break; ", self.block(depth)),
                3 => format!("{case}: {} ", self.block(depth)),
                4 => format!("{case}: ; "),
                _ => format!("while (fuel-- > 0 && {}) {{ sum++; {case}: sum *= 5; }} ", self.test()),
            };
        }
        self.breakables -= 1;
        text + "}"
    }

    /// The body of a function of loops, switches and, among the extensions, `goto`s.
    fn flow(&mut self) -> String {
        self.unplaced = LABELS.into();
        let statements: String = (0..3).map(|_| self.control(2) + "\n  ").collect();
        let labels: String = self.unplaced.iter().map(|label| format!("{label}: sum *= 7; ")).collect();
        format!("int fuel = 20, i = 0;\n  {statements}{labels}return sum + i;")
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
        let (flow, params) = (self.flow(), format!("{a} a, {b} b, {c} c, struct state *s"));
        let locals = format!("{x} x = b; {y} y = a, *p = &y; long sum = 0;");
        format!(
            "#define K{index} {constant}\n#define M{index}(a, b, c) {expression}\n\
             static inline {result} e{index}({a} a, {b} b, {c} c) {{ return {expression}; }}\n\
             static inline long f{index}({params}) {{\n  {locals} {flow}\n}}\n\
             static inline long s{index}({params}) {{\n  {locals}\n  {statements}return sum + {};\n}}\n",
            self.integer(2)
        )
    }
}

/// A header, and a C and a Forth program that print the same lines.
fn programs(seed: u64) -> [String; 3] {
    let mut generator = Generator { state: seed, ..Generator::default() };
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
            writeln!(c, "printf(\"{index} %ld \\n\", f{index}({args}, &s));").unwrap();
            writeln!(forth, "{index} . K{index} . {cells} M{index} . {cells} e{index} . {cells} st s{index} . cr")
                .unwrap();
            writeln!(forth, "{index} . {cells} st f{index} . cr").unwrap();
        }
    }
    [header, c + "puts(\"0 0 \"); }", forth + "depth . fdepth . cr"]
}

/// `clang` is the value of `LIBCLANG_PATH`.
pub fn check(seed: u64, dialect: &str, clang: &str) {
    let ([header, c, forth], work) = (programs(seed), Scratch::new());
    work.write("random.h", &header).write("oracle.c", c).write("check.fth", forth);
    work.run("cc", &["-w", "-fwrapv", "-ffp-contract=off", "oracle.c", "-o", "oracle"]).succeeds();
    let expected = work.run(work.path("oracle"), &[]).succeeds().stdout;
    let import = |more: &[&str]| {
        let mut command = work.command(FORTHBIND);
        command.env("CC", "cc -fwrapv -ffp-contract=off");
        finish(command.args(["import", "random.h", "--dialect", dialect]).args(more).env("LIBCLANG_PATH", clang))
            .succeeds();
    };
    import(&["-o", "random.fth"]);
    let (text, mut files) = (work.read("random.fth"), vec!["random.fth", "check.fth"]);
    // A macro's word on floats, such as `M1(nr)`, may convert one to 128 bits, which only the shim does.
    let is_on_floats = |line: &str| line.split(' ').nth(2).is_some_and(|name| name.ends_with(')'));
    let mut skips = text.lines().filter(|line| line.starts_with("\\ Skipped") && !is_on_floats(line));
    if dialect == "vfx" {
        // VFX has room for only a few locals, so the shim supplies the words that need more.
        assert!(skips.by_ref().count() < ROUTINES / 2, "seed {seed}, {clang}");
        assert_eq!(vfx_grammar::check(&text), Ok(()));
        import(&["-o", "shimmed.fth", "--shim"]);
        files.insert(0, "shimmed.fth");
    }
    assert_eq!(skips.next(), None, "seed {seed}, {dialect}, {clang}");
    let actual = match dialect {
        "gforth" => work.gforth(&[&files[..], &["-e", "bye"]].concat()),
        // The routines run too briefly to turn hot.
        "forth" => finish(work.command(FORTHBIND).arg("run").args(&files).env("FORTHBIND_HOT_AFTER", "0")),
        _ => work.forthbind(&[&["run"], &files[..]].concat()),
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
        check(seed as u64, dialect, &std::env::var("LIBCLANG_PATH").unwrap_or_default());
    }
}
