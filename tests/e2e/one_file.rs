//! A program from its sources: `forthbind FILE`, `C-INCLUDE` and its cache, `source-path` and `-I`.

use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::PathBuf;

use crate::common::{FORTHBIND, Outcome, Scratch, finish};

const CACHE: &str = ".cache/forthbind";

/// A library with a header that needs a shim, in `app/`.
pub fn with_library() -> Scratch {
    let work = Scratch::new();
    work.write("app/lib/tally.c", "int tally(int n) { return n + 1; }");
    let body = "int n; __asm__(\"\" : \"=r\"(n) : \"0\"(x)); return tally(n) * 2;";
    work.write("app/tally.h", format!("int tally(int n);\nstatic inline int opaque(int x) {{ {body} }}\n"));
    work.run("cc", &["-shared", "-fPIC", "app/lib/tally.c", "-o", "app/lib/libtally.so"]).succeeds();
    work
}

fn kept_files(work: &Scratch) -> Vec<PathBuf> {
    work.run("find", &[CACHE, "-type", "f"]).succeeds().stdout.lines().map(|name| work.path(name)).collect()
}

/// Runs a script, and tells whether libclang was loaded on the way.
fn run_watching_libclang(work: &Scratch, script: &str) -> (Outcome, bool) {
    let outcome = finish(work.command(FORTHBIND).arg(script).env("LD_DEBUG", "files")).succeeds();
    let was_loaded = outcome.stderr.contains("libclang");
    (outcome, was_loaded)
}

#[test]
fn pkg_config_is_asked_again_only_when_its_answer_could_differ() {
    let work = Scratch::new();
    let package =
        |name: &str, fields: &str| _ = work.write(name, format!("Name:\nDescription:\nVersion: 1\n{fields}\n"));
    package("late/outer.pc", "Requires: inner");
    package("late/inner.pc", "Cflags: -DGIVEN=1");
    package("other/inner.pc", "Cflags: -DGIVEN=4");
    work.write("a.h", "enum { LEVEL = GIVEN };").write("main.fth", "C-INCLUDE a.h --pkg outer\nLEVEL .");
    let is_asked = |first_folder: &str, expected: &str| {
        let folders = std::env::join_paths([work.path(first_folder), work.path("late")]).unwrap();
        // The loader writes a log for each program that starts.
        let (logs, mut command) = (Scratch::new(), work.command(FORTHBIND));
        command.env("LD_DEBUG", "files").env("LD_DEBUG_OUTPUT", logs.path("log"));
        finish(command.arg("main.fth").env("PKG_CONFIG_PATH", folders)).succeeds().prints(expected);
        logs.run("grep", &["-rq", "pkg-config", "."]).status.success()
    };
    assert!(is_asked("early", "1") && !is_asked("early", "1"));
    package("late/inner.pc", "Cflags: -DGIVEN=2");
    assert!(is_asked("early", "2"));
    package("early/inner.pc", "Cflags: -DGIVEN=3");
    assert!(is_asked("early", "3") && is_asked("other", "4"));
}

#[test]
fn a_script_gets_its_name_and_all_that_follows() {
    let work = Scratch::new();
    work.write("show", ": show argc @ 0 do i arg type space loop ; show");
    work.forthbind(&["show", "--help", "--", "run", "-e"]).succeeds().prints("show --help -- run -e");
    work.forthbind(&["absent.fth"]).exits(1).says("cannot read absent.fth");
    work.forthbind(&["improt", "a.h"]).exits(2).says("import");
    work.write("build", "1 .").forthbind(&["build"]).exits(1).says("forthbind.toml");
    work.forthbind(&["./build"]).succeeds().prints("1");
}

#[test]
fn a_script_finds_its_own_files_through_a_link_and_after_a_change_of_folder() {
    let work = Scratch::new();
    let leave = "c-function: chdir p--i  z\" /\" chdir drop";
    work.write("app/main.fth", format!("require part.fth {leave} s\" data.txt\" source-path type"));
    work.write("app/part.fth", "s\" /etc\" source-path type space");
    symlink("app/main.fth", work.path("tool")).unwrap();
    work.forthbind(&["tool"]).succeeds().prints(&format!("/etc {}", work.path("app/data.txt").display()));
}

#[test]
fn every_host_has_source_path() {
    let work = Scratch::new();
    work.write("empty.h", "#define ONE 1\n").write("app/data.txt", "found");
    let program = "s\" data.txt\" source-path 2constant data  s\" other\" source-path 2drop  data type";
    work.write("app/main.fth", program);
    for dialect in ["forth", "vfx", "gforth"] {
        work.forthbind(&["import", "empty.h", "--dialect", dialect, "-o", "b.fth"]).succeeds();
        let arguments = ["run", "b.fth", "app/main.fth", "-e", "bye"];
        let outcome = if dialect == "gforth" { work.gforth(&arguments[1..]) } else { work.forthbind(&arguments) };
        outcome.succeeds().prints(&work.path("app/data.txt").display().to_string());
    }
}

#[test]
fn folders_of_i_come_last_and_in_order() {
    let work = Scratch::new();
    work.write("one/a.fth", "1 .").write("two/a.fth", "2 .").write("two/b.fth", "3 .").write("two/c.fth", "4 .");
    work.write("c.fth", "5 .").write("main.fth", "require a.fth require b.fth require c.fth");
    work.forthbind(&["run", "-I", "one", "-Itwo", "main.fth"]).succeeds().prints("1 3 5");
    work.forthbind(&["repl", "-I", "two", "main.fth"]).succeeds().prints("2 3 5");
}

