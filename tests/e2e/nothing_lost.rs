//! No failure, kill or slip of the user's costs a file.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::Stdio;
use std::time::Duration;

use crate::common::{FORTHBIND, Scratch, wait};

const OLD: &str = "\\ the old output\n";

fn many_constants() -> String {
    (0..3000).map(|n| format!("#define CONSTANT_{n} {n}\n")).collect()
}

fn file_names(work: &Scratch) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(work.root()).unwrap().map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_failed_import_leaves_the_old_output() {
    let work = Scratch::new();
    work.write("bad.h", "int f(;\n").write("a.h", "#define ONE 1\n").write("a.fth", OLD);
    work.forthbind(&["import", "bad.h", "-o", "a.fth"]).exits(1);
    work.forthbind(&["import", "a.h", "-o", "a.fth", "--report", "absent/report.json"]).exits(1);
    assert_eq!(work.read("a.fth"), OLD);
    assert_eq!(file_names(&work), ["a.fth", "a.h", "bad.h"]);
}

#[test]
fn running_out_of_room_in_mid_write_leaves_the_old_output_and_no_debris() {
    let work = Scratch::new();
    work.write("a.h", many_constants()).write("a.fth", OLD);
    let limited = ["-c", "ulimit -f 8 && exec \"$0\" import a.h -o a.fth", FORTHBIND];
    work.run("sh", &limited).exits(1).says("cannot write a.fth");
    assert_eq!(work.read("a.fth"), OLD);
    assert_eq!(file_names(&work), ["a.fth", "a.h"]);
}

#[test]
fn a_kill_as_writing_starts_leaves_a_whole_output() {
    let work = Scratch::new();
    work.write("a.h", many_constants());
    let new = work.forthbind(&["import", "a.h"]).succeeds().stdout;
    for round in 0..5 {
        let output = format!("out{round}/a.fth");
        work.write(&output, OLD);
        let mut child =
            work.command(FORTHBIND).args(["import", "a.h", "-o", &output]).stderr(Stdio::null()).spawn().unwrap();
        let is_untouched =
            || fs::read_dir(work.path(&format!("out{round}"))).unwrap().count() == 1 && work.read(&output) == OLD;
        for _ in (0..600_000).take_while(|_| is_untouched() && child.try_wait().unwrap().is_none()) {
            std::thread::sleep(Duration::from_micros(50));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!([OLD, &new].contains(&work.read(&output).as_str()));
    }
}

#[test]
fn two_builds_at_once_leave_valid_outputs() {
    let work = Scratch::new();
    let entry = |n| format!("[[binding]]\nheaders = ['a.h']\noutput = 'out/{n}.fth'\n");
    work.write("a.h", many_constants()).write("forthbind.toml", (0..4).map(entry).collect::<String>());
    let builds = [(); 2].map(|()| work.command(FORTHBIND).arg("build").stderr(Stdio::null()).spawn().unwrap());
    for mut build in builds {
        assert!(wait(&mut build).unwrap().success());
    }
    let expected = work.forthbind(&["import", "a.h"]).succeeds().stdout;
    assert!((0..4).all(|n| work.read(&format!("out/{n}.fth")) == expected));
    assert_eq!(fs::read_dir(work.path("out")).unwrap().count(), 4);
}

#[test]
fn an_output_that_is_an_input_is_refused_under_any_name() {
    let work = Scratch::new();
    work.write("a.h", "#include \"b.h\"\n").write("b.h", "#define ONE 1\n");
    symlink("b.h", work.path("soft")).unwrap();
    fs::hard_link(work.path("b.h"), work.path("hard")).unwrap();
    for name in ["a.h", "./b.h", "soft", "hard"] {
        for outputs in [&["-o", name][..], &["--report", name], &["-o", "a.fth", "--depfile", name]] {
            work.forthbind(&[&["import", "a.h"], outputs].concat()).exits(1).says(name).says("an input");
        }
    }
    work.forthbind(&["import", "a.h", "-o", "same", "--report", "./same"]).exits(1).says("another output");
    assert_eq!(file_names(&work), ["a.h", "b.h", "hard", "soft"]);
    assert_eq!((work.read("a.h"), work.read("b.h")), ("#include \"b.h\"\n".into(), "#define ONE 1\n".into()));
}

#[test]
fn a_manifest_cannot_overwrite_itself_or_another_entrys_header() {
    let work = Scratch::new();
    let manifest =
        "[[binding]]\nheaders = 'a.h'\noutput = 'b.h'\n[[binding]]\nheaders = 'b.h'\noutput = 'forthbind.toml'\n";
    work.write("a.h", "#define A 1\n").write("b.h", "#define B 2\n").write("forthbind.toml", manifest);
    work.forthbind(&["build"]).exits(1).says("2 failed");
    assert_eq!((work.read("b.h").as_str(), work.read("forthbind.toml").as_str()), ("#define B 2\n", manifest));
}

#[test]
fn an_unchanged_output_is_left_alone_and_a_changed_one_keeps_its_link_and_mode() {
    let work = Scratch::new();
    work.write("a.h", "#define ONE 1\n").write("real.fth", OLD);
    fs::set_permissions(work.path("real.fth"), Permissions::from_mode(0o640)).unwrap();
    symlink("real.fth", work.path("link.fth")).unwrap();
    let import = || {
        work.forthbind(&["import", "a.h", "-o", "link.fth"]).succeeds();
        let file = fs::metadata(work.path("real.fth")).unwrap();
        (file.mode() & 0o777, file.ino(), file.modified().unwrap())
    };
    let first = import();
    assert!(first.0 == 0o640 && work.path("link.fth").is_symlink() && work.read("real.fth").contains("ONE"));
    assert_eq!(import(), first);
}
