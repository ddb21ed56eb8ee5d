//! Bindings that are cut down to a program's words.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Stdio};

use forthbind_importer::model::{DeclarationKind, Module};
use forthbind_importer::{Options, import};
use forthbind_templates::tree::Program;
use forthbind_templates::{Dialect, RenderOptions, Rendered, Skip, render};

fn c_library(allow: &[&str]) -> Module {
    let headers = ["stdlib.h", "stdio.h", "math.h", "sys/wait.h", "netinet/ip.h"].map(String::from).into();
    let allow = allow.iter().map(ToString::to_string).collect();
    import(&Options { headers, allow, keeps_unallowed: true, ..Options::default() }).unwrap()
}

fn cut_with(module: &Module, options: RenderOptions, program: &str) -> Cut {
    let options = RenderOptions { used: Some(program.split_whitespace().map(str::to_owned).collect()), ..options };
    let Rendered { forth, bound, skipped, .. } = render(module, &options).unwrap();
    Cut { forth, bound, skipped, program: forthbind_templates::program(module, &options).unwrap() }
}

fn cut(module: &Module, dialect: Dialect, program: &str) -> Cut {
    cut_with(module, RenderOptions { dialect, ..RenderOptions::default() }, program)
}

struct Cut {
    forth: String,
    bound: BTreeMap<DeclarationKind, usize>,
    skipped: Vec<Skip>,
    program: Program,
}

fn names(cut: &Cut) -> Vec<&str> {
    cut.program.definitions().map(|definition| definition.name.as_str()).collect()
}

/// What gforth prints for each program, after loading the bindings that were cut for it.
fn run_in_gforth(module: &Module, programs: &[&str]) -> String {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("used");
    std::fs::create_dir_all(&folder).unwrap();
    let mut command = Command::new("gforth");
    for (index, program) in programs.iter().enumerate() {
        let path = folder.join(format!("{index}.fs"));
        let mut file = std::fs::File::create(&path).unwrap();
        writeln!(file, "{}{program}", cut(module, Dialect::Gforth, program).forth).unwrap();
        command.arg(path);
    }
    let output = command.args(["-e", "bye"]).env("HOME", &folder).stdin(Stdio::null()).output().expect("gforth runs");
    assert!(output.status.success(), "{programs:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn a_word_is_kept_if_the_host_would_find_it() {
    let module = c_library(&[]);
    let program = "EXIT_FAILURE exit_success printf(nr) >callback(nn--i) &puts iphdr.ihl@ mine(nr) labs(n)";
    let expected = ["EXIT_FAILURE", "iphdr.ihl@", "&puts", ">callback(nn--i)", "printf(nr)"];
    assert_eq!(names(&cut(&module, Dialect::Forth, program)), expected);
    assert_eq!(names(&cut(&module, Dialect::Gforth, program)), expected);

    let vfx = cut(&module, Dialect::Vfx, program);
    assert!(names(&vfx).contains(&"EXIT_SUCCESS") && !names(&vfx).contains(&"printf(nr)"));
    assert_eq!(Vec::from_iter(vfx.skipped.iter().map(|skip| &skip.name)), ["printf(nr)"]);
}

#[test]
fn allow_adds_words() {
    let rendered = cut(&c_library(&["labs", "P_PID", "div_t"]), Dialect::Forth, "puts");
    let names = names(&rendered);
    assert!(["labs", "P_PID", "/div_t", "div_t.rem!", "puts"].iter().all(|name| names.contains(name)), "{names:?}");
    assert!(!names.contains(&"P_ALL") && !names.contains(&"atoi"));
    assert_eq!(rendered.bound.values().sum::<usize>(), 7, "{:?}", rendered.bound);
}

#[test]
fn a_program_that_calls_nothing_gets_no_bridge() {
    let text = cut(&c_library(&[]), Dialect::Gforth, "P_PGID ' . CATCH").forth;
    assert!(text.contains("2 CONSTANT P_PGID"), "{text}");
    assert!(["c-library", "ENUM<<", "ZCOUNT", "fb-outs"].iter().all(|word| !text.contains(word)), "{text}");
}

#[test]
fn a_cut_prelude_has_all_that_is_needed_and_shares_its_state() {
    let module = c_library(&[]);
    let programs = [
        ("P_PGID . $0100 WEXITSTATUS .", "2 1 "),
        ("$45 pad c! pad iphdr.version@ . $FE C>S .", "4 -2 "),
        ("z\\\" a\\x62\" .z s\" 42\" >z atoi .", "ab42 "),
        (": t {: a | b :} a to b b ; 7 t .", "7 "),
        ("enum<< e\n5 A\nB\n>> B . synonym C B C .", "6 6 "),
        ("pad z\" %ld %.1f\" 1 2.5e sprintf(NR) . pad .z", "5 1 2.5"),
        (": boom 9 throw ; : t pad 2 1 ['] boom >callback(nn--i) qsort ; ' t catch .", "9 "),
    ];
    for (program, printed) in programs {
        assert_eq!(run_in_gforth(&module, &[program]), printed);
    }
    // The last file's throw is passed on by the first one's call, and its names are still found in one case only.
    let first = ": sort qsort ; EXIT_FAILURE .";
    let second = ": boom 9 throw ; : t pad 2 1 ['] boom >callback(nn--i) sort ; ' t catch . 1 xbe drop \
                  s\" exit_failure\" find-name .";
    assert_eq!(run_in_gforth(&module, &[first, second]), "1 9 0 ");
}

#[test]
fn the_object_words_are_cut_too() {
    let (headers, packages) = (vec!["glib-object.h".into()], vec!["gobject-2.0".into()]);
    let required = forthbind_templates::required_by_objects();
    let allow = vec!["g_strup".into()];
    let options =
        Options { headers, packages, required, allow, keeps_unallowed: true, no_gir: true, ..Options::default() };
    let module = import(&options).unwrap();
    let cut = |program| cut_with(&module, RenderOptions { objects: true, ..RenderOptions::default() }, program);

    assert!(names(&cut("1 2 +")).contains(&"g_strup") && !cut("1 2 +").forth.contains("fb-"));
    let signals = cut("signal-connect");
    assert!(signals.forth.contains(": signal-connect ") && names(&signals).contains(&"g_closure_set_marshal"));
    for other in ["signal-emit", "prop!", "SUBCLASS:", "fb-member", "g_type_register_static", "g_param_spec_int"] {
        assert!(!signals.forth.contains(other), "{other}");
    }
    assert!(names(&cut("OVERRIDE: GObjectClass.dispose")).contains(&">GObjectClass.dispose"));
}