#[test]
fn a_warm_import_loads_no_libclang_and_says_nothing() {
    let work = Scratch::new();
    work.write("app/main.fth", "C-INCLUDE level.h -I near -I far  \\ the user's comment\nLEVEL .");
    work.write("app/far/level.h", "#define LEVEL 1\n");
    let first = work.forthbind(&["app/main.fth"]).succeeds().prints("1");
    assert_eq!((first.stderr.as_str(), work.path(CACHE).metadata().unwrap().mode() & 0o777), ("", 0o700));
    assert!(!run_watching_libclang(&work, "app/main.fth").1);

    work.write("app/near/level.h", "#define LEVEL 2\n");
    let (outcome, was_loaded) = run_watching_libclang(&work, "app/main.fth");
    outcome.prints("2");
    assert!(was_loaded);
}

#[test]
fn the_same_line_in_another_folder_is_another_import() {
    let work = Scratch::new();
    for (folder, level) in [("a", "1"), ("b", "2"), ("a", "1")] {
        work.write(&format!("{folder}/main.fth"), "C-INCLUDE level.h\nLEVEL .");
        work.write(&format!("{folder}/level.h"), format!("#define LEVEL {level}\n"));
        work.forthbind(&[&format!("{folder}/main.fth")]).succeeds().prints(level);
    }
}

#[test]
fn libraries_and_shims_work_with_or_without_a_cache() {
    let work = with_library();
    work.write("app/main.fth", "C-INCLUDE tally.h -L lib -l tally --shim\n1 tally . 20 opaque .");
    work.write("blocked", "").write("tmp/.keep", "");
    for cache in [".cache", ".cache", "blocked"] {
        let mut command = work.command(FORTHBIND);
        command.arg("app/main.fth").env("XDG_CACHE_HOME", work.path(cache)).env("TMPDIR", work.path("tmp"));
        assert_eq!(finish(&mut command).succeeds().prints("2 42").stderr, "");
    }
    assert_eq!(fs::read_dir(work.path("tmp")).unwrap().count(), 1);
}

#[test]
fn a_damaged_cache_costs_only_time() {
    let work = Scratch::new();
    work.write("main.fth", "C-INCLUDE level.h\nLEVEL .").write("level.h", "#define LEVEL 1234\n");
    work.forthbind(&["main.fth"]).succeeds();
    let damages: [fn(String) -> String; 2] =
        [|text| text.replace("1234", "4321"), |text| text[..text.len() / 2].into()];
    for damage in damages {
        for file in kept_files(&work) {
            fs::write(&file, damage(fs::read_to_string(&file).unwrap())).unwrap();
            work.forthbind(&["main.fth"]).succeeds().prints("1234");
        }
    }
}

#[test]
fn several_runs_may_fill_the_cache_at_once() {
    let work = Scratch::new();
    work.write("main.fth", "C-INCLUDE zlib.h --pkg zlib\n0 z\" abc\" 3 crc32 .");
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| work.forthbind(&["main.fth"]).succeeds().prints("891568578"));
        }
    });
    assert_eq!(kept_files(&work).len(), 2);
}

#[test]
fn a_wrong_line_throws_at_its_place() {
    let work = Scratch::new();
    work.write("bad.h", "int f(;\n");
    let mistakes = [
        ("", "a header must follow"),
        ("absent.h", "absent.h"),
        ("bad.h", "bad.h:1"),
        ("zlib.h --alow x", "--allow"),
        ("zlib.h -o z.fth", "writes no file"),
        ("zlib.h --dialect gforth", "cannot load"),
        ("zlib.h --allow 'a", "quote"),
    ];
    for (line, message) in mistakes {
        work.write("main.fth", format!("\nC-INCLUDE {line}\n1 ."));
        work.forthbind(&["main.fth"]).exits(1).says("main.fth:2: error").says(message).prints("");
    }
}

#[test]
fn the_sources_of_used_by_are_inputs() {
    let work = Scratch::new();
    work.write("a.h", "#define ONE 1\n#define TWO 2\n#define THREE 3\n#define FOUR 4\n");
    work.write("app/main.fth", "require ../a.fth  require part.fth  ONE .").write("part.fth", "s\" TWO\" evaluate .");
    let entry = "headers = ['a.h']\noutput = 'a.fth'\ndepfile = 'a.d'\nused-by = ['app/main.fth']\nallow = ['FOUR']";
    work.write("forthbind.toml", format!("[[binding]]\n{entry}"));
    assert!(!work.forthbind(&["build"]).succeeds().stderr.contains("warning"));
    work.forthbind(&["run", "app/main.fth", "-e", "FOUR . [defined] THREE ."]).succeeds().prints("2 1 4 0");
    work.run("grep", &["-c", "^part.fth:\\|^app/main.fth:", "a.d"]).prints("2");
    work.forthbind(&["build", "--check"]).succeeds();

    // It hides the one that was read.
    work.write("app/part.fth", "THREE .").forthbind(&["build", "--check"]).exits(1);
    work.forthbind(&["build"]).succeeds();
    work.forthbind(&["app/main.fth"]).succeeds().prints("3 1");
    work.forthbind(&["import", "a.h", "--used-by", "part.fth", "-o", "part.fth"]).exits(1).says("is also an input");
    work.forthbind(&["import", "a.h", "--used-by", "absent.fth"]).exits(1).says("cannot read absent.fth");
    work.write("lone.fth", "require absent.fth")
        .forthbind(&["import", "a.h", "--used-by", "lone.fth"])
        .says("lone.fth:1");
}
