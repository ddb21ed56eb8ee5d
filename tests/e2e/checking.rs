//! `forthbind check`: what it finds, what it leaves alone, and that it runs nothing.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::common::{Scratch, project_path};
use crate::examples::Example;

/// Each finding's line, and its severity and message.
fn findings(work: &Scratch, files: &[&str]) -> Vec<(u64, String)> {
    let outcome = work.forthbind(&[&["check", "--format", "json"], files].concat());
    let all: Vec<Value> = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{}", outcome.stderr));
    let text = |finding: &Value, key| finding[key].as_str().unwrap().to_owned();
    let status = i32::from(all.iter().any(|finding| finding["severity"] == "error"));
    outcome.exits(status);
    all.iter()
        .map(|it| (it["line"].as_u64().unwrap(), format!("{}: {}", text(it, "severity"), text(it, "message"))))
        .collect()
}

/// In `tests/mistakes`, a comment on each wrong line starts what must be said of it. No other line may be reported.
#[test]
fn each_mistake_is_found_at_its_line_and_nothing_else_is() {
    let work = Scratch::copy_of("tests/mistakes");
    for name in ["effects.fth", "names.fth", "sound.fth", "calls.fth", "objects.fth"] {
        let (text, mut found) = (work.read(name), findings(&work, &[name]));
        for (number, line) in (1..).zip(text.lines()) {
            let Some((_, expected)) = line.split_once("\\ ").filter(|(code, _)| !code.is_empty()) else { continue };
            let at = found.iter().position(|(own, message)| *own == number && message.starts_with(expected));
            found.remove(at.unwrap_or_else(|| panic!("{name}:{number} lacks \"{expected}\" among {found:#?}")));
        }
        assert_eq!(found, [], "{name}");
    }
}

#[test]
fn a_message_marks_the_word_and_shows_the_stack() {
    let work = Scratch::new();
    work.write("lib/part.fth", ": größe ( addr n -- )\n  s\" é\" type 7 rot + + + ;\n");
    work.write("main.fth", "require part.fth\ntpye");
    let expected = "\
lib/part.fth:2:24: error: + takes 2 cells, and the stack holds 1 cell
      s\" é\" type 7 rot + + + ;
                           ^
  the stack here: result of +
  the comment of größe is ( addr n -- )
main.fth:2:1: error: undefined word tpye
    tpye
    ^^^^
  did you mean type ?
";
    assert_eq!(work.forthbind(&["check", "main.fth", "-I", "lib"]).exits(1).says("2 errors").stdout, expected);
    work.forthbind(&["check", "absent.fth"]).exits(1).shows("absent.fth:1:1: error: cannot read");
    work.write("open.fth", "\n: a 1").write("outer.fth", "require open.fth");
    work.forthbind(&["check", "outer.fth"]).exits(1).shows("open.fth:2:").shows("ends inside a");
}

#[test]
fn a_skipped_name_gets_its_reason() {
    let work = Scratch::new();
    work.write("a.h", "#define JOIN(a, b) a##b\n").write("main.fth", "C-INCLUDE a.h\n1 2 JOIN");
    work.forthbind(&["check", "main.fth"]).exits(1).shows("undefined word JOIN").shows("it pastes");
}

#[test]
fn nothing_of_the_program_runs() {
    let work = Scratch::new();
    let library = "#include <stdio.h>\n__attribute__((constructor)) static void start(void) { fopen(\"ran\", \"w\"); }\n\
                   int tally; int touch(void) { return 0; }";
    work.write("a.c", library).write("a.h", "extern int tally; int touch(void);");
    work.run("cc", &["-shared", "-fPIC", "a.c", "-o", "liba.so"]).succeeds();
    let ways = [
        "write",
        "touch drop  tally@ drop",
        "s\" write\" evaluate",
        "' write execute  ' write catch drop",
        ": now write ; immediate  : user now ;",
        ": user [ write ] ;",
        ": user {: buffer[ write 8 ] :} ;",
        ": maker create write does> drop write ;  maker made  made",
        ":noname drop write ;  : odd ; set-compiler  : user odd ;",
        ":noname 2drop write ;  create cell-holder set-to  1 to cell-holder",
        ": rec-write write 2drop translate-none ;  ' rec-write forth-recognizer +stack-top  anything",
        "also types definitions : mine write int ; previous definitions  extern: mine touch( void );",
        "ENUM<< set\n write 1 member\n>>",
        "s\" a.h\" delete-file throw  s\" ran\" open-blocks 1 buffer drop update flush",
    ];
    for way in ways {
        let start = "C-INCLUDE a.h -L . -l a\n: write s\" ran\" w/o create-file throw close-file throw ;";
        work.write("main.fth", format!("{start}\n{way}\n.( printed)"));
        let outcome = work.forthbind(&["check", "main.fth"]).succeeds().prints("");
        assert!(!work.path("ran").exists() && work.path("a.h").exists(), "{way}: {}", outcome.stderr);
    }
}

