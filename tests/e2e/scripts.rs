//! `forthbind run` as scripts use it: order, arguments, files as people save them, messages and signals.

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::callbacks::with_hooks;
use crate::common::{FORTHBIND, Scratch, project_path, wait};

#[test]
fn files_and_strings_run_in_order_with_arguments() {
    let scratch = Scratch::new();
    scratch.write("a.fth", "2 .").write("b.fth", "4 . argc ? next-arg type next-arg type next-arg . . 3 (bye) 5 .");
    scratch
        .forthbind(&["run", "-e", "-1 .", "a.fth", "-e", "3 .", "b.fth", "--", "x", "-y"])
        .exits(3)
        .prints("-1 2 3 4 3 x-y0 0");
    scratch.forthbind(&["run"]).exits(2);
    scratch.forthbind(&["run", "none.fth"]).exits(1).says("cannot read none.fth");
}

#[test]
fn a_script_runs_by_its_first_line() {
    let scratch = Scratch::new();
    scratch.write("greet", format!("#!{FORTHBIND} run\nnext-arg type space s\" HOME\" getenv nip 0> ."));
    scratch.run("sh", &["-c", "chmod +x greet && ./greet world"]).succeeds().prints("world -1");
}

#[test]
fn require_looks_beside_the_including_file_once() {
    let scratch = Scratch::new();
    scratch
        .write("lib/main.fth", "require part.fth require ./part.fth")
        .write("lib/part.fth", "1 .")
        .write("part.fth", "2 .");
    scratch.forthbind(&["run", "lib/main.fth", "-e", "require part.fth"]).succeeds().prints("1 2");
}

#[test]
fn an_error_shows_its_place_chain_and_near_names() {
    let scratch = Scratch::new();
    scratch.write("outer.fth", "\ninclude inner.fth").write("inner.fth", ": square dup * ;\n\n3 sqaure .");
    let outcome = scratch.forthbind(&["run", "outer.fth"]).exits(1).says("inner.fth:3: error: undefined word sqaure");
    outcome.says("    3 sqaure .\n      ^^^^^^\n").says("did you mean square").says("from outer.fth:2");
    let code = ": inner 0 @ ; : middle inner 1+ ; : outer 2 0 do middle drop loop ; outer";
    scratch
        .forthbind(&["run", "-e", code])
        .exits(1)
        .says("in @\n  in inner (-e:1)\n  in middle (-e:1)\n  in outer (-e:1)");
    scratch.forthbind(&["run", "-e", ": open 1"]).exits(1).says("ends inside open");
    scratch.forthbind(&["run", "-e", "defer later later"]).exits(1).says("later has no action");
    scratch
        .forthbind(&["run", "-e", "ENUM<< Level A B >> Level v 2 to v"])
        .exits(1)
        .says("Invalid member 2 for enumeration Level");
    scratch
        .forthbind(&["run", "-e", "5 constant RED ENUM<< Colour RED GREEN >>"])
        .succeeds()
        .says("RED is a word already");
}

#[test]
fn help_and_errors_tell_what_the_bindings_know() {
    let scratch = Scratch::new();
    let header =
        "struct pen { short width; /* In dots. */ };\n/** Draws. */ int draw(int times);\n#define JOIN(a, b) a##b\n";
    scratch.write("pen.h", header);
    for dialect in ["forth", "vfx"] {
        scratch.forthbind(&["import", "pen.h", "--dialect", dialect, "-o", "pen.fth"]).succeeds();
        let run = |code| scratch.forthbind(&["run", "pen.fth", "-e", code]);
        for tool in ["help", "see", "locate"] {
            let ask = |name| scratch.forthbind(&["run", "pen.fth", "-e", &format!("{tool} {name}")]).succeeds();
            ask("draw").shows("int draw(int times)").shows("Draws.");
            ask("pen.width!").shows("short width").shows("In dots.");
        }
        run("JOIN").exits(1).says("Skipped JOIN (pen.h:3)");
    }
}

#[test]
fn sources_load_however_they_were_saved() {
    let text = "\\ café\nENUM<< Level\n\tLOW\n\tHIGH \\ last\n>>\n: show\tHIGH . s\" end\" type ;\nshow";
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{text}").encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let variants: [Vec<u8>; 7] = [
        text.replace('\n', "\r").into(),
        text.replace('\n', "\r\n").into(),
        format!("\u{FEFF}{text}").into(),
        text.chars().map(|letter| letter as u8).collect(),
        format!("{}{text}", "0 drop ".repeat(50_000)).into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for variant in variants {
        Scratch::new()
            .write("un été/a b.fth", variant)
            .forthbind(&["run", "un été/a b.fth"])
            .succeeds()
            .prints("1 end");
    }
}

