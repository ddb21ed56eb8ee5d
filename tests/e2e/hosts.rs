//! What every host must do with a file of bindings, and what gforth's and VFX's preludes add.

use crate::cases::{cases_for, expected_output, prepare_import};
use crate::common::{Outcome, Scratch, project_path};
use crate::examples::DIALECTS;
use crate::vfx_grammar;

/// Imports `header` into a file of the same name.
fn import(work: &Scratch, dialect: &str, name: &str, header: impl AsRef<[u8]>, options: &[&str]) -> String {
    let (input, output) = (format!("{name}.h"), format!("{name}.fth"));
    work.write(&input, header);
    work.forthbind(&[&["import", &input, "--dialect", dialect, "-o", &output], options].concat()).succeeds();
    work.read(&output)
}

fn run(work: &Scratch, dialect: &str, program: &str) -> Outcome {
    work.write("program.fth", program);
    match dialect {
        "gforth" => work.gforth(&["program.fth", "-e", "bye"]),
        _ => work.forthbind(&["run", "program.fth"]),
    }
}

#[test]
fn loading_is_silent_and_leaves_the_system_as_it_was() {
    let header = "enum { TEN = 10, BIT = 1 << 12 };\nint abs(int);\n#define THIRD(x) ((x) / 3)\n#define HALF 0.5\n";
    let program = "
        VOCABULARY mine ALSO mine DEFINITIONS
        : order# GET-ORDER DUP >R 0 ?DO DROP LOOP R> ;  order# CONSTANT before  GET-CURRENT CONSTANT current
        7 2e HEX INCLUDE one.fth INCLUDE one.fth 3 BASE ! INCLUDE two.fth BASE @ DECIMAL . . F>D D.
        order# before = . GET-CURRENT current = . TEN . BIT . -31 THIRD c-abs . OTHER . DEPTH . FDEPTH .";
    for dialect in DIALECTS {
        let work = Scratch::new();
        import(&work, dialect, "one", header, &[]);
        import(&work, dialect, "two", format!("{header}#define OTHER 99\n"), &[]);
        let outcome = run(&work, dialect, program).succeeds().prints("3 7 2 -1 -1 10 4096 10 99 0 0");
        assert_eq!(outcome.stderr, "", "{dialect}");
    }
}

#[test]
fn text_stays_text() {
    let attack = r#") \ " }; >; >> [THEN] [ELSE] ; :} .( INJECTED) BYE"#;
    let header = format!(
        "/** {attack}\x0C\x0B\x1B\u{85}\u{2028} .( INJECTED) */\n#define NUMBER 1 // {attack}\n\
         #define TEXT \"a\\\" .( INJECTED) \\n BYE \\\\\\r\\0z\"\n#define LONG_TEXT \"{}\"\n\
         enum e {{ FIRST, /**< {attack} */\n QUOTE = '\"', BRACKET = '(', SLASH = '\\\\', TICK = '\\'' }};\n\
         struct s {{ int f; /**< {attack} */ }};\n/** {attack} */\nint abs(int /* {attack} */);\n\
         static inline const char *pick_text(int n) {{ return n ? \"\\\" ; .( INJECTED)\\n\" : \"*/\"; }}\n\
         /** {attack} */\nstatic inline int spin(int n) {{ while (n > 9) n -= 9; return n; }}\n",
        "\\\") ".repeat(200)
    );
    let program = r#"S\" odd ) \q .( INJECTED) name.fth" INCLUDED
        NUMBER . TEXT ZCOUNT NIP . TEXT 25 + C@ . LONG_TEXT ZCOUNT NIP . FIRST . QUOTE . BRACKET . SLASH . TICK .
        /s . -2 c-abs . 1 pick_text ZCOUNT NIP . 20 spin ."#;
    for dialect in DIALECTS {
        let work = Scratch::new();
        work.write("a ) \\ .( INJECTED) [THEN].h", &header);
        let output = "odd ) \" .( INJECTED) name.fth";
        let folder = "-L) \" \n .( INJECTED)";
        work.forthbind(&[
            "import",
            "a ) \\ .( INJECTED) [THEN].h",
            "--dialect",
            dialect,
            "--shim",
            folder,
            "-o",
            "a.fth",
        ])
        .succeeds();
        std::fs::rename(work.path("a.fth"), work.path(output)).expect("the renamed bindings");
        run(&work, dialect, program).succeeds().prints("1 24 122 600 0 34 40 92 39 4 2 17 2");
        if dialect == "vfx" {
            assert_eq!(vfx_grammar::check(&work.read(output)), Ok(()));
        }
    }
}

