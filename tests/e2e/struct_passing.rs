//! Seeded random structs, passed by value among random neighbours, against what the C compiler expects.
//!
//! `SEED=n` gives another set. Calls go from Forth to C, and callbacks from C to Forth, so no two errors can cancel.

use std::fmt::Write;

use crate::common::Scratch;
use crate::examples::DIALECTS;

const RECORDS: u64 = 150;
/// The small ones come more often, since only a small record goes in registers.
const MEMBERS: [&str; 16] = [
    "char",
    "char",
    "char",
    "short",
    "short",
    "int",
    "int",
    "long",
    "float",
    "float",
    "float",
    "double",
    "double",
    "float _Complex",
    "long double",
    "__int128",
];
/// Each with what follows a number in Forth. The first four are those that Microsoft's convention can pass.
const NEIGHBOURS: [(&str, &str); 8] = [
    ("long", ""),
    ("double", "e"),
    ("short", ""),
    ("float", "e"),
    ("long", ""),
    ("double", "e"),
    ("long double", "e"),
    ("__int128", "."),
];

struct Dice(u64);

/// A declaration or a type, and the paths of scalars in it that do not overlap.
type Shape = (String, Vec<String>);

impl Dice {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % limit
    }

    /// Nothing, most often.
    fn attributes(&mut self, one_in: u64) -> String {
        let packed = if self.below(one_in) == 0 { " __attribute__((packed))" } else { "" };
        match self.below(one_in + 2) {
            0 => format!("{packed} __attribute__((aligned({})))", [2, 4, 8, 16, 16][self.below(5) as usize]),
            _ => packed.to_owned(),
        }
    }

    fn member(&mut self, name: String, depth: u32, floats: Option<&str>) -> Shape {
        let (ty, paths) = match (floats, self.below(12)) {
            (None, 0) => {
                return (format!("unsigned {name} : {}", [4, 7, 8, 13, 16, 23][self.below(6) as usize]), vec![name]);
            }
            (_, 1..=3) if depth < 2 => {
                let (inner, paths) = self.record(depth + 1, floats);
                (inner, paths.iter().map(|path| format!(".{path}")).collect())
            }
            _ => (floats.unwrap_or(MEMBERS[self.below(16) as usize]).to_owned(), vec![String::new()]),
        };
        let length = (self.below(4) == 0).then(|| 1 + self.below(3));
        let elements =
            length.map_or(vec![name.clone()], |length| (0..length).map(|at| format!("{name}[{at}]")).collect());
        let paths = elements.iter().flat_map(|element| paths.iter().map(move |path| format!("{element}{path}")));
        let brackets = length.map_or(String::new(), |length| format!("[{length}]"));
        (format!("{ty} {name}{brackets}{}", self.attributes(14)), paths.collect())
    }

    /// With `floats`, all of its scalars have that type.
    fn record(&mut self, depth: u32, floats: Option<&str>) -> Shape {
        let is_union = self.below(6) == 0;
        let (mut members, mut paths) = (String::new(), Vec::new());
        for index in 0..=self.below(if depth == 0 { 3 } else { 2 }) {
            let (member, inside) = self.member(format!("m{index}"), depth, floats);
            members += &format!("{member}; ");
            paths.extend(inside.into_iter().filter(|_| !is_union || index == 0));
        }
        // Members that hold nothing, and may yet count.
        members += ["int : 0; ", "int : 5; ", "short none[0]; ", "struct {} empty; "]
            .get(self.below(30) as usize)
            .unwrap_or(&"");
        (format!("{} {{ {members}}}{}", if is_union { "union" } else { "struct" }, self.attributes(4)), paths)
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
    /// `pass` gives its struct back if it and all the other arguments arrive, and else an empty one. It then spoils its
    /// own copy. `call` hands the same arguments to a function of that type.
    fn add(&mut self, id: u64, dice: &mut Dice, has_ms_abi: bool) -> std::fmt::Result {
        let floats = ["float", "double", "long double"].get(dice.below(16) as usize).copied();
        let (record, paths) = dice.record(0, floats);
        let is_microsoft = dice.below(10) == 0 && has_ms_abi;
        let (convention, kinds) = if is_microsoft { ("__attribute__((ms_abi))", 4) } else { ("", 8) };
        let count = dice.below(15);
        let neighbours: Vec<_> = (0..count).map(|n| (n, NEIGHBOURS[dice.below(kinds) as usize])).collect();
        let params: String = neighbours.iter().map(|(n, (ty, _))| format!("{ty} a{n}, ")).collect();
        let arrived: String = neighbours.iter().map(|(n, _)| format!("a{n} == {n} && ")).collect();
        let in_c: String = neighbours.iter().map(|(n, _)| format!("{n}, ")).collect();
        let in_forth: String = neighbours.iter().map(|(n, (_, suffix))| format!("{n}{suffix} ")).collect();
        let each = |between: &str, after: &str| -> String {
            paths.iter().zip(1..).map(|(path, n)| format!("s->{path} {between} {}{after}", n % 14 + 1)).collect()
        };

        let signature = format!("({params}s{id} s, long last, s{id} again, double final)");
        let Self { header, library, calls, callbacks } = self;
        writeln!(header, "typedef {record} s{id};\n{convention} s{id} pass{id}{signature};")?;
        writeln!(header, "typedef {convention} s{id} hook{id}{signature};\nint call{id}(hook{id} *hook);")?;
        writeln!(header, "s{id} *sample{id}(void);\nint is_sample{id}(const s{id} *s);")?;
        writeln!(library, "s{id} *sample{id}(void) {{ static s{id} s[1]; {} return s; }}", each("=", "; "))?;
        writeln!(library, "int is_sample{id}(const s{id} *s) {{ return {}1; }}", each("==", " && "))?;
        writeln!(library, "{convention} s{id} pass{id}{signature} {{ static s{id} empty;")?;
        writeln!(library, "  int ok = {arrived}last == 77 && final == 88 && is_sample{id}(&again);")?;
        writeln!(library, "  again = empty; return ok ? s : empty; }}")?;
        writeln!(library, "int call{id}(hook{id} *hook) {{ s{id} s = *sample{id}(), r = hook({in_c}s, 77, s, 88);")?;
        writeln!(library, "  return is_sample{id}(&r); }}")?;
        let call = format!("{in_forth}sample{id} 77 OVER 88e /s{id} allocate-zeroed pass{id}");
        writeln!(calls, "sample{id} {call} is_sample{id} SWAP is_sample{id} AND {id} judge")?;
        writeln!(callbacks, "' pass{id} >hook{id} call{id} {id} judge")
    }
}

