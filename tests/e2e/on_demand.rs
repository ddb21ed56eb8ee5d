//! Large bindings define each word when it is first looked up. No program can tell.

use crate::common::Scratch;

const DECLARATIONS: &str = r#"
int abs(int); int snprintf(char *, unsigned long, const char *, ...);
enum colour { RED, GREEN = 5, BLUE };
enum shade { DARK = GREEN + 10, LIGHT };
struct point { short x, y; };
static const short table[] = { 3, 4 };
#define HALF 0.5
#define NAME "a name"
#define LONG "a text that is too long for its line, a text that is too long for its line, a text that is too " \
    "long for its line, a text"
#define assert(x) x ## _assertion
static inline int odd(int n);
static inline int even(int n) { return n ? odd(n - 1) : 1; }
static inline int odd(int n) { return n ? even(n - 1) : 0; }
static inline int inner(int n) { return abs(n) + table[1]; }
static inline int outer(int *p) { int twice = 2 * inner(1); return twice + *p; }
static inline int sound(int n) { int twice = 2 * inner(n); return twice + BLUE; }
static inline int step0(int n) { return n; }
"#;

/// `big.fth`, and `edited.fth`, which has one more blank in a comment and so is read line by line.
fn bindings() -> Scratch {
    let work = Scratch::new();
    let step = |n| format!("static inline int step{n}(int n) {{ return step{}(n) + 1; }}\n", n - 1);
    work.write("big.h", DECLARATIONS.to_owned() + &String::from_iter((1..900).map(step)));
    work.forthbind(&["import", "big.h", "-o", "big.fth"]).succeeds();
    let text = work.read("big.fth");
    assert!(text.contains("DEFINE-ON-DEMAND"));
    work.write("edited.fth", text.replacen("\\ static inline int step7(", "\\ static inline int  step7(", 1));
    work
}

#[test]
fn a_program_sees_what_it_would_if_every_line_had_been_read() {
    let work = bindings();
    let programs = [
        ("LONG zcount nip .", "120"),
        ("-3 sound .  0 step899 .  7 odd .  HALF f.  NAME .z  pad 9 z\" %d\" 42 snprintf(n) .", "20 899 1 0.5 a name2"),
        ("&snprintf 0<> .", "-1"),
        // The dictionary does not move, and what is being defined is not disturbed.
        ("create pair  BLUE ,  ' sound ,  NAME c@ ,  here pair - .  -1 pair cell+ @ execute .", "24 16"),
        (": f {: a :} 3 0 do a i if sound then . loop [ LIGHT ] literal ; immediate  1 f .", "1 16 16 16"),
        ("enum<< mine\n  LIGHT 1+ ONE\n  TWO\n>> TWO .  s\" made\" nextname DARK constant  made .", "18 15"),
        (": * + ;  : inner 0 ;  hex  -3 sound decimal .", "20"),
        (
            "variable kept  marker later  ' sound kept !  later  here 999 erase  1 kept @ execute .  ' sound kept @ = .",
            "16 -1",
        ),
        ("forget inner  [defined] sound .  [defined] BLUE .  : after 5 ;  BLUE . after .  3 even .", "0 -1 6 5 0"),
        ("5 nameof colour type space  .namedenums  ' RED >body @ .  see sound  help point.y@  locate DARK", ""),
        (
            "words point.  words step89  0 [: drop 1+ true ;] get-current traverse-wordlist . immediate latest-xt immediate? .",
            "",
        ),
        ("s\" sound\" find-name name>string type space  c\" BLUE\" find . execute .  s\" blue\" find-name .", ""),
        ("[: 1 0 / ;] catch BLUE drop throw", ""),
        ("1 outer", ""),
        ("sond", ""),
        ("assert", ""),
    ];
    for (program, printed) in programs {
        let [on_demand, read] = ["big.fth", "edited.fth"].map(|file| {
            work.write("program.fth", program.replace("c\" BLUE\"", "[: c\" BLUE\" ;] execute"));
            let outcome = work.forthbind(&["run", file, "program.fth"]);
            [outcome.stdout, outcome.stderr].map(|text| text.replace(file, "FILE"))
        });
        assert_eq!(on_demand, read, "{program}");
        assert!(printed.is_empty() || on_demand[0].trim() == printed, "{program}: {on_demand:?}");
    }
}

