//! `forthbind build`: what it redoes, what it says of a wrong manifest, and the ways in which one may be saved.

use std::fs;

use crate::common::{FORTHBIND, Outcome, Scratch, finish};

const MANIFEST: &str = "\
[[binding]]
headers = [\"a.h\"]
pkg = [\"demo\"]
output = \"out/a.fth\"

[[binding]]
headers = [\"b.h\"]
output = \"out/b.fth\"
";

fn project() -> Scratch {
    let work = Scratch::new();
    work.write("forthbind.toml", MANIFEST).write("demo.pc", package("-DLEVEL=1"));
    work.write("a.h", "#include \"inner.h\"\n#define A LEVEL\n").write("inner.h", "#define INNER 1\n");
    work.write("b.h", "#define B 2\n");
    work
}

fn package(flags: &str) -> String {
    format!("Name: demo\nDescription: demo\nVersion: 1\nCflags: {flags}\n")
}

fn build(work: &Scratch, arguments: &[&str]) -> Outcome {
    finish(work.command(FORTHBIND).arg("build").args(arguments).env("PKG_CONFIG_PATH", work.root()))
}

/// Builds, and asserts which outputs were imported.
#[track_caller]
fn assert_imports(work: &Scratch, expected: &[&str]) {
    let messages = build(work, &[]).succeeds().stderr;
    let mut imported: Vec<_> = messages.lines().filter_map(|line| Some(line.split_once(": bound")?.0)).collect();
    imported.sort_unstable();
    assert_eq!(imported, expected);
}

#[test]
fn an_output_is_redone_only_when_something_that_made_it_changes() {
    let work = project();
    assert_imports(&work, &["out/a.fth", "out/b.fth"]);
    assert_imports(&work, &[]);
    assert_imports(work.write("inner.h", "#define INNER 1\n"), &[]);
    assert_imports(work.write("forthbind.toml", format!("# A comment.\n{MANIFEST}")), &[]);
    assert_imports(work.write("inner.h", "#define INNER 5\n"), &["out/a.fth"]);
    assert_imports(work.write("demo.pc", package("-DLEVEL=7")), &["out/a.fth"]);
    assert_imports(work.write("forthbind.toml", format!("{MANIFEST}dialect = \"vfx\"\n")), &["out/b.fth"]);
    assert_imports(work.write("out/b.fth", "\\ edited\n"), &["out/b.fth"]);
    fs::remove_file(work.path("out/a.fth")).unwrap();
    assert_imports(&work, &["out/a.fth"]);
    work.forthbind(&["run", "out/a.fth", "out/b.fth", "-e", "INNER . A . B ."]).succeeds().prints("5 7 2");

    work.run("cp", &[FORTHBIND, "newer"]).succeeds();
    finish(work.command(work.path("newer")).arg("build").env("PKG_CONFIG_PATH", work.root()))
        .succeeds()
        .says("2 imported");
}

#[test]
fn a_spoiled_cache_costs_only_time() {
    let work = project();
    build(&work, &[]).succeeds();
    for note in fs::read_dir(work.path(".forthbind-cache")).unwrap() {
        fs::write(note.unwrap().path(), "{\"recipe\":").unwrap();
    }
    assert_imports(&work, &["out/a.fth", "out/b.fth"]);
}

#[test]
fn check_names_each_stale_file_and_writes_nothing() {
    let work = project();
    build(&work, &["--check"]).exits(1).shows("stale: out/a.fth").shows("stale: out/b.fth").says("2 stale");
    assert!(!work.path("out").exists() && !work.path(".forthbind-cache").exists());

    build(&work, &[]).succeeds();
    fs::remove_dir_all(work.path(".forthbind-cache")).unwrap();
    build(&work, &["--check"]).succeeds().prints("");

    let old = work.write("inner.h", "#define INNER 2\n").read("out/a.fth");
    build(&work, &["--check"]).exits(1).prints("stale: out/a.fth");
    assert_eq!(work.read("out/a.fth"), old);
}

#[test]
fn one_failing_entry_stops_no_other() {
    let work = project();
    work.write("a.h", "int f(;\n");
    build(&work, &["-j", "1"]).exits(1).says("forthbind.toml:").says("out/a.fth").says("1 imported, 1 failed");
    assert!(work.path("out/b.fth").exists());
    build(&work, &[]).exits(1).says("1 up to date, 1 failed");
}

#[test]
fn a_wrong_manifest_gets_its_line_and_the_nearest_spelling() {
    let work = project();
    let start = "[[binding]]\nheaders = [\"b.h\"]\noutput = \"b.fth\"\n";
    for (rest, line, advice) in [
        ("dialet = \"vfx\"", 4, "did you mean `dialect`"),
        ("lib_dir = [\"x\"]", 4, "did you mean `lib-dir`"),
        ("libs = [\"x\"]", 4, "did you mean `lib`"),
        ("\ndialect = \"gfroth\"", 5, "did you mean `gforth`"),
        ("shim = \"yes\"", 4, "true or false"),
        ("pkg = [1]", 4, "a list of strings"),
        ("allow = [\n\"B\",\n\"(oops\",\n]", 6, "(oops"),
        ("target =\u{A0}'x'", 4, r"target =\u{a0}'x'"),
        ("target = ", 4, "not TOML"),
        ("[[bindings]]", 4, "[[binding]]"),
        ("[[binding]]\nheaders = \"a.h\"", 4, "names no output"),
        ("[[binding]]\nheaders = \"a.h\"\noutput = \"./b.fth\"", 4, "line 1"),
    ] {
        work.write("forthbind.toml", format!("{start}{rest}\n"));
        build(&work, &[]).exits(1).says(&format!("forthbind.toml:{line}:")).says(advice);
    }
    build(&work, &["absent.toml"]).exits(1).says("cannot read absent.toml");
}

#[test]
fn every_key_does_what_its_option_does_from_any_folder() {
    let work = Scratch::new();
    let header = "#include <inner.h>\nstruct pair { short a, b; };\nenum { KEPT = LEVEL + EXTRA, GONE };\n\
                  int say(const char *, ...);\n#define HALF(x) ((x) / 2)\n\
                  static inline int spin(int n) { while (n > 9) n /= 2; return n; }\n";
    work.write("sub dir/a.h", header).write("sub dir/inc/inner.h", "#define INNER 1\n");
    let manifest = r#"[[binding]]
        headers = ["a.h"]
        output = "built.fth"
        pkg = ["zlib"]
        include = ["inc"]
        define = ["LEVEL=3"]
        lib = ["sqlite3"]
        lib-dir = ["inc"]
        dialect = "vfx"
        enum-brackets = "angle"
        allow = ["[^I].*"]
        block = ["GONE"]
        from = ["a.h"]
        byte-order = ["pair=be"]
        variadic = ["say(nr)"]
        callback = ["nn--i"]
        macro = ["HALF(double)"]
        shim = true
        report = "report.json"
        depfile = "built.d"
        clang-args = ["-DEXTRA=1"]"#;
    work.write("sub dir/all.toml", manifest)
        .forthbind(&["build", "sub dir/all.toml"])
        .succeeds()
        .says("sub dir/built.fth");
    let files = || {
        ["built.fth", "built.fth.so", "report.json", "built.d"].map(|name| {
            let path = work.path("sub dir").join(name);
            (fs::read(&path).unwrap(), fs::remove_file(path).unwrap())
        })
    };
    let built = files();

    let options = "import a.h -o built.fth --pkg zlib -I inc -D LEVEL=3 -l sqlite3 -L inc --dialect vfx \
                   --enum-brackets angle --allow [^I].* --block GONE --from a.h --byte-order pair=be \
                   --variadic say(nr) --callback nn--i --macro HALF(double) --shim --report report.json \
                   --depfile built.d -- -DEXTRA=1";
    finish(work.command(FORTHBIND).args(options.split_whitespace()).current_dir(work.path("sub dir"))).succeeds();
    assert!(built == files());
}

#[test]
fn the_number_of_jobs_changes_no_byte() {
    let headers = ["zlib.h", "sqlite3.h", "poll.h", "elf.h"];
    let entry = |header| format!("[[binding]]\nheaders = '{header}'\noutput = '{header}.fth'\n");
    let outputs = ["1", "4"].map(|jobs| {
        let work = Scratch::new();
        build(work.write("forthbind.toml", headers.map(entry).concat()), &["-j", jobs]).succeeds();
        headers.map(|header| work.read(&format!("{header}.fth")))
    });
    assert!(outputs[0] == outputs[1]);
}

#[test]
fn a_manifest_may_be_saved_in_any_common_way() {
    let long_line = "x".repeat(100_000);
    let text = format!("# café {long_line}\n[[binding]]\n\theaders = [\"à b.h\"]\n\toutput = \"sortie é.fth\"\n");
    let utf16 =
        |mark: &str, order: fn(u16) -> [u8; 2]| format!("{mark}{text}").encode_utf16().flat_map(order).collect();
    let forms: [(&str, Vec<u8>); 9] = [
        ("UTF-8", text.clone().into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("byte-order mark", format!("\u{FEFF}{text}").into()),
        ("no last newline", text.trim_end().into()),
        ("Latin-1", text.chars().map(|letter| letter as u8).collect()),
        ("UTF-16 LE", utf16("\u{FEFF}", u16::to_le_bytes)),
        ("UTF-16 BE", utf16("\u{FEFF}", u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16("", u16::to_le_bytes)),
    ];
    for (form, bytes) in forms {
        let work = Scratch::new();
        work.write("dé jà/à b.h", "#define ANSWER 42\n").write("dé jà/forthbind.toml", bytes);
        build(&work, &["dé jà/forthbind.toml"]).succeeds();
        assert!(work.read("dé jà/sortie é.fth").contains("ANSWER"), "{form}");
    }
}

#[test]
fn a_terminal_gets_a_progress_bar_and_colour_and_a_pipe_gets_neither() {
    let on_terminal = |no_colour: &str| {
        let work = project();
        let mut script = work.command("script");
        script.args(["-qec", "stty cols 80 rows 24; \"$PROGRAM\" build", "/dev/null"]).env("PROGRAM", FORTHBIND);
        script
            .env("PKG_CONFIG_PATH", work.root())
            .env("TERM", "xterm")
            .env("NO_COLOR", no_colour)
            .env_remove("CLICOLOR");
        finish(&mut script).succeeds()
    };
    on_terminal("").shows("] 0/2").shows("\x1B[32m");
    assert!(!on_terminal("1").shows("2 imported").stdout.contains("\x1B[32m"));
    assert!(!build(&project(), &[]).succeeds().stderr.contains(['\x1B', '\r']));
}