#[test]
fn a_foreign_target_gives_data_and_refuses_calls() {
    let header = "struct s { long n; long double x; };\nint f(int);\nextern int v;\ntypedef int (*hook)(int);\n";
    let data = "INCLUDE far.fth  /s allocate-zeroed CONSTANT p
        258 p s.n!  p 7 + C@ .  -2.5e p s.x!  p s.x C@ .  p s.x@ 2e F* F>D D. ";
    for dialect in DIALECTS {
        let work = Scratch::new();
        import(&work, dialect, "far", header, &["--target", "s390x-linux-gnu"]);
        for call in ["1 f", "v@", "' 1+ >hook", "1 0 hook()"] {
            run(&work, dialect, &format!("{data} {call}")).exits(1).shows("2 192 -5").says("foreign target s390x");
        }
        assert!(!work.read("far.fth").contains("c-library"), "data alone needs no C compiler");
    }
}

/// Prints Forth that compares fetches and stores of the type `WIDE` with C's conversions, near every edge.
const WIDE_FLOATS: &str = r#"
    #include <stdio.h>
    #include <stdlib.h>
    typedef union { WIDE wide; double plain; long cells[2]; } value;
    int main(void) {
        static const int exponents[] = { 0, 1023, 1024, 1100, -1022, -1023, -1050, -1074, -1075, -1076, -2000 };
        for (int n = 0; n < 1100; n++) {
            value from = { .cells = { 0, 0 } }, rounded = from, back = from;
            WIDE x = 1 + (rand() % 4) / (WIDE)(1L << 53) + (rand() % 2) / (WIDE)(1L << rand() % 63) / TAIL;
            for (int e = exponents[n % 11]; e; e += e < 0 ? 1 : -1) x = e < 0 ? x / 2 : x * 2;
            from.wide = n % 2 ? x : -x, rounded.plain = from.wide, back.wide = rounded.plain;
            printf("%ld %ld %ld %ld %ld try\n", back.cells[0], back.cells[1], rounded.cells[0], from.cells[0], from.cells[1]);
        }
    }"#;

#[test]
fn other_machines_long_doubles_round_as_in_c() {
    let program = "INCLUDE far.fth  16 allocate-zeroed CONSTANT p  VARIABLE good  0 good !
        : try p CELL+ ! p !  p s.x@ FDUP F>BITS =  p s.x!  SWAP p CELL+ @ = AND  SWAP p @ = AND  NEGATE good +! ;
        INCLUDE values.fth good @ .";
    for (target, wide, tail) in [("aarch64-linux-gnu", "_Float128", "1e9"), ("i686-linux-gnu", "long double", "1")] {
        let work = Scratch::new();
        work.write("values.c", WIDE_FLOATS);
        work.run("cc", &["values.c", &format!("-DWIDE={wide}"), &format!("-DTAIL={tail}"), "-o", "values"]).succeeds();
        work.write("values.fth", work.run(work.path("values"), &[]).succeeds().stdout);
        import(&work, "forth", "far", "struct s { long double x; };", &["--target", target]);
        run(&work, "forth", program).succeeds().prints("1100");
    }
}

#[test]
fn what_is_missing_is_named_when_it_is_called() {
    for dialect in DIALECTS {
        let work = Scratch::new();
        work.write("gone.c", "int present(void) { return 1; }");
        work.run("cc", &["-shared", "-fPIC", "gone.c", "-o", "libgone.so"]).succeeds();
        import(&work, dialect, "gone", "int present(void);\nint absent(void);\n", &["-L.", "-lgone"]);
        run(&work, dialect, "INCLUDE gone.fth present . absent").exits(1).shows("1").says("absent");
        std::fs::remove_file(work.path("libgone.so")).expect("the library's removal");
        run(&work, dialect, "INCLUDE gone.fth 5 . present").exits(1).shows("5").says("libgone.so");
    }
}

#[test]
fn the_shim_is_found_beside_moved_bindings() {
    let header = "static inline int digits(int n) { int count = 0; do count++; while (n /= 10); return count; }\n";
    for dialect in DIALECTS {
        let work = Scratch::new();
        import(&work, dialect, "first/loop", header, &["--shim"]);
        std::fs::rename(work.path("first"), work.path("the second")).expect("the move");
        run(&work, dialect, "S\" the second/loop.fth\" INCLUDED 12345 digits .").succeeds().prints("5");
    }
}

#[test]
fn a_wrong_request_names_its_cure() {
    let work = Scratch::new();
    let import = |option, value| work.forthbind(&["import", "stdio.h", option, value]);
    import("--variadic", "printf(nx)").exits(2).says("printf(nr)");
    import("--variadic", "puts(n)").exits(1).says("takes no variable arguments");
    import("--variadic", "prinft(n)").exits(1).says("no function prinft");
    import("--callback", "nn-i").exits(2).says("TYPES--RESULT");
}

