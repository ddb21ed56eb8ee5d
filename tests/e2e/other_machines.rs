//! `--target`: data laid out for another machine, and read here.

use crate::common::{FORTHBIND, Scratch, finish};
use crate::examples::DIALECTS;

/// One on which bindings can call C.
const OTHER_MACHINE: &str = if cfg!(target_arch = "aarch64") { "x86_64-linux-gnu" } else { "aarch64-linux-gnu" };

const HEADER: &str = "\
struct record {
    char tag;
    long count;
    void *link;
    double mass;
    short delta;
    unsigned kind : 3;
    int trim : 9;
    float ratio;
    long long serial;
};
struct flags { unsigned char low : 1; };
#define HIGH_CHAR '\\xE9'
int poke(struct record *);
";

const WRITER: &str = r#"
#include <stdio.h>
#include "record.h"
int main(void) {
    static struct record r = { 0xE9, -70000, (void *)0x12345678, -2.5, -300, 5, -100, 0.75f, 0x0102030405060708 };
    return fwrite(&r, sizeof r, 1, stdout) != 1;
}"#;

fn import_for(triple: &str) -> Scratch {
    let work = Scratch::new();
    work.write("record.h", HEADER)
        .forthbind(&["import", "record.h", "--target", triple, "-o", "record.fth"])
        .succeeds();
    work
}

#[test]
fn sizes_signs_and_orders_follow_the_target() {
    let program = "/record . /record-align . 0 record.link . 0 record.mass . 0 record.serial . HIGH_CHAR . \
                   create r /record allot  r /record erase \
                   -1 r record.tag! r record.tag@ .  -1 r record.link! r record.link@ . \
                   $0102 r record.delta! r record.delta c@ .  0 r c! 1 r flags.low! r c@ .";
    // From each machine's ABI: size, alignment, three offsets, two chars, a pointer, a first byte, a first bit.
    for (triple, expected) in [
        ("aarch64-linux-gnu", "48 8 16 24 40 233 255 -1 2 1"),
        ("i686-linux-gnu", "36 4 8 12 28 -23 -1 4294967295 2 1"),
        ("s390x-linux-gnu", "48 8 16 24 40 233 255 -1 1 128"),
        ("powerpc-linux-gnu", "40 8 8 16 32 233 255 4294967295 1 128"),
        ("x86_64-pc-windows-msvc", "48 8 8 16 40 -23 -1 -1 2 1"),
    ] {
        import_for(triple).forthbind(&["run", "record.fth", "-e", program]).succeeds().prints(expected);
    }
}

#[test]
fn a_record_that_an_s390x_program_wrote_is_read_and_written_again() {
    let work = import_for("s390x-linux-gnu");
    work.write("writer.c", WRITER)
        .run("s390x-linux-gnu-gcc", &["-w", "-static", "writer.c", "-o", "writer"])
        .succeeds();
    work.run("sh", &["-c", "qemu-s390x writer > record.bin"]).succeeds();
    let program = "create r /record allot  create copy /record allot  copy /record erase \
                   r /record s\" record.bin\" r/o bin open-file throw read-file throw /record = . \
                   r record.tag@ dup . copy record.tag!        r record.count@ dup . copy record.count! \
                   r record.link@ dup . copy record.link!      r record.delta@ dup . copy record.delta! \
                   r record.kind@ dup . copy record.kind!      r record.trim@ dup . copy record.trim! \
                   r record.serial@ dup . copy record.serial! \
                   r record.mass@ fdup f. copy record.mass!    r record.ratio@ fdup f. copy record.ratio! \
                   r /record copy /record compare .";
    let expected = "-1 233 -70000 305419896 -300 5 -100 72623859790382856 -2.5 0.75 0";
    work.forthbind(&["run", "record.fth", "-e", program]).succeeds().prints(expected);
}

#[test]
fn verify_takes_a_cross_compiler_and_no_other() {
    let work = Scratch::new();
    work.write("record.h", HEADER);
    let verify = |compiler, more: &[&str]| {
        finish(
            work.command(FORTHBIND)
                .args(["verify", "record.h", "--target", "s390x-linux-gnu"])
                .args(more)
                .env("CC", compiler),
        )
    };
    verify("s390x-linux-gnu-gcc", &[]).succeeds().shows("no difference");
    verify("s390x-linux-gnu-gcc", &["--byte-order", "record=le"]).succeeds().shows("no difference");
    verify("cc", &[]).exits(1).says("set CC").says("s390x-linux-gnu-gcc");
    work.forthbind(&["import", "record.h", "-o", "native.fth"]).succeeds();
    verify("s390x-linux-gnu-gcc", &["--bindings", "native.fth"]).exits(1).shows("record.count@: ");
}

#[test]
fn a_call_into_another_machine_is_refused() {
    import_for("s390x-linux-gnu").forthbind(&["run", "record.fth", "-e", "0 poke"]).exits(1).says("poke").says("s390x");
}

#[test]
fn fast_integers_are_glibcs_where_its_headers_are_absent() {
    let work = Scratch::new();
    work.write("a.h", "#include <stdint.h>\nstruct s { int_fast8_t a; uint_fast16_t b; int_fast32_t c; };\n#define MOST INT_FAST16_MAX");
    work.forthbind(&["import", "a.h", "--target", OTHER_MACHINE, "-o", "a.fth", "--", "--sysroot=."]).succeeds();
    work.forthbind(&["run", "a.fth", "-e", "/s . MOST ."]).succeeds().prints("24 9223372036854775807");
}

/// `make test-arm64` loads such bindings on their own machine.
#[test]
fn bindings_that_call_c_on_another_machine_throw_on_this_one() {
    let header = "int abs(int), printf(const char *, ...); extern int optind; typedef int hook(int);\n\
                  struct pair { int a, b; }; static inline int twice(int n) { return 2 * n; }\n\
                  static inline int distance(int a, int b) { return abs(a - b) + optind; }";
    for dialect in DIALECTS {
        let work = Scratch::new();
        let import = ["import", "a.h", "--target", OTHER_MACHINE, "--dialect", dialect, "-o", "a.fth"];
        work.write("a.h", header).forthbind(&import).succeeds();
        let run = |code: &str| match dialect {
            "gforth" => work.gforth(&["a.fth", "-e", code, "-e", "bye"]),
            _ => work.forthbind(&["run", "a.fth", "-e", code]),
        };
        run("/pair . 21 twice .").succeeds().prints("8 42");
        for code in ["-1 c-abs", "optind", "1 2 distance", "' twice >hook", "0 printf"] {
            run(code).exits(1).says("Cannot call code of the foreign target");
        }
    }
}