/// Writes `s.h` and `s.c`, with `calls.fth` and `callbacks.fth`, which each print [`ALL_ARRIVE`].
pub fn write_sources(work: &Scratch, has_ms_abi: bool) {
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().expect("SEED is a number"));
    let (mut sources, mut dice) = (Sources::default(), Dice(seed));
    (0..RECORDS).try_for_each(|id| sources.add(id, &mut dice, has_ms_abi)).expect("the sources");
    work.write("s.h", &sources.header).write("s.c", format!("#include \"s.h\"\n{}", sources.library));
    let judge = "VARIABLE good 0 good !  : judge SWAP IF DROP 1 good +! ELSE .\" wrong: s\" . THEN ;";
    for (file, trials) in [("calls.fth", &sources.calls), ("callbacks.fth", &sources.callbacks)] {
        work.write(file, format!("{judge}\n{trials}good @ . DEPTH . FDEPTH ."));
    }
}

pub const ALL_ARRIVE: &str = "150 0 0 ";

#[test]
fn every_struct_arrives_and_returns() {
    let work = Scratch::new();
    write_sources(&work, cfg!(target_arch = "x86_64"));
    work.run("cc", &["-w", "-shared", "-fPIC", "s.c", "-o", "libs.so"]).succeeds();
    for dialect in DIALECTS {
        work.forthbind(&["import", "s.h", "-L.", "-ls", "--shim", "--dialect", dialect, "-o", "s.fth"]).succeeds();
        let trials: &[&str] = if dialect == "vfx" { &["calls.fth"] } else { &["calls.fth", "callbacks.fth"] };
        let arguments = [&["run", "s.fth"], trials, &["-e", "bye"]].concat();
        let outcome = if dialect == "gforth" { work.gforth(&arguments[1..]) } else { work.forthbind(&arguments) };
        outcome.succeeds().prints(&ALL_ARRIVE.repeat(trials.len()));
    }
}
