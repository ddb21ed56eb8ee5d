//! Seeded random structs, passed by value among random neighbours, against what the C compiler expects.

use std::fmt::Write;

use crate::common::Scratch;
use crate::examples::DIALECTS;

const SCALARS: [&str; 10] =
    ["char", "short", "int", "long", "float", "float", "double", "double", "float _Complex", "long double"];
const RECORDS: u64 = 150;

struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % limit
    }

    /// A record's type, and the paths of scalars in it that do not overlap.
    fn record(&mut self, depth: u32) -> (String, Vec<String>) {
        let is_union = self.below(5) == 0;
        let (mut members, mut paths) = (String::new(), Vec::new());
        for index in 0..=self.below(3) {
            let (name, scalar) = (format!("m{index}"), SCALARS[self.below(10) as usize]);
            let (member, inside) = match self.below(8) {
                0 => (format!("unsigned {name} : {}", 4 + self.below(20)), vec![name]),
                1 => (format!("{scalar} {name}[2]"), vec![format!("{name}[0]"), format!("{name}[1]")]),
                2 if depth == 0 => {
                    let (inner, paths) = self.record(1);
                    (format!("{inner} {name}"), paths.iter().map(|path| format!("{name}.{path}")).collect())
                }
                _ => (format!("{scalar} {name}"), vec![name]),
            };
            members += &format!("{member}; ");
            paths.extend(inside.into_iter().filter(|_| !is_union || index == 0));
        }
        let packing = if self.below(6) == 0 { "__attribute__((packed)) " } else { "" };
        (format!("{} {packing}{{ {members}}}", if is_union { "union" } else { "struct" }), paths)
    }
}

#[derive(Default)]
struct Sources {
    header: String,
    library: String,
    calls: String,
    callbacks: String,
}

impl Sources {
    /// `pass` gives its struct back if it and all the other arguments arrive, and else an empty one.
    fn add(&mut self, id: u64, dice: &mut Dice) -> std::fmt::Result {
        let (record, paths) = dice.record(0);
        let (cells, floats) = (0..dice.below(8), 0..dice.below(10));
        let numbers = || cells.clone().map(|n| ("long", n, "")).chain(floats.clone().map(|n| ("double", n + 10, "e")));
        let params: String = numbers().map(|(ty, n, _)| format!("{ty} a{n}, ")).collect();
        let arrived: String = numbers().map(|(_, n, _)| format!("a{n} == {n} && ")).collect();
        let args: String = numbers().map(|(_, n, exponent)| format!("{n}{exponent} ")).collect();
        let each = |between: &str, after: &str| -> String {
            paths.iter().zip(1..).map(|(path, n)| format!("s->{path} {between} {}{after}", n % 14 + 1)).collect()
        };
        let signature = format!("({params}s{id} s, long last, double final)");
        writeln!(
            self.header,
            "typedef {record} s{id};\ns{id} pass{id}{signature};\ntypedef s{id} hook{id}{signature};"
        )?;
        writeln!(self.header, "s{id} *sample{id}(void);\nint is_sample{id}(const s{id} *s);")?;
        writeln!(self.library, "s{id} *sample{id}(void) {{ static s{id} s[1]; {} return s; }}", each("=", "; "))?;
        writeln!(self.library, "int is_sample{id}(const s{id} *s) {{ return {}1; }}", each("==", " && "))?;
        let check = format!("{arrived}last == 77 && final == 88");
        writeln!(self.library, "s{id} pass{id}{signature} {{ static s{id} empty; return {check} ? s : empty; }}")?;
        let args = format!("{args}sample{id} 77 88e /s{id} allocate-zeroed");
        writeln!(self.calls, "{args} pass{id} is_sample{id} {id} judge")?;
        writeln!(self.callbacks, "{args} ' pass{id} >hook{id} hook{id}() is_sample{id} {id} judge")
    }
}

#[test]
fn every_struct_arrives_and_returns() {
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().expect("SEED is a number"));
    let (mut sources, mut dice) = (Sources::default(), Dice(seed));
    (0..RECORDS).try_for_each(|id| sources.add(id, &mut dice)).expect("the sources");
    let work = Scratch::new();
    work.write("s.h", &sources.header).write("s.c", format!("#include \"s.h\"\n{}", sources.library));
    work.run("cc", &["-w", "-shared", "-fPIC", "s.c", "-o", "libs.so"]).succeeds();
    for dialect in DIALECTS {
        work.forthbind(&["import", "s.h", "-L.", "-ls", "--shim", "--dialect", dialect, "-o", "s.fth"]).succeeds();
        let (callbacks, total) = if dialect == "vfx" { ("", RECORDS) } else { (&*sources.callbacks, 2 * RECORDS) };
        let judge = "VARIABLE good 0 good !  : judge SWAP IF DROP 1 good +! ELSE .\" wrong: s\" . THEN ;";
        work.write("check.fth", format!("{judge}\n{}{callbacks}good @ . DEPTH . FDEPTH . BYE", sources.calls));
        let files = ["run", "s.fth", "check.fth"];
        let outcome = if dialect == "gforth" { work.gforth(&files[1..]) } else { work.forthbind(&files) };
        outcome.succeeds().prints(&format!("{total} 0 0"));
    }
}
