//! `forthbind verify` makes each call against a stand-in, and names the word whose call is not the one that C makes.

use crate::common::{FORTHBIND, Outcome, Scratch, finish};
use crate::verifying::{assert_names, checked};

const HEADER: &str = "\
struct pair { long count; double weight; };
struct big { char bytes[40]; };
typedef long (*visitor)(long, signed char, double, struct pair);
struct table { void *self; int (*first)(void *, int); int (*second)(void *, int); };
extern short volume;

void wide(long);
void small(signed char);
int result(void);
void mixed(int, long);
void reals(float, double);
void by_value(struct pair);
struct pair paired(void);
struct big enlarge(struct big, _Bool);
int note(const char *, ...);
void lock(void), unlock(void);
void stop(int) __attribute__((noreturn));

#define SWAPPED(a, b) mixed(b, a)
#define GUARDED(n) (lock(), wide(n), unlock())
#define WARN(n) note(\"low: %ld\", (long)(n))
#define CHECKED(n) (result() < 0 ? stop(n) : (void)0)
#define LOUDER() wide(++volume)
static inline int call_second(struct table *t) { return t->second(t->self, 7); }
";

/// The functions, `>visitor` and `visitor()`, two such words for each of the table's members, and the routines.
const CALLS: usize = 12 + 2 + 4 + 6;

fn verify(work: &Scratch, arguments: &[&str], compiler: &str) -> Outcome {
    let mut command = work.command(FORTHBIND);
    if arguments.contains(&"gforth") {
        command.env("HOME", Scratch::gforth_home());
    }
    finish(command.args(["verify", "a.h"]).args(arguments).env("CC", compiler))
}

/// Verifies right bindings that are followed by other definitions of some words. Only running them shows that.
fn with_definitions(dialect: &str, forth: &str) -> Outcome {
    let work = Scratch::new();
    let options = ["--dialect", dialect, "--shim"];
    work.write("a.h", HEADER).forthbind(&[&["import", "a.h", "-o", "a.fth"], &options[..]].concat()).succeeds();
    work.write("a.fth", format!("{}{forth}\n", work.read("a.fth")));
    verify(&work, &[&["--bindings", "a.fth"], &options[..]].concat(), "gcc")
}

/// The line that tells how a word differs.
fn difference<'a>(outcome: &'a Outcome, word: &str) -> &'a str {
    outcome
        .stdout
        .lines()
        .find_map(|line| line.strip_prefix(word)?.strip_prefix(": "))
        .unwrap_or_else(|| panic!("{word} is not named in {}", outcome.stdout))
}

#[test]
fn every_call_is_made_in_every_dialect() {
    let work = Scratch::new();
    work.write("a.h", HEADER);
    for (dialect, compiler) in [("forth", "gcc"), ("forth", "clang -O2"), ("vfx", "clang"), ("gforth", "gcc")] {
        let outcome = verify(&work, &["--dialect", dialect, "--shim"], compiler).succeeds().shows("no difference");
        assert!(checked(&outcome, "calls") >= CALLS && !outcome.stdout.contains("not run"), "{}", outcome.stdout);
    }
    // The same, with each word compiled to native code at once.
    finish(work.command(FORTHBIND).args(["verify", "a.h"]).env("FORTHBIND_HOT_AFTER", "0")).succeeds();
}

#[test]
fn a_changed_width_sign_order_or_record_class_is_named() {
    let changes = "C-FUNCTION: wide s--\n\
                   C-FUNCTION: small b--\n\
                   C-FUNCTION: result --u\n\
                   C-ALIAS: old-mixed mixed in--\n: mixed SWAP old-mixed ;\n\
                   C-FUNCTION: reals rr--\n\
                   C-FUNCTION: by_value {16:8:nn}--\n\
                   C-FUNCTION: paired --{16:8:rr}";
    for dialect in ["forth", "gforth"] {
        let words = ["wide", "small", "result", "mixed", "reals", "by_value", "paired"];
        let outcome = assert_names(with_definitions(dialect, changes), &words);
        assert!(difference(&outcome, "wide").ends_with("but gcc calls wide($7E5D3C1B9A87E6C5)"));
        assert!(difference(&outcome, "small").ends_with("the bindings call small(197), but gcc calls small(-59)"));
        assert!(difference(&outcome, "result").contains("but gcc gives -"));
        assert!(difference(&outcome, "by_value").contains("but gcc calls by_value("));
    }
}