#[test]
fn gforth_survives_what_a_callback_does() {
    let work = Scratch::new();
    import(
        &work,
        "gforth",
        "sort",
        "void qsort(void *, unsigned long, unsigned long, int (*order)(void *, void *));",
        &[],
    );
    let sort = |action: &str, ending: &str| {
        let program = format!(
            "INCLUDE sort.fth  CREATE two 2 , 1 ,  VARIABLE zero
             : compare-cells 2DROP {action} ;  : sort two 2 8 ['] compare-cells >qsort.order qsort ;  {ending}"
        );
        run(&work, "gforth", &program)
    };
    assert_eq!(sort("zero @ @", "' sort CATCH . ' sort CATCH . DEPTH .").succeeds().prints("-9 -9 0").stderr, "");
    sort("TRUE ABORT\" no order\"", "sort").exits(1).says("Error in a callback: no order");
    sort("3 (bye)", "sort 1 .").exits(3).prints("");
}

#[test]
fn gforth_takes_a_callback_only_during_a_call_on_its_own_thread() {
    let work = Scratch::new();
    import(&work, "gforth", "c", "", &["signal.h", "pthread.h", "--callback", "i--", "--callback", "n--n"]);
    let program = "INCLUDE c.fth  VARIABLE heard  0 heard !
        : on-alarm heard ! ;
        SIGALRM ' on-alarm >callback(i--) signal DROP  SIGALRM raise DROP  heard @ .
        +out 0 ' 1+ >callback(n--n) 7 pthread_create .  out> @ +out pthread_join . out> @ .";
    run(&work, "gforth", program).succeeds().prints("14 0 0 0").says("on its own thread");
}

#[test]
fn c_names_do_not_disturb_a_later_gforth_prelude() {
    let work = Scratch::new();
    import(&work, "gforth", "far", "enum { WARNINGS, off, alias, getenv };", &["--target", "i686-linux-gnu"]);
    import(&work, "gforth", "near", "int abs(int);", &[]);
    run(&work, "gforth", "INCLUDE far.fth INCLUDE near.fth -3 c-abs . alias . DEPTH .").succeeds().prints("3 2 0");
}

#[test]
fn gtk_loads_twice_in_gforths_default_dictionary() {
    let work = Scratch::new();
    import(&work, "gforth", "gtk", "#include <gtk/gtk.h>", &["--pkg", "gtk+-3.0"]);
    let program = "INCLUDE gtk.fth INCLUDE gtk.fth  gtk_get_major_version . GDK_KEY_a GDK_KEY_A - . UNUSED 2000000 > .";
    assert_eq!(run(&work, "gforth", program).succeeds().prints("3 32 -1").stderr, "");
}

#[test]
fn a_large_files_words_are_compiled_in_gforth_whenever_they_first_run() {
    let work = Scratch::new();
    let mut header: String = (0..2100).map(|n| format!("#define ADD{n}(x) ((x) * (x) + {n})\n")).collect();
    header += "int abs(int);\nstatic inline int inner(int n) { return abs(n); }\n\
               static inline int outer(int n) { return inner(n) + 1; }\n\
               static inline int fall(int n) { int sum = 0; while (n > 0) sum += fall(--n) + 1; return sum; }\n\
               static inline const char *pick_text(int n) { int twice = 2 * n; if (twice) return \"a;b\"; return 0; }\n";
    import(&work, "gforth", "many", &header, &[]);
    let program = "
        MARKER forget-all  INCLUDE many.fth
        \\ In the middle of data, and of a definition with locals and a loop that is left.
        CREATE squares  2 ADD1 ,  3 ADD2 ,  squares 2@ . .
        : f {: a b :} 9 0 DO I 2 = IF LEAVE THEN  a [ 4 ADD3 ] LITERAL + b + . LOOP ;  10 100 f
        \\ With other meanings of the words that they use, another BASE and no search order.
        MARKER forget-some  WARNINGS OFF  : inner 0 ;  : * 0 ;
        :NONAME HEX 0 SET-ORDER -5 outer 2 ADD20 ONLY FORTH DECIMAL ; EXECUTE . .
        forget-some  HERE 9000 ERASE  2 ADD20 .  3 fall .  1 pick_text .z SPACE
        SEE ADD7  forget-all  [DEFINED] ADD7 .";
    let printed = "5 11 129 129 24 6 24 7 a;b : ADD7 ( x -- n ) { x' } x' x' * 7 + ; 0";
    work.write("program.fth", program);
    assert_eq!(work.gforth(&["program.fth", "-e", "bye"]).succeeds().prints(printed).stderr, "");
}

#[test]
fn gforth_keeps_its_own_tools_working() {
    let work = Scratch::new();
    import(&work, "gforth", "keys", "#define KEY_a 1\n#define KEY_A 2\nint abs(int);\n", &[]);
    let program = "
        MARKER forget-all
        c-library before\n\\c static int fb_errno = 3;\n\\c #define three() fb_errno\nc-function three three -- n
        end-c-library
        INCLUDE keys.fth  MARKER forget-some  INCLUDE keys.fth  forget-some  : later 4 ;  KEY_A . LATER . [DEFINED] key_a .
        c-library after\n\\c static int fb_caller = 5;\n\\c #define five() fb_caller\nc-function five five -- n
        end-c-library
        three . five . -6 c-abs .
        KEY_a .  forget-all  HERE 200000 ERASE  [DEFINED] KEY_a .";
    // With a home of its own, so that the bridge is compiled between the program's libraries.
    work.write("program.fth", program);
    let outcome = work.run("gforth", &["program.fth", "-e", "bye"]).succeeds().prints("2 4 0 3 5 6 1 0");
    assert_eq!(outcome.stderr, "");
}

#[test]
fn enumerations_need_only_standard_forth() {
    let work = Scratch::new();
    let definition = project_path("templates/hosts/enum.fth").display().to_string();
    for case in ["enum-forth-style", "enum-known-names"] {
        let folder = project_path("tests/cases/papers").join(case);
        let expected = std::fs::read_to_string(folder.join("expected.txt")).expect("the case's output");
        let program = folder.join("check.fth").display().to_string();
        work.gforth(&[&definition, &program, "-e", "bye"]).succeeds().prints(&expected);
        work.forthbind(&["run", &definition, &program]).succeeds().prints(&expected);
    }
}

/// The bundled Forth skips most of the `vfx` prelude, so gforth runs it, on an imitation of VFX's import words.
#[test]
fn the_vfx_prelude_passes_the_cases_on_an_imitation() {
    let home = Scratch::new();
    import(&home, "gforth", "bridge", "int abs(int);", &["--block", "abs"]);
    let sources = [home.path("bridge.fth"), project_path("tests/e2e/vfx-on-gforth.fth")];
    // VFX cannot ask for a symbol's version.
    for case in cases_for("vfx").into_iter().filter(|case| !case.ends_with("symbol-version")) {
        let work = Scratch::copy_of(&case);
        let arguments = prepare_import(&work);
        let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
        work.forthbind(&[&["import", "--dialect", "vfx", "-o", "bindings.fth"], &arguments[..]].concat()).succeeds();
        if crate::cases::is_excused(&work) {
            continue;
        }
        let mut gforth = work.gforth_command();
        gforth.args(&sources).args(["bindings.fth", "check.fth", "-e", "bye"]);
        crate::common::finish(&mut gforth).succeeds().prints(&expected_output(&work));
    }
}

#[test]
fn floats_that_a_vfx_would_spoil_throw() {
    let header = "double fabs(double);
        static inline double sum(double a, double b, double c, double d, double e, double f, double g, double h, double i)
        { return a + b + c + d + e + f + g + h + i; }
        static inline double chain(double x) { return x*x + (x*x + (x*x + (x*x + (x*x + (x*x + (x*x + (x*x + x))))))); }
        static inline double half(double x) { return x / 2; }";
    let work = Scratch::new();
    import(&work, "gforth", "bridge", "int abs(int);", &["--block", "abs"]);
    import(&work, "vfx", "floats", header, &[]);
    let imitation = project_path("tests/e2e/vfx-on-gforth.fth").display().to_string();
    let run_on = |host: &str, program: &str| {
        let mut gforth = work.gforth_command();
        crate::common::finish(gforth.args([
            "bridge.fth",
            &imitation,
            "-e",
            host,
            "floats.fth",
            "-e",
            program,
            "-e",
            "bye",
        ]))
    };
    let program = ": nine 9 0 DO 1e LOOP ;  : try CATCH DUP . 0= IF F>S . THEN ;
        -3e ' c-fabs try  8e ' half try  nine ' sum try  1e ' chain try";
    run_on("", program).succeeds().prints("0 3 0 4 0 9 0 9");
    let default_pack = ": ENVIRONMENT? 2DROP 8 TRUE ;";
    run_on(default_pack, program).succeeds().prints("0 3 0 4 -2 -2");
    let old_release = ": AliasedExtern: CREATE POSTPONE \\ DOES> DROP 0e ;";
    let outcome = run_on(old_release, "8e half F>S .  -3e c-fabs");
    assert!(outcome.stdout.starts_with("4 ") && outcome.stderr.contains("use 5.4 or later"), "{}", outcome.stderr);
}
