//! How the bindings read. `forthbind build --check` keeps the whole text of the samples in `generated/` true.

use crate::common::{Scratch, project_path};

/// The lines of an import, each with single spaces.
fn lines_of(arguments: &[&str]) -> Vec<String> {
    let text = Scratch::new().forthbind(&[&["import"], arguments].concat()).succeeds().stdout;
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[track_caller]
fn assert_has(lines: &[String], expected: &[&str]) {
    for line in expected {
        assert!(lines.iter().any(|written| written == line), "no line {line:?} in:\n{}", lines.join("\n"));
    }
}

#[test]
fn glib_enumerations_come_out_in_each_style() {
    let import = |options: &[&str]| {
        lines_of(&[&["glib-object.h", "--pkg", "gobject-2.0", "--allow", "GSignalMatchType"], options].concat())
    };
    let forth = ["ENUM<< GSignalMatchType", r"1 0 LSHIFT G_SIGNAL_MATCH_ID \ The signal id must be equal.", ">>"];
    let member = "G_SIGNAL_MATCH_UNBLOCKED = 32, // Only unblocked signals may be matched.";
    assert_has(&import(&[]), &forth);
    assert_has(&import(&["--dialect", "gforth"]), &forth);
    assert_has(&import(&["--dialect", "vfx"]), &["ENUM GSignalMatchType {", member, "};"]);
    assert_has(&import(&["--dialect", "vfx", "--enum-brackets", "angle"]), &["ENUM GSignalMatchType <", member, ">;"]);
}

#[test]
fn what_vfx_cannot_say_is_skipped_with_the_cure() {
    let lines = lines_of(&["stdlib.h", "--dialect", "vfx", "--allow", "div"]);
    let skip = lines.iter().find(|line| line.starts_with(r"\ Skipped div ")).expect("a line about div");
    assert!(skip.ends_with("VFX needs --shim to pass a struct by value."), "{skip}");
}

#[test]
fn help_shows_the_declaration_for_each_of_its_words() {
    let words =
        [("canvas_pen.width!", "float width;  In pixels."), ("canvas_free", "void canvas_free(canvas *target)")];
    for folder in ["forth", "vfx"] {
        let sample = project_path(&format!("generated/{folder}/canvas.fth")).display().to_string();
        for (word, declaration) in words {
            Scratch::new().forthbind(&["run", &sample, "-e", &format!("HELP {word}")]).succeeds().shows(declaration);
        }
    }
}

#[test]
fn every_sample_loads_and_computes() {
    let program = "CANVAS_BEST . CANVAS_FAILED . ^CANVAS_KEY_~q . 1 2 3 CANVAS_RGB . CANVAS_VERSION .z SPACE
        /canvas_pen allocate-zeroed CONSTANT pen  1.5e pen canvas_pen.width!  pen 9e canvas_widen F>D D.
        /sensor_frame allocate-zeroed CONSTANT frame  5 frame sensor_frame.version!  258 frame sensor_frame.channel!
        frame C@ . frame 1+ C@ . bye";
    let work = Scratch::new();
    for folder in ["forth", "vfx", "vfx-angle", "gforth"] {
        let path = |name| project_path(&format!("generated/{folder}/{name}.fth")).display().to_string();
        let arguments = ["run", &path("canvas"), &path("sensor"), "-e", program];
        let outcome = if folder == "gforth" { work.gforth(&arguments[1..]) } else { work.forthbind(&arguments) };
        outcome.succeeds().prints("3 -1 113 66051 1.4 3 161 2");
    }
}