#[test]
fn a_changed_callback_or_pointer_call_is_named() {
    for signature in ["icr{16:8:nr}--n", "nbr{16:8:nr}--n", "ncf{16:8:nr}--n", "ncr{16:8:nn}--n", "ncr{16:8:nr}--i"] {
        let changes = format!("C-CALLBACK: >visitor {signature}\nC-POINTER: visitor() {signature}");
        assert_names(with_definitions("forth", &changes), &[">visitor", "visitor()"]).shows("for a callback's ");
    }
}

#[test]
fn a_macro_must_make_the_calls_that_c_makes() {
    let changes = ": SWAPPED mixed ;\n\
                   : GUARDED lock wide ;\n\
                   : WARN Z\" high: %ld\" SWAP note(n) ;\n\
                   : CHECKED result 0> IF stop ELSE DROP THEN ;\n\
                   : LOUDER volume@ 1+ wide ;\n\
                   : call_second DUP @ 7 ROT table.first@ table.first() ;";
    let words = ["SWAPPED", "GUARDED", "WARN", "CHECKED", "LOUDER", "call_second"];
    assert_names(with_definitions("forth", changes), &words)
        .shows("the bindings make no further call, but gcc calls unlock()")
        .shows("call note(\"high: %ld\", 0), but gcc calls note(\"low: %ld\", 0)");
}

#[test]
fn a_word_that_never_ends_is_named() {
    for dialect in ["forth", "gforth"] {
        let outcome = with_definitions(dialect, ": lock BEGIN AGAIN ;  : unlock BEGIN unlock AGAIN ;");
        assert_names(outcome, &["lock", "unlock"]).shows("lock: the bindings run without end");
    }
}

#[test]
fn no_real_function_runs() {
    let work = Scratch::new();
    let header = "int creat(const char *, unsigned);\nvoid mark(void);\n\
                  #define MARK_BY_LIBC() creat(\"mark\", 0600)\nstatic inline void mark_inline(void) { mark(); }\n";
    work.write("a.h", header).write("a.c", "#include \"a.h\"\nvoid mark(void) { MARK_BY_LIBC(); }\n");
    work.run("cc", &["-shared", "-fPIC", "a.c", "-o", "liba.so"]).succeeds();
    for dialect in ["forth", "vfx", "gforth"] {
        let outcome = verify(&work, &["-L.", "-la", "--dialect", dialect], "cc").succeeds();
        assert_eq!(checked(&outcome, "calls"), 4);
    }
    // A word that calls what the headers do not declare gets no real function either.
    let bindings = work.forthbind(&["import", "a.h", "-L.", "-la"]).succeeds().stdout;
    work.write("a.fth", bindings + "C-FUNCTION: mkdir pu--i\n: mark Z\" mark\" 448 mkdir DROP ;\n");
    assert_names(verify(&work, &["-L.", "-la", "--bindings", "a.fth"], "cc"), &["mark"]).shows("call mkdir()");
    assert!(!work.path("mark").exists());

    work.forthbind(&["run", "a.fth", "-e", "mark_inline"]).succeeds();
    assert!(work.path("mark").exists());
}

#[test]
fn a_declaration_that_the_compiler_reads_otherwise_is_named() {
    let work = Scratch::new();
    let header = "#ifdef __clang__\ntypedef int count;\nvoid sized(int);\nvoid renamed(void);\n#else\n\
                  typedef unsigned count;\nvoid sized(long);\nvoid renamed(void) __asm__(\"renamed2\");\n#endif\n\
                  void counted(count);\n";
    let outcome = verify(work.write("a.h", header), &[], "gcc");
    assert_names(outcome, &["sized", "renamed", "counted", "count@"]).shows("gcc calls another");
}

