//! Whether time and memory grow in step with the input.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use crate::measure::{Bench, median};
use crate::table::Figure;
use crate::table::Metric::{Memory, Time};
use crate::table::Target::AtMost;

/// With 874 classes, a header has about as many declarations of each kind as GTK 3 and its libraries.
const CLASSES: usize = 874;

/// Ten times the input, and some allowance for caches that it no longer fits in.
const LINEAR: f64 = 12.0;

const WORDS: usize = 100_000;
const PAGE_BYTES: f64 = 4096.0;

pub fn tenfold(bench: &Bench) -> Vec<Figure> {
    for (name, classes) in [("small.h", CLASSES), ("large.h", 10 * CLASSES)] {
        let mut header = BufWriter::new(File::create(bench.path(name)).expect("a header"));
        (0..classes).try_for_each(|n| write_class(&mut header, n)).and_then(|()| header.flush()).expect("its text");
    }
    let import = |name: &str| bench.forthbind(&["import", &format!("{name}.h"), "-o", &format!("{name}.fth")]);
    let imports = bench.contest(|| import("large"), || import("small"));
    let load = |name: &str, classes: usize| {
        let code = format!("/Class{0} . 5 3 CLASS{0}_MIX .", classes - 1);
        bench.forthbind(&["run", &format!("{name}.fth"), "-e", &code])
    };
    let loads = bench.contest(|| load("large", 10 * CLASSES), || load("small", CLASSES)).agreeing();
    let peer = "a tenth of it";
    vec![
        imports.figure("Import a header ten times GTK's size: time", peer, Time, AtMost(LINEAR)),
        imports.figure("The same: memory", peer, Memory, AtMost(LINEAR)),
        loads.figure("Load its bindings: time", peer, Time, AtMost(LINEAR)),
        loads.figure("The same: memory", peer, Memory, AtMost(LINEAR)),
    ]
}

fn write_class(out: &mut impl Write, n: usize) -> io::Result<()> {
    let (class, upper, lower) = (format!("Class{n}"), format!("CLASS{n}"), format!("class{n}"));
    writeln!(out, "/** The state of a {class}. */")?;
    writeln!(out, "typedef enum {{ {upper}_IDLE, {upper}_BUSY = 1 << 1, {upper}_DONE, {upper}_GONE }} {class}State;")?;
    writeln!(out, "typedef struct {{ void *parent; int width, height; double scale; unsigned shown : 1; }} {class};")?;
    for method in 0..12 {
        writeln!(out, "/** Does one of twelve things. */\nint {lower}_do{method}({class} *self, const char *text);")?;
    }
    for constant in 0..5 {
        writeln!(out, "#define {upper}_LIMIT{constant} ({n} * 8 + {constant})")?;
    }
    writeln!(out, "#define {upper}_NAME \"{lower}\"\n#define {upper}(object) (({class} *)(object))")?;
    writeln!(out, "#define {upper}_MIX(a, b) (((a) << 8) | (b))")?;
    writeln!(out, "#define {lower}_reset(object) {lower}_do0({upper}(object), {upper}_NAME)")?;
    for field in ["width", "height", "shown"] {
        writeln!(out, "static inline int {lower}_{field}({class} *self) {{ return self ? self->{field} : 0; }}")?;
    }
    Ok(())
}

pub fn small_words(bench: &Bench) -> Vec<Figure> {
    let figure = |(work, before, after)| {
        let run = |count: usize| {
            let text = format!("{before} : step true if [ turn @ ] literal + then ; step {after}");
            let code = format!("variable turn : turns 0 {count} 0 do i turn ! s\" {text}\" evaluate loop ; turns .");
            let run = bench.forthbind(&["run", "-e", &code]);
            assert_eq!(run.output.trim(), (count * (count - 1) / 2).to_string(), "the words gave a wrong sum");
            run
        };
        let contest = bench.contest(|| run(WORDS), || run(1));
        let growth = contest.ours.iter().zip(&contest.theirs).map(|(many, one)| many.peak_bytes - one.peak_bytes);
        Figure::alone(work, median(growth).max(0.0) / WORDS as f64, " bytes a word", AtMost(PAGE_BYTES))
    };
    let ways = [("Define and run 100,000 words", "", ""), ("The same, each under a `MARKER`", "marker undo", "undo")];
    ways.map(figure).into()
}
