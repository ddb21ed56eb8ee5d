//! `forthbind bundle`, and the executables that it makes.

use std::fs;

use crate::common::{FORTHBIND, Outcome, Scratch, finish};
use crate::one_file::with_library;

/// Runs a bundle as its user would: alone in a folder, with no tool in reach. It must leave nothing behind.
pub fn run_elsewhere(work: &Scratch, program: &str, beside: &[(&str, &str)]) -> Outcome {
    let away = Scratch::new();
    away.write("tmp/.keep", "");
    for (from, to) in beside.iter().chain(&[(program, "program")]) {
        away.write(to, "");
        // A file that this process has open for writing could not be run.
        away.run("cp", &["-p", &work.path(from).display().to_string(), to]).succeeds();
    }
    let mut command = away.command(away.path("program"));
    command.env("PATH", "").env("LIBCLANG_PATH", "/nowhere").env("TMPDIR", away.path("tmp"));
    let outcome = finish(&mut command);
    assert_eq!(fs::read_dir(away.path("tmp")).unwrap().count(), 1, "the bundle left its files behind");
    assert!(!away.path(".cache").exists());
    outcome
}

fn write_app(work: &Scratch) {
    let main = "C-INCLUDE zlib.h --pkg zlib\nrequire ../shared/sum.fth  require far.fth  require recognizers-2020.fth\n\
                s\" part.fth\" source-path included  require part.fth  s\" abc\" sum .";
    work.write("app/main.fth", main).write("app/part.fth", "C-INCLUDE level.h\nLEVEL .");
    work.write("app/level.h", "#define LEVEL 6\n").write("lib/far.fth", b"\xFF\xFE7\0 \0.\0");
    work.write("shared/sum.fth", ": sum ( c-addr u -- n ) 0 -rot crc32 ;");
}

#[test]
fn a_bundle_holds_what_is_used_and_is_the_same_wherever_it_is_made() {
    let bytes = [(); 2].map(|()| {
        let work = Scratch::new();
        write_app(&work);
        let mut command = work.command(FORTHBIND);
        finish(command.args(["bundle", "app/main.fth", "-I", "lib", "-o", "program"]).env("CC", "false"))
            .succeeds()
            .prints("");
        run_elsewhere(&work, "program", &[]).succeeds().prints("7 6 891568578");
        work.run("grep", &["-c", "deflateInit", "program"]).prints("0");
        fs::read(work.path("program")).unwrap()
    });
    assert!(bytes[0] == bytes[1]);
}

#[test]
fn stored_bindings_are_cut_down_unless_they_are_data() {
    let work = Scratch::new();
    work.forthbind(&["import", "glib-object.h", "--pkg", "gobject-2.0", "--objects", "-o", "glib.fth"]).succeeds();
    let main = "G_TYPE_OBJECT SUBCLASS: Box  G_TYPE_INT PROPERTY: size  END-SUBCLASS\n\
                7 z\" size\" 1 Box object-new-with z\" size\" prop@ .  z\" %ld\" 8 g_strdup_printf(n) .z space\n\
                s\" G_MAXINT\" s\" 8\" s+ find-name 0<> .";
    work.write("main.fth", main);
    let size_with = |more: &[&str], expected| {
        work.forthbind(&[&["bundle", "glib.fth", "main.fth", "-o", "program"], more].concat()).succeeds();
        run_elsewhere(&work, "program", &[]).succeeds().prints(expected);
        work.path("program").metadata().unwrap().len() - fs::metadata(FORTHBIND).unwrap().len()
    };
    assert!(3 * size_with(&[], "7 8 0") < size_with(&["--data", "glib.fth"], "7 8 -1"));
}