#[test]
fn a_shim_that_loads_glib_makes_no_difference() {
    let work = Scratch::new();
    work.write("a.h", "#include <glib.h>\nstatic inline void fenced(void) { __asm__(\"\"); g_free(0); }");
    let arguments = ["--pkg", "glib-2.0", "--shim", "--allow", "fenced|g_free|g_log_set_writer_func"];
    verify(&work, &arguments, "gcc").succeeds();
}

/// So it is in `sqlite3ext.h`.
#[test]
fn a_function_is_verified_though_a_macro_without_a_word_hides_it() {
    let work = Scratch::new();
    let hidden = |number| format!("int f{number}(int);\n#define f{number} absent->slot{number}\n");
    work.write("a.h", (0..20).map(hidden).collect::<String>());
    verify(&work, &[], "gcc").succeeds().shows("no difference from gcc in 20 words");
}

#[test]
fn what_a_compiler_may_do_with_a_call_is_no_difference() {
    let work = Scratch::new();
    let header = "#include <assert.h>\ndouble floor(double);\nint kind(int) __attribute__((const));\n\
                  int first(void), second(void);\nvoid both(int, int);\nextern char _end[];\n\
                  #define FIVE_TIMES(x) (kind(x) ^ kind(x) ^ kind(x) ^ kind(x) ^ kind(x))\n\
                  #define UNUSED(x) ((void)kind(x), first())\n\
                  #define ANY_ORDER() both(first(), second())\n\
                  static inline double whole(double x) { return __builtin_floor(x); }\n\
                  static inline int positive(int x) { assert(x > 0); return x; }\n";
    work.write("a.h", header);
    for compiler in ["gcc", "clang -O2"] {
        assert!(!verify(&work, &[], compiler).succeeds().stdout.contains("not run"));
    }
    let bindings = work.forthbind(&["import", "a.h"]).succeeds().stdout;
    work.write("a.fth", bindings + ": FIVE_TIMES 1+ kind ;\n");
    assert_names(verify(&work, &["--bindings", "a.fth"], "gcc"), &["FIVE_TIMES"]).shows("but gcc calls kind(0)");
}

#[test]
fn the_other_uses_of_macros_and_the_rest_of_c_are_run() {
    let work = Scratch::new();
    let header = "int *place(int);\nvoid step(int);\nint ready(void);\nvoid log_at(const char *, int);\n\
                  extern struct api { char room[2000]; int (*far)(int); } *api;\n\
                  #define SLOT(i) (*place(i))\n#define HALF(x) ((x) * 0.5)\n#define far_call api->far\n\
                  #define HERE_AT() log_at(__FILE__, __LINE__)\n\
                  static const char *const names[] = { \"even\", \"odd\" };\n\
                  static inline const char *parity(int n) { return names[n & 1]; }\n\
                  static inline void steps(int n) { for (int i = 0; i < n; i++) step(i); }\n\
                  static inline void wait_ready(void) { while (!ready()) {} }\n\
                  static inline long spin(long n) { long sum = 0; again: if (n) { sum ^= n--; goto again; } return sum; }\n\
                  static inline int choose(int n) { switch (n) { case 700: return 1; default: return 2; } }\n\
                  static inline void forever(void) { for (;;) {} }\n";
    let bindings = work.write("a.h", header).forthbind(&["import", "a.h", "--call-through"]).succeeds().stdout;
    verify(&work, &["--call-through"], "gcc").succeeds().shows("no way to run 1 word:\n    forever\n");

    let changes = ": SLOT! place w! ;\n: &SLOT 1+ place ;\n: HALF(r) F2/ FLOOR ;\n: far_call ;\n\
                   : HERE_AT Z\" a.h\" 1 log_at ;\n: parity DROP Z\" even\" ;\n: steps 0 MAX 0 ?DO I 1+ step LOOP ;\n\
                   : wait_ready ;\n: spin ;\n: choose DROP 2 ;\n";
    work.write("a.fth", bindings + changes);
    let outcome = verify(&work, &["--call-through", "--bindings", "a.fth"], "gcc").exits(1);
    for word in changes.lines().filter_map(|line| line.split(' ').nth(1)) {
        assert!(difference(&outcome, word).contains("but gcc"));
    }
}
