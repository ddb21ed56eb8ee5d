//! Headers that gcc takes and clang, left to itself, does not.

use crate::common::{FORTHBIND, Scratch, finish};
use crate::importing::Import;

const NESTED: &str = "static inline int nested(int n) { int twice(void) { return 2 * n; } return twice(); }
    #define MAKE(name) struct name { int a; }; static inline int name##_size(int n) { struct { char c[n]; } v; return sizeof v; }
    MAKE(made)
    #define USES(x) (nested(x) + 1)
    #define PLAIN(x) ((x) + 1)";

#[test]
fn a_body_that_only_gcc_reads_costs_only_its_translation() {
    let import = Import::of(NESTED, &[]);
    import.skips(&[("nested", "--shim"), ("made_size", "--shim"), ("USES", "nested")]);
    import.run("1 PLAIN . /made .").prints("2 4");
    import.outcome.says("case.h:1: clang cannot read the body of nested");
    Import::of(NESTED, &["--shim"]).run("4 nested . 4 USES . 7 made_size .").prints("8 9 7");
}

#[test]
fn an_extension_of_gccs_costs_only_its_declaration() {
    let header = r#"_Decimal64 price(void); static const double half = 0.5dd; register long pinned asm("r12");
        int late(void); int late(void) __attribute__((error("no"))); enum { AFTER = 7 };"#;
    let import = Import::of(header, &[]);
    import.skips(&["price", "half", "pinned"].map(|name| (name, "clang cannot read it"))).defines("late");
    import.run("AFTER .").prints("7");
}

#[test]
fn an_error_that_could_change_a_layout_still_stops_the_import() {
    let attempt = |header: &str| Scratch::new().write("bad.h", header).forthbind(&["import", "bad.h"]).exits(1);
    attempt("struct s { _Decimal64 d; int after; };").says("bad.h:1:12");
    attempt("struct s { int a __attribute__((aligned(1, 2))); };").says("'aligned' attribute");
    attempt("#define M struct s { absent a; }; static int f(void) { return 1; }\nM").says("absent");
}

#[test]
fn gccs_own_headers_go_with_clangs() {
    let header = "#include <omp.h>\n#include <stdatomic.h>\nstruct s { atomic_int count; omp_lock_t lock; };";
    Import::of(header, &[]).lacks("omp_get_wtime").run("/s .").prints("8");
}

#[test]
fn nothing_is_bound_by_a_layout_on_which_the_compilers_differ() {
    let header = "struct rgb { char r, g, b; }; struct lamp { char id; _Atomic struct rgb colour; char mode; };
        struct room { struct lamp lamps[2]; }; struct bytes { char of[sizeof(struct lamp)]; };
        struct door { struct lamp *lamp; }; enum sizes { LAMP = sizeof(struct lamp) };
        #define LAMP_SIZE sizeof(struct lamp)
        static inline long step(struct lamp *p) { return (long)(p + 1); }";
    let names = ["lamp", "room", "bytes", "sizes", "LAMP_SIZE", "step"];
    Import::of(header, &[]).skips(&names.map(|name| (name, "differently"))).run("/door .").prints("8");
    Import::of(header, &["--shim"]).run("LAMP_SIZE . 0 step .").prints("5 5");
}

#[test]
fn each_kind_of_disputed_layout_has_its_reason() {
    let header = "struct two { int a, b; }; struct atomics { char c; _Atomic struct two of[2]; };
        struct __attribute__((packed)) early; struct early { char c; int i; };
        struct anonymous { char c; __attribute__((packed)) struct { int i; }; };
        enum __attribute__((aligned(8))) wide { WIDE = 3 }; struct with_enum { char c; enum wide e; };
        typedef int far __attribute__((aligned(8))); struct bits { char c; far a : 3, b : 9; };
        union __attribute__((ms_struct)) microsoft { char a : 3; int b : 4; };
        struct __attribute__((packed)) agreed; struct agreed { char c; int i; } __attribute__((packed));";
    let import = Import::of(header, &[]);
    import.skips(&[("atomics", "an array of _Atomic"), ("early", "earlier declaration"), ("anonymous", "anonymous")]);
    import.skips(&[("with_enum", "an enum"), ("bits", "a bit-field"), ("microsoft", "ms_struct")]);
    import.run("WIDE . /agreed .").prints("3 5");
}

