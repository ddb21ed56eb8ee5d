//! The example in `examples/build-systems` imports again after an included header changes, and only then.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::common::{Outcome, Scratch, finish};

/// Spaces are where a depfile most easily goes wrong.
const FOLDER: &str = "my project";

#[test]
fn make() {
    rebuilds_when_needed(&[], &["make"]);
}

#[test]
fn cmake_with_ninja() {
    rebuilds_when_needed(&["cmake", "-G", "Ninja", "-B", "build"], &["cmake", "--build", "build"]);
}

#[test]
fn meson() {
    rebuilds_when_needed(&["meson", "setup", "build"], &["ninja", "-C", "build"]);
}

fn rebuilds_when_needed(configure: &[&str], build: &[&str]) {
    let (example, work) = (Scratch::copy_of("examples/build-systems"), Scratch::new());
    fs::rename(example.root(), work.path(FOLDER)).unwrap();
    let imports = || {
        let Outcome { stdout, stderr, .. } = run_in_project(&work, build);
        (stdout + &stderr).contains("shapes.fth: bound")
    };
    let area = || run_in_project(&work, &["forthbind", "run", "build/shapes.fth", "area.fth"]);
    if !configure.is_empty() {
        run_in_project(&work, configure);
    }
    assert!(imports(), "the first build");
    area().prints("77760");
    assert!(!imports(), "a build with nothing changed");

    edit(&work, "include/unrelated.h", "#define UNRELATED 1\n");
    assert!(!imports(), "a build after a header that is not included has changed");

    edit(&work, "include/units.h", "#define POINTS_PER_INCH 10\n");
    assert!(imports(), "a build after an included header has changed");
    area().prints("1500");

    edit(&work, "include/units.h", "#define POINTS_PER_INCH 10\n");
    assert!(imports(), "a build after a header was saved unchanged");
    assert!(!imports(), "a build after an import that left its output alone");

    fs::remove_file(work.path(FOLDER).join("include/units.h")).unwrap();
    let shapes = work.read(&format!("{FOLDER}/shapes.h")).replace("#include \"units.h\"", "#define POINTS_PER_INCH 1");
    edit(&work, "shapes.h", &shapes);
    assert!(imports(), "a build after an included header is gone");
    area().prints("15");
}

/// Writes a file, with a time that a coarse clock cannot confuse with that of the last build.
fn edit(work: &Scratch, name: &str, text: &str) {
    let name = format!("{FOLDER}/{name}");
    std::thread::sleep(Duration::from_millis(20));
    File::open(work.write(&name, text).path(&name)).unwrap().set_modified(SystemTime::now()).unwrap();
    std::thread::sleep(Duration::from_millis(20));
}

fn run_in_project(work: &Scratch, words: &[&str]) -> Outcome {
    let mut command = work.command_with_forthbind_on_path(words[0]);
    command.args(&words[1..]).current_dir(work.path(FOLDER)).env_remove("MAKEFLAGS");
    finish(&mut command).succeeds()
}

/// The program has the same test. Here nothing has prepared the process for libclang, and other threads are running.
#[test]
fn a_builder_has_a_deep_stack_on_any_thread() {
    let work = Scratch::new();
    work.write("long.h", format!("enum {{ MANY = 0{} }};", "+1".repeat(50_000)));
    let builder = forthbind::Builder::default().header(work.path("long.h").to_str().unwrap()).cargo_metadata(false);
    for _ in 0..2 {
        let builder = builder.clone();
        let small = std::thread::Builder::new().stack_size(256 << 10).spawn(move || builder.generate());
        assert!(small.unwrap().join().unwrap().unwrap().as_str().contains("50000"));
    }
}