#[test]
fn a_marker_removes_the_words_and_the_search_order_hides_them() {
    let work = bindings();
    let program = "marker gone  include big.fth  BLUE .  gone  [defined] BLUE .  [defined] sound .
        vocabulary apart  also apart definitions  include big.fth  previous definitions  [defined] sound .
        : table 1 ;  also apart  -3 sound .  include big.fth  RED .";
    work.write("program.fth", program).forthbind(&["run", "program.fth"]).succeeds().prints("6 0 0 0 20 0");
}

#[test]
fn an_edit_counts_before_the_load_and_not_after_it() {
    let work = bindings();
    let text = work.read("big.fth");
    work.write("same-size.fth", text.replacen("5 GREEN", "7 GREEN", 1));
    work.forthbind(&["run", "same-size.fth", "-e", "BLUE ."]).succeeds().prints("8");
    work.write("slip.fth", text.replacen("step7 1 +", "stop7 1 +", 1));
    work.forthbind(&["run", "slip.fth"]).exits(1).says("stop7");
    work.write("short.fth", &text[..text.find(": step500").unwrap()]);
    work.forthbind(&["run", "short.fth", "-e", "0 step499 ."]).succeeds().prints("499");
    work.write("crlf.fth", text.replace('\n', "\r\n"));
    work.forthbind(&["run", "crlf.fth", "-e", "BLUE ."]).succeeds().prints("6");
    work.run("sh", &["-c", "cat big.fth | \"$0\" run /dev/stdin -e 'BLUE .'", crate::common::FORTHBIND]).prints("6");
    let overwrite = "s\" big.fth\" w/o create-file throw close-file throw  -3 sound .";
    work.forthbind(&["run", "big.fth", "-e", overwrite]).succeeds().prints("20");
}

#[test]
fn a_program_that_has_its_own_defining_words_sees_every_definition() {
    let program = "variable count'  : constant 1 count' +! constant ;  include big.fth  count' @ 0> .";
    bindings().write("program.fth", program).forthbind(&["run", "program.fth"]).succeeds().prints("-1");
}

#[test]
fn a_file_that_two_threads_read_keeps_its_words_and_its_line_numbers() {
    let work = Scratch::new();
    let name = |n| format!("a_name_that_is_longer_than_the_blocks_in_which_the_text_is_searched_{n}");
    let group = |n| format!("enum {{ {}_A = {n}, {0}_B }};\n#define {0}_PASTED(x) x ## _y\nint {0}(void);\n", name(n));
    work.write("huge.h", String::from_iter((0..7000).map(group)));
    work.forthbind(&["import", "huge.h", "-o", "huge.fth"]).succeeds();
    let text = work.read("huge.fth") + "misspelt\n";
    assert!(text.find("\\ Skipped").unwrap() > 2 << 20 && text.contains("\n\\ ---- huge.h"));
    work.write("longer.fth", &text).write("edited.fth", text.replacen("\n\\ ---- huge.h", "\n\\ ---- HUGE.h", 1));
    let uses = [0, 3499, 3500, 6999].map(|n| format!("{}_B .  locate {0}", name(n))).join("\n");
    work.write("program.fth", format!("s\" FILE\" ' included catch .\n{uses}\ninclude FILE"));
    let [on_demand, read] = ["longer.fth", "edited.fth"].map(|file| {
        work.write("run.fth", work.read("program.fth").replace("FILE", file));
        let outcome = work.forthbind(&["run", "run.fth"]);
        [outcome.stdout, outcome.stderr].map(|text| text.replace(file, "FILE"))
    });
    assert_eq!(on_demand, read);
    assert!(read[0].contains("7000 ") && read[1].contains(&format!("FILE:{}:", text.lines().count())), "{read:?}");
}

#[test]
fn a_program_that_has_its_own_comments_sees_those_after_the_definitions() {
    let program = "variable skipped  : \\ 10 parse s\" Skipped assert\" search nip nip skipped +! ; immediate
        include big.fth  skipped @ .";
    bindings().write("program.fth", program).forthbind(&["run", "program.fth"]).succeeds().prints("-1");
}