#[test]
fn a_source_that_loops_while_it_is_read_is_given_up() {
    let work = Scratch::new();
    work.write("main.fth", ": spin begin parse-name 2drop again ;  spin\n")
        .forthbind(&["check", "main.fth"])
        .succeeds();
    work.write("main.fth", "include main.fth").forthbind(&["check", "main.fth"]).exits(1).shows("nest more than");
}

/// The words that are deleted: each changes the depth of a stack, whatever surrounds it.
fn changes_depth(name: &str) -> bool {
    const WORDS: &str = "dup drop over nip tuck 2dup 2drop + - * / mod and or = < > <> ! +! c! . type emit throw >r r> r@ \
                         i true false here pad +out out> +error .z zcount f. f* f/ f+ f- s>f f>s fdup fdrop";
    name.parse::<i64>().is_ok() || WORDS.split(' ').any(|word| word.eq_ignore_ascii_case(name))
}

/// Where each such word stands within a definition, outside comments and strings, unless the definition's
/// comment offers a choice of effects.
fn deletable(text: &str) -> Vec<std::ops::Range<usize>> {
    let (mut places, mut is_compiling, mut position) = (Vec::new(), false, 0);
    while let Some(name) = text[position..].split_whitespace().next() {
        let start = position + text[position..].find(name).unwrap();
        position = start + name.len();
        let mut pass = |end: &str| position += text[position..].find(end).map_or(0, |at| at + end.len());
        match name.to_ascii_lowercase().as_str() {
            "\\" => pass("\n"),
            "(" => {
                pass(")");
                // Such a comment tells `check` to say nothing of the word.
                is_compiling &= !text[start..position].contains(" | ");
            }
            "{:" => pass(":}"),
            ":" | ":noname" => is_compiling = true,
            ";" => is_compiling = false,
            "[']" | "postpone" | "[char]" => {
                position += 1 + text[position + 1..].find(char::is_whitespace).unwrap_or(0)
            }
            _ if name.ends_with('"') => pass("\""),
            _ if is_compiling && changes_depth(name) => places.push(start..position),
            _ => {}
        }
    }
    places
}

/// A folder in which a copy of an example can be checked, and the arguments that go before it.
fn surroundings_of(program: &Path) -> (Scratch, Vec<String>) {
    let mut before = vec![format!("-I{}", program.parent().unwrap().display())];
    let name = program.strip_prefix(project_path("examples")).unwrap().with_extension("").display().to_string();
    if fs::read_to_string(program).unwrap().contains("forthbind import") {
        let Example { work, sources: [bindings, _], .. } = Example::import(&name, "forth");
        before.push(bindings);
        return (work, before);
    }
    // These two get their bindings from a build script.
    let header = [("build-systems/area", "shapes.h"), ("rust-crate/src/rules", "../particle.h")];
    let work = Scratch::new();
    if let Some((_, header)) = header.into_iter().find(|(own, _)| *own == name) {
        let [header, include] = [header, "include"].map(|name| program.with_file_name(name).display().to_string());
        work.forthbind(&["import", &header, "-I", &include, "-o", "bindings.fth"]).succeeds();
        work.write("from-rust.fth", "DEFER gravity ( F: -- r )");
        before.extend(["bindings.fth", "from-rust.fth"].map(String::from));
    }
    (work, before)
}

#[test]
fn the_examples_are_sound_and_most_slips_in_them_are_found() {
    let percent_tried: u32 = std::env::var("FORTHBIND_SLIPS").map_or(50, |share| share.parse().unwrap());
    let (mut random, mut tried, mut missed) = (fastrand::Rng::with_seed(2026), 0, Vec::new());
    let listing = Scratch::new().run("find", &[&project_path("examples").display().to_string(), "-name", "*.fth"]);
    for program in listing.succeeds().stdout.lines().collect::<BTreeSet<_>>() {
        // These are checked with the programs that include them.
        if ["read-file.fth", "word-chart.fth"].iter().any(|part| program.ends_with(part)) {
            continue;
        }
        let (work, before) = surroundings_of(Path::new(program));
        let errors_in = |file: &str| {
            let arguments: Vec<&str> = before.iter().map(String::as_str).chain([file]).collect();
            Vec::from_iter(findings(&work, &arguments).into_iter().filter(|(_, it)| it.starts_with("error")))
        };
        let text = fs::read_to_string(program).unwrap();
        work.write("copy.fth", &text);
        assert_eq!(errors_in("copy.fth"), [], "{program}");
        for place in deletable(&text).into_iter().filter(|_| random.u32(..100) < percent_tried) {
            work.write("copy.fth", [&text[..place.start], &text[place.end..]].concat());
            tried += 1;
            if errors_in("copy.fth").is_empty() {
                missed.push(format!("{program}:{}: {}", text[..place.end].lines().count(), &text[place]));
            }
        }
    }
    println!("found {} of {tried}, and missed {missed:#?}", tried - missed.len());
    assert!(tried >= 80 && missed.len() * 10 <= tried);
}