#[test]
fn what_the_compilers_read_differently_is_read_as_gcc_does() {
    let work = Scratch::copy_of("tests/gcc-readings");
    let outcome = work.forthbind(&["verify", "readings.h"]).succeeds().shows("no difference");
    outcome.says("readings.h:8: gcc and clang read `#pragma pack(push, PACKING)` differently");
    // Only `NETWORK_ORDER`, which is no value.
    work.forthbind(&["import", "readings.h", "-o", "readings.fth"]).succeeds().says("; 1 skipped");
}

#[test]
fn code_that_forth_would_get_wrong_is_left_to_the_shim() {
    let header = "static inline int segment(int __seg_gs *p) { return *p; }
        static inline int counted(int n) { typedef int row[n++]; return n; }
        static inline int once(int n) { int a[3] = { [0 ... 2] = n++ }; return a[2] + n; }";
    Import::of(header, &[]).skips(&["segment", "counted", "once"].map(|name| (name, "--shim")));
}

#[test]
fn a_target_without_a_system_root_has_clangs_own_headers() {
    for target in ["armv7-unknown-linux-musleabihf", "armv7-rtems-eabihf"] {
        let import = Import::of("#include <stdint.h>\nstruct s { uintptr_t p; };", &["--target", target]);
        import.run("/s .").prints("4");
    }
}

#[test]
fn a_single_header_library_keeps_its_state_if_no_library_has_its_functions() {
    let header = r#"static int count; int next_number(void) { return ++count; } void fence(void) { __asm__(""); }"#;
    let import = Import::of(header, &[]);
    import.run("next_number . next_number .").prints("1 2");
    let assumed = import.report["assumed"].to_string();
    assert!(assumed.contains("fence") && assumed.contains("--shim"), "{assumed}");
}

#[test]
fn what_has_another_calling_convention_is_reported() {
    let header = "#define MS __attribute__((ms_abi))
        MS int f(long double); typedef int MS (*g)(__int128); struct s { int MS (*h)(long double); };";
    Import::of(header, &[]).skips(&["f", "g", "s.h"].map(|name| (name, "calling convention")));
    Import::of(header, &["--shim"]).defines("f").skips(&["g", "s.h"].map(|name| (name, "calling convention")));
}

#[test]
fn what_a_header_leaves_open_is_blamed_on_that_header() {
    let work = Scratch::new();
    work.write("open.h", "struct s {\n  int a;\n").write("next.h", "int b;\n").write("cut.h", "int f(void)\n");
    for (headers, place) in [(["open.h", "next.h"], "open.h:2:"), (["next.h", "cut.h"], "cut.h:1:")] {
        let outcome = work.forthbind(&[&["import"], &headers[..]].concat()).exits(1).says(place);
        assert!(!outcome.stderr.contains("forthbind-headers.c"), "{}", outcome.stderr);
    }
}

/// So it is with Apple's SDK, and with the C library in Nix's store.
#[test]
fn a_header_that_only_the_compiler_finds_is_taken_from_there() {
    let work = Scratch::new();
    work.write("sdk/known.h", "#define KNOWN 5\n").write("a.h", "#include <known.h>\n#define A (KNOWN + 1)\n");
    let compiler = format!("cc -isystem {}", work.path("sdk").display());
    let import = |more: &[&str]| {
        finish(work.command(FORTHBIND).args(["import", "a.h", "-o", "a.fth"]).args(more).env("CC", &compiler))
    };
    import(&["--target", "s390x-linux-gnu"]).exits(1).says("'known.h' file not found");
    import(&[]).succeeds();
    work.forthbind(&["run", "a.fth", "-e", "A ."]).succeeds().prints("6");
}