#[test]
fn data_is_unpacked_privately_and_removed_however_the_program_ends() {
    let work = Scratch::new();
    work.write("app/data/deep/a.txt", "inner").write("b.txt", "outer");
    let start = "C-INCLUDE stdlib.h unistd.h sys/stat.h\n\
        : show ( c-addr u -- ) r/o open-file throw pad 9 rot read-file throw pad swap type space ;\n\
        s\" data/deep/a.txt\" source-path show  s\" ../b.txt\" source-path show\n\
        s\" ..\" source-path >z pad stat drop  pad stat.st_mode@ %111111111 and .\n";
    for (end, status) in [("", 0), ("4 c-exit", 4), ("0 @", 1)] {
        work.write("app/main.fth", format!("{start}{end}"));
        work.forthbind(&["bundle", "app/main.fth", "--data", "app/data", "--data", "b.txt", "-o", "program"])
            .succeeds();
        run_elsewhere(&work, "program", &[]).exits(status).prints("inner outer 448");
    }
}

#[test]
fn errors_name_file_and_line() {
    let work = Scratch::new();
    work.write("app/main.fth", "\nrequire lib/part.fth\nfall").write("app/lib/part.fth", "\n\n: fall 0 @ ;");
    work.forthbind(&["bundle", "app/main.fth", "-o", "program"]).succeeds();
    run_elsewhere(&work, "program", &[]).exits(1).says("main.fth:3: error").says("in fall (lib/part.fth:3)");
}

#[test]
fn a_library_is_carried_or_lies_beside_the_program_or_is_asked_for() {
    let work = with_library();
    work.write("app/main.fth", "C-INCLUDE tally.h -L lib -l tally --shim\n1 tally . 20 opaque .");
    work.forthbind(&["import", "app/tally.h", "-L", "app/lib", "-l", "tally", "--shim", "-o", "app/t.fth"]).succeeds();
    work.write("app/stored.fth", "require t.fth  1 tally . 20 opaque .");
    for script in ["app/main.fth", "app/stored.fth"] {
        work.forthbind(&["bundle", script, "--data", "app/lib/libtally.so", "-o", "whole"]).succeeds();
        run_elsewhere(&work, "whole", &[]).succeeds().prints("2 42");

        work.forthbind(&["bundle", script, "-o", "bare"]).succeeds();
        run_elsewhere(&work, "bare", &[("app/lib/libtally.so", "lib/libtally.so")]).succeeds().prints("2 42");
        let lacking = run_elsewhere(&work, "bare", &[]).exits(1).says("program needs the library libtally.so");
        assert!(!lacking.stderr.contains("-L") && !lacking.stderr.contains(".fth:"), "{}", lacking.stderr);
    }
}

#[test]
fn what_would_be_missing_is_refused_or_warned_of() {
    let work = Scratch::new();
    let bundle = |text: &str, more: &[&str]| {
        work.write("main.fth", text).forthbind(&[&["bundle", "main.fth", "-o", "program"], more].concat())
    };
    bundle("\nrequire absent.fth", &[]).exits(1).says("main.fth:2: cannot find absent.fth");
    bundle("C-INCLUDE absent.h", &[]).exits(1).says("main.fth:1: ").says("absent.h");
    bundle("", &["--data", "absent.txt"]).exits(1).says("cannot carry absent.txt");
    assert!(!work.path("program").exists());
    work.forthbind(&["bundle", "main.fth", "-o", "./main.fth"]).exits(1).says("is also an input");

    bundle("0 [if] require absent.fth [then] 1 .", &[]).succeeds().says("warning: main.fth:1");
    run_elsewhere(&work, "program", &[]).succeeds().prints("1");
    work.write("a.ui", "");
    bundle("s\" a.ui\" source-path", &[]).succeeds().says("add --data a.ui");
    bundle("s\" C-INCLUDE zlib.h\" evaluate", &[]).succeeds();
    run_elsewhere(&work, "program", &[]).exits(1).says("bundled without");
}

#[test]
fn a_damaged_bundle_says_so() {
    let work = Scratch::new();
    work.write("main.fth", "12345 .").forthbind(&["bundle", "main.fth", "-o", "program"]).succeeds();
    work.run("sh", &["-c", "head -c -9 program >short; sed 's/12345 \\./54321 ./' program >changed; chmod +x *"])
        .succeeds();
    for program in ["short", "changed"] {
        run_elsewhere(&work, program, &[]).exits(1).says("damaged").prints("");
    }
}
