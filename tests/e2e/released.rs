//! What users of a release stored or wrote keeps working. `tests/released/README.md` describes the files.

#[path = "../released/aa40854/rust_api.rs"]
mod rust_api;

use std::fs;

use forthbind::vm::Vm;

use crate::common::{Scratch, project_path};

const RELEASE: &str = "tests/released/aa40854";
const FOLDERS: [&str; 4] = ["forth", "vfx", "vfx-angle", "gforth"];
const PROGRAM: [&str; 3] = ["check.fth", "calls.fth", "hard-calls.fth"];

/// A copy of the release, with its library and its program in C built.
fn prepared() -> Scratch {
    let work = Scratch::copy_of(RELEASE);
    work.run("cc", &["-shared", "-fPIC", "canvas.c", "-o", "libcanvas.so"]).succeeds();
    work.run("cc", &["-w", "oracle.c", "canvas.c", "-o", "oracle"]).succeeds();
    work
}

/// The same, with today's bindings in place of the stored ones.
fn rebuilt() -> Scratch {
    let work = prepared();
    for (folder, manifest) in [("generated", "forthbind.toml"), ("linked", "linked.toml")] {
        fs::remove_dir_all(work.path(folder)).unwrap();
        work.forthbind(&["build", manifest]).succeeds();
    }
    work
}

fn c_prints(work: &Scratch, program: &[&str]) -> String {
    work.run(work.path("oracle"), program).succeeds().stdout
}

fn assert_each_dialect_computes(work: &Scratch) {
    for folder in FOLDERS {
        let with_calls = if folder.starts_with("vfx") { &PROGRAM[..2] } else { &PROGRAM };
        for (place, program) in [("generated", &PROGRAM[..1]), ("linked", with_calls)] {
            let (canvas, sensor) = (format!("{place}/{folder}/canvas.fth"), format!("generated/{folder}/sensor.fth"));
            let arguments = [&["run", &canvas, &sensor], program, &["-e", "bye"]].concat();
            let outcome = if folder == "gforth" { work.gforth(&arguments[1..]) } else { work.forthbind(&arguments) };
            outcome.succeeds().prints(&c_prints(work, program));
        }
    }
}

#[test]
fn stored_bindings_give_the_values_of_c() {
    assert_each_dialect_computes(&prepared());
}

#[test]
fn a_stored_program_runs_on_bindings_made_again_from_its_manifest() {
    assert_each_dialect_computes(&rebuilt());
}

#[test]
fn stored_bindings_load_before_and_after_new_ones() {
    for (place, name) in [("linked", "canvas"), ("generated", "sensor")] {
        let work = rebuilt();
        for file in FOLDERS.map(|folder| format!("{place}/{folder}/{name}.fth")) {
            fs::copy(project_path(RELEASE).join(&file), work.path(&file)).unwrap();
        }
        assert_each_dialect_computes(&work);
    }
}

#[test]
fn every_key_of_a_stored_manifest_still_acts() {
    let work = prepared();
    work.forthbind(&["build", "every-key.toml"]).succeeds();
    work.forthbind(&[&["run", "out/all.fth"], &PROGRAM[..]].concat()).succeeds().prints(&c_prints(&work, &PROGRAM));
    let names = "[defined] canvas_position . [defined] crc32 . [defined] adler32 . [defined] CANVAS_OPAQUE .";
    work.forthbind(&["run", "out/all.fth", "-e", names]).succeeds().prints("-1 -1 0 0");
    work.forthbind(&["run", "out/small.fth", "-e", "/canvas_pen ."]).succeeds().prints("12");
    assert!(work.read("out/all.fth").contains("ENUM CanvasFlags <"));
    assert!(work.read("out/all.json").contains("CANVAS_NEW"));
    assert!(work.read("out/all.d").contains("headers/sensor.h"));
}

/// An effect with the names of its items blanked, since those may improve.
fn shape(effect: &str) -> Vec<&str> {
    let is_mark = |word: &str| ["(", ")", "--", "|", "F:", "R:", "C:"].contains(&word);
    effect.split_whitespace().map(|word| if is_mark(word) { word } else { "x" }).collect()
}

#[test]
fn every_word_of_the_forth_keeps_its_effect() {
    let mut vm = Vm::new().unwrap();
    vm.capture_output();
    let words = fs::read_to_string(project_path(RELEASE).join("words.txt")).unwrap();
    assert!(words.lines().count() > 600);
    for (name, effect) in words.lines().map(|line| line.split_once(' ').unwrap()) {
        assert!(vm.is_defined(name), "{name} is gone");
        vm.evaluate(&format!("help {name}")).unwrap();
        let help = String::from_utf8(vm.take_output()).unwrap();
        let (_, effect_now) = help.trim_start().lines().next().and_then(|line| line.split_once(' ')).unwrap();
        assert!(shape(effect_now).starts_with(&shape(effect)), "{name} was {effect}, and is {help}");
    }
}