#[test]
fn limits_have_flags() {
    let scratch = Scratch::new();
    let fill = ": fill-up 2000000 0 do i loop depth . ; fill-up";
    scratch.forthbind(&["run", "-e", fill]).exits(1).says("--data-stack");
    scratch.forthbind(&["run", "--data-stack", "32M", "-e", fill]).succeeds().prints("2000000");
    scratch.forthbind(&["run", "--dictionary", "1M", "-e", "2000000 allot"]).exits(1).says("--dictionary");
    let deep = ": deep dup if 1- 0 drop depth drop recurse 1+ then ; 3000000 deep .";
    scratch.forthbind(&["run", "-e", deep]).exits(1).says("return stack overflow");
    scratch.forthbind(&["run", "--call-stack", "100M", "-e", deep]).succeeds().prints("3000000");
    scratch.write("self.fth", "include self.fth").forthbind(&["run", "self.fth"]).exits(1).says("256 deep");
}

#[test]
fn limits_are_met_cleanly_under_a_cap_on_memory() {
    let scratch = Scratch::new();
    let floods = [("0 ,", "dictionary is full"), ("s\" variable x\" evaluate", "no room"), ("0", "stack overflow")];
    for (step, complaint) in floods {
        scratch.write("flood.fth", format!(": flood begin {step} again ; flood"));
        scratch.run("sh", &["-c", "ulimit -v 262144; exec \"$0\" run flood.fth", FORTHBIND]).exits(1).says(complaint);
    }
}

#[test]
fn ctrl_c_stops_an_endless_loop() {
    let loops =
        ["begin again", "begin 1e fsin fdrop again", "begin 1000 ms again", "spin", "[: begin again ;] >hook 3 sum_of"];
    let scratch = with_hooks();
    for body in loops {
        let code = format!(": endless .\" started\" cr 0 ms {body} ;  ' endless catch . cr");
        let mut child =
            scratch.command(FORTHBIND).args(["run", "hooks.fth", "-e", &code]).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(lines.next().unwrap().unwrap(), "started");
        scratch.run("sh", &["-c", &format!("kill -INT {}", child.id())]).succeeds();
        assert!(wait(&mut child).is_some_and(|status| status.success()), "{body}");
        assert_eq!(lines.next().unwrap().unwrap(), "-28 ", "{body}");
    }
}

#[test]
fn ctrl_c_stops_compiling() {
    let (scratch, work) = (Scratch::new(), "dup 1 and if 3 + else 7 / then ".repeat(30));
    let chain: String = (1..=5000).map(|n| format!(": w{n} {work} w{} ;\n", n - 1)).collect();
    scratch.write("chain.fth", format!(": w0 ;\n{chain} : go .\" started\" cr 0 ms catch . cr ;  1 ' w5000 go"));
    let mut command = scratch.command(FORTHBIND);
    command.args(["run", "chain.fth"]).env("FORTHBIND_HOT_AFTER", "0").stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "started");
    scratch.run("sh", &["-c", &format!("sleep 0.1; kill -INT {}", child.id())]).succeeds();
    assert!(wait(&mut child).is_some_and(|status| status.success()));
    assert_eq!(lines.next().unwrap().unwrap(), "-28 ");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let scratch = Scratch::new();
    let mut command = scratch.command(FORTHBIND);
    let mut child = command
        .args(["run", "-e", ": talk begin 1 . cr again ; talk"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    assert_eq!(wait(&mut child).unwrap().signal(), Some(13));
    assert_eq!(std::io::read_to_string(child.stderr.take().unwrap()).unwrap(), "");
}

#[test]
fn forth_and_c_share_their_streams_in_order() {
    let code = "c-function: puts p--i  c-function: getchar --i  1 . z\" two\" puts drop 3 . key emit getchar emit pad 9 accept pad swap type";
    let scratch = Scratch::new();
    scratch
        .write("code.fth", code)
        .run("sh", &["-c", "echo abcd | \"$0\" run code.fth", FORTHBIND])
        .succeeds()
        .prints("1 two 3 abcd");
}

#[test]
fn blocks_outlast_the_program() {
    let scratch = Scratch::new();
    scratch
        .forthbind(&["run", "-e", "s\" 6 7 * . \\ rest\" 2 block swap move update  s\" blk ?\" 2 block 64 + swap move"])
        .succeeds();
    scratch.forthbind(&["run", "-e", "2 load  0 ' load catch . drop"]).succeeds().prints("42 2 -35");
}

#[test]
fn special_keys_are_decoded() {
    let scratch = Scratch::new();
    scratch.write("keys", "\x1B[A\x1B[3;5~\x1BOP\x1B[24~é");
    scratch.write(
        "code.fth",
        "ekey k-up = . ekey k-delete k-ctrl-mask or = . ekey k-f1 = . ekey k-f12 = . ekey ekey>xchar . . key? .",
    );
    scratch.run("sh", &["-c", "\"$0\" run code.fth < keys", FORTHBIND]).succeeds().prints("-1 -1 -1 -1 -1 233 0");
}

#[test]
fn the_recognizer_examples_run() {
    let examples = [
        ("time-stamps", "65 2700"),
        ("strings", "interpreted text good day, world"),
        ("back-tick", "7 20"),
        ("not-found", "skipped plus 3"),
        ("notation", "15/28 12 -13"),
    ];
    for (name, expected) in examples {
        let path = project_path(&format!("examples/recognizers/{name}.fth"));
        Scratch::new().forthbind(&["run", path.to_str().unwrap()]).succeeds().prints(expected);
    }
}
