//! What an import takes from the headers: scope, filters, names, comments, and the reasons for what it leaves.

use std::collections::BTreeMap;

use crate::common::{Outcome, Scratch};

/// An import that has succeeded, with its output in `out.fth`.
pub struct Import {
    pub work: Scratch,
    pub outcome: Outcome,
    pub report: serde_json::Value,
}

impl Import {
    /// Imports `case.h` with this text.
    pub fn of(header: impl AsRef<[u8]>, options: &[&str]) -> Self {
        let work = Scratch::new();
        work.write("case.h", header);
        Self::in_folder(work, &[&["case.h"], options].concat())
    }

    pub fn in_folder(work: Scratch, arguments: &[&str]) -> Self {
        let outcome = work.forthbind(&[&["import", "-o", "out.fth", "--report", "out.json"], arguments].concat());
        let outcome = outcome.succeeds();
        let report = serde_json::from_str(&work.read("out.json")).expect("a report in JSON");
        Self { work, outcome, report }
    }

    pub fn run(&self, code: &str) -> Outcome {
        self.work.write("check.fth", code).forthbind(&["run", "out.fth", "check.fth"]).succeeds()
    }

    /// Those of the words that the bindings do not define.
    pub fn undefined<'w>(&self, words: impl IntoIterator<Item = &'w str>) -> Vec<String> {
        let test = |word| format!("[undefined] {word} [if] s\" {word} \" type [then]\n");
        self.run(&words.into_iter().map(test).collect::<String>()).stdout.split_whitespace().map(String::from).collect()
    }

    #[track_caller]
    pub fn defines(&self, words: &str) -> &Self {
        assert_eq!(self.undefined(words.split_whitespace()), [""; 0], "these are missing");
        self
    }

    #[track_caller]
    pub fn lacks(&self, words: &str) -> &Self {
        assert_eq!(self.undefined(words.split_whitespace()), words.split_whitespace().collect::<Vec<_>>());
        self
    }

    /// The kind and reason of each skipped name.
    pub fn skipped(&self) -> BTreeMap<&str, (&str, &str)> {
        let entries = self.report["skipped"].as_array().expect("a list of skipped names").iter();
        entries.map(|it| (text(it, "name"), (text(it, "kind"), text(it, "reason")))).collect()
    }

    #[track_caller]
    pub fn skips(&self, expected: &[(&str, &str)]) -> &Self {
        let skipped = self.skipped();
        let is_wrong =
            |(name, part): &&(&str, &str)| !skipped.get(name).is_some_and(|(_, reason)| reason.contains(part));
        let wrong: Vec<_> = expected.iter().filter(is_wrong).map(|it| (it, skipped.get(it.0))).collect();
        assert!(wrong.is_empty(), "expected and found: {wrong:#?}");
        self
    }
}

fn text<'a>(entry: &'a serde_json::Value, key: &str) -> &'a str {
    entry[key].as_str().expect("a text")
}

#[test]
fn scope_stops_at_standard_headers_that_are_not_named() {
    let header =
        "#include <stdio.h>\n#include <time.h>\n#include \"time.h\"\n#include <errno.h>\nint age(struct tm *);";
    let work = Scratch::new();
    work.write("case.h", header).write("time.h", "#define OWN_TIME 1");
    let import = Import::in_folder(work, &["case.h"]);
    import.defines("age OWN_TIME /tm tm.tm_year@").lacks("printf EOF ENOENT mktime /timespec __GNUC__");
    let named = Import::in_folder(import.work, &["case.h", "errno.h", "stdint.h", "limits.h", "stddef.h"]);
    named.defines("ENOENT UINT32_MAX int32_t@ INT_MAX PATH_MAX NULL /size_t").lacks("printf");
}

const FILTERED: &str = "typedef struct { int x; } point; typedef int (*visitor)(point *); struct other { int y; };
    enum mode { SLOW, FAST, FASTER = FAST << 2, FASTEST }; enum tone { DULL, BRIGHT };
    int walk(visitor v, enum tone t); int walk_on(void); int abs(int);
    #define DISTANCE(a, b) (abs((a) - (b)) + FAST)
    #define KEY_a 1
    #define KEY_A 2";

#[test]
fn allow_keeps_whole_names_and_what_they_need() {
    let import = Import::of(FILTERED, &["--allow", "walk|DISTANCE", "--allow", "FAST.+|KEY_a"]);
    import.defines("walk >visitor point.x@ BRIGHT c-abs ^KEY_~a").lacks("walk_on /other SLOW FAST KEY_A");
    import.run("3 10 DISTANCE . FASTER . FASTEST .").prints("8 4 5");
    Import::of(FILTERED, &["--allow", "wal"]).outcome.says("--allow wal matches no");
}

#[test]
fn block_drops_names_without_breaking_their_users() {
    let import = Import::of(FILTERED, &["--block", "abs|FAST|point|tone"]);
    import.lacks("c-abs FAST /point DULL").run("3 10 DISTANCE . SLOW . FASTER . FASTEST .").prints("8 0 4 5");
    import.work.forthbind(&["import", "case.h", "--block", "("]).exits(2).says("regular expression");
}

#[test]
fn from_keeps_a_file_or_a_folder() {
    let work = Scratch::new();
    work.write("all.h", "#include \"a/one.h\"\n#include \"b/two.h\"\nint top(void);");
    work.write("a/one.h", "struct shared { int n; }; int one(void);").write("b/two.h", "int two(struct shared *);");
    let import = Import::in_folder(work, &["all.h", "--from", "b"]);
    import.defines("two /shared").lacks("one top");
    import.work.forthbind(&["import", "all.h", "--from", "c"]).exits(1).says("--from c");
    Import::in_folder(import.work, &["all.h", "--from", "a/one.h", "--from", "all.h"]).defines("one top").lacks("two");
}

#[test]
fn names_follow_the_rules() {
    let import = Import::of(
        "struct string { int len, i; }; extern int r; typedef int f; typedef void (*number)(void);
         struct _Hidden { int a; }; typedef struct _Hidden Shown; struct _Bare { int a; };
         struct node { int a; }; typedef struct node *node; enum level { LOW }; int level(void);
         typedef enum { ON } type; enum { FIRST }; typedef unsigned char digest[16];
         struct value { union { int i; double d; } data[2]; void (*hook)(int); };
         void (*install(int, void (*)(int)))(int); extern int (*compare_hook)(int);
         extern struct { int depth; } settings; typedef struct { int fd; } *handle; typedef struct { int n; } cell_t[1];",
        &[],
    );
    import.defines("/c-string c-string.i@ c-r c-r@ c-f@ /c-f >c-number c-number() /Shown /_Bare /struct-node node@");
    import.defines("enum-level level c-type enum-FIRST >value.hook value.hook() >install.2 install.result()");
    import.work.forthbind(&["verify", "case.h"]).shows("no difference");
    import
        .defines("compare_hook() settings settings.depth@ handle@ struct-handle.fd@ /cell_t struct-cell_t.n@")
        .lacks("/_Hidden")
        .run("/digest . 0 value.data.d .")
        .prints("16 0");
    let renamed = import.report["renamed"].as_array().expect("a list of renames");
    assert!(renamed.iter().any(|it| it["name"] == "string" && it["forth"] == "c-string"));
}

#[test]
fn a_host_that_folds_case_loses_a_plain_name_only_where_words_would_collide() {
    let header = "struct point { int x; }; enum { POINT = 3, KEY_a, KEY_A }; enum tone { TONE = 9 };";
    let import = Import::of(header, &["--dialect", "vfx"]);
    import.lacks("KEY_a").run("/point . /~point . POINT . ^POINT . ^KEY_~a . ^KEY_A . TONE .").prints("4 4 3 3 4 5 9");
}

#[test]
fn a_name_means_what_c_sees_last() {
    let import = Import::of(
        "int abs(int); long labs(long); int atoi(const char *); int rand(void); enum { A = 1, B = 2, C };
         #define labs(x) 99
         #define atoi abs
         #define rand (rand() >= 0)
         #define B 7
         #define A 1
         #define GONE 1
         #undef GONE
         #define KEPT(x) ((x) + 1)
         #pragma push_macro(\"KEPT\")
         #undef KEPT
         #pragma pop_macro(\"KEPT\")
         #define SAME KEPT",
        &[],
    );
    import.run("-4 labs . -5 atoi . rand . A . B . C . 1 KEPT . 2 SAME .").prints("4 5 1 1 7 3 2 3");
    import.lacks("GONE").skips(&[("GONE", "undefined"), ("labs", "hides it"), ("B", "hides it")]);
}

#[test]
fn a_macro_has_the_definition_that_a_pragma_restores() {
    let header = "#define PRAGMA(text) _Pragma(#text)
         #define SAVE(name) PRAGMA(push_macro(#name))
         #define RESTORE(name) PRAGMA(pop_macro(#name))
         #define ONE 1
         #define TWICE(x) (2 * (x))
         #pragma push_macro(\"ONE\")
         SAVE(TWICE) SAVE(BRIEF) SAVE(GIVEN)
         #undef ONE
         #undef TWICE
         #undef GIVEN
         #define ONE 9
         #define TWICE 9
         #define BRIEF 9
         #define GIVEN 9
         #pragma pop_macro(\"ONE\")
         RESTORE(TWICE) RESTORE(BRIEF) RESTORE(GIVEN)
         #define LAST 1
         #undef LAST
         #define LAST 2
         #define FIRST 1
         SAVE(LAST) SAVE(FIRST)
         #undef LAST
         #define FIRST 2
         RESTORE(LAST) RESTORE(FIRST)
         #define ALSO_ONE ONE
         #define THREE GIVEN";
    let import = Import::of(header, &["-DGIVEN=3"]);
    import.lacks("BRIEF").run("ONE . ALSO_ONE . 4 TWICE . THREE . FIRST . LAST .").prints("1 1 8 3 1 2");
    Import::of(header, &["--allow", "ALSO_ONE"]).run("ALSO_ONE .").prints("1");
}

#[test]
fn arguments_that_expand_to_nothing_are_none_to_va_opt() {
    let header = "#define NOTHING\n#define ANY(...) __VA_OPT__(1)\n#define NO ANY(NOTHING)\n#define YES ANY(x)";
    Import::of(header, &[]).lacks("NO").run("YES .").prints("1");
}

#[test]
fn comments_come_from_gtk_doc_doxygen_and_line_ends() {
    let import = Import::of(
        "/**\n * Mode:\n * @QUICK: Goes fast,\n *   and far.\n *\n * How to go.\n */\n\ntypedef enum { QUICK } Mode;
         enum { ONE, /**< The first. */\n TWO // The second.\n };
         /** \\brief Adds two.\n *  \\param x not shown */\nint add(int x);
         struct pair {\n /* The left. */\n int left;\n int right; /* The right. */\n };
         #define LIMIT 9 /* The most. */",
        &[],
    );
    let text = import.work.read("out.fth");
    let members =
        [("QUICK", "Goes fast, and far."), ("ONE", "The first."), ("TWO", "The second."), ("LIMIT", "The most.")];
    for (word, comment) in members {
        assert!(text.lines().any(|line| line.contains(word) && line.contains(comment)), "{word} in {text}");
    }
    assert!(["How to go.", "Adds two.", "The left.", "The right."].iter().all(|it| text.contains(it)), "{text}");
    assert!(!text.contains("not shown"));
}

#[test]
fn what_cannot_be_bound_has_its_reason() {
    let import = Import::of(
        "#include <setjmp.h>
         struct a { int shared; }; struct b { int shared; }; struct opaque; static int counter;
         typedef float lanes __attribute__((vector_size(16))); lanes blend(lanes); int _setjmp(jmp_buf);
         __attribute__((ms_abi)) int foreign(long double);
         static inline int spin(int n) { __asm__(\"nop\"); return n; }
         static inline int spin_twice(int n) { return spin(n) + spin(n); }
         static inline int clrsb(unsigned x) { return __builtin_clrsb(x); }
         #define NEW(T) ((T *)0)
         #define SIZE(T) sizeof(T)
         #define CAST(T, x) ((T)(x))
         #define GET(p, m) ((p)->m)
         #define GLUE(x) x##_t
         #define NAME(x) #x
         #define INDIRECT(x) NAME(x)
         #define PREFIXED(s) (\"log: \" s)
         #define BUMP(x) ((x)++)
         #define WHERE(x) (&(x))
         #define BAIL(x) do { if (x) return; } while (0)
         #define HERE __COUNTER__
         #define LEAVE break
         #define EACH(i) for (int k = 0; k < (i); k++)
         #define WHEN(x) if (x)
         #define EITHER(p) ((p)->shared)
         #define FIRST(p) (*(p))
         #define OUTSIDE (elsewhere + 1)
         #define CALLS(x) nowhere(x)
         #define REQUEST _IOR(1, 2, struct a)
         #define TEMPORARY(x) ((char[4]){x})
         #define BOTH 1, 2
         #define INIT { 1, 2 }
         #define OPEN (
         #define START do
         #define PURE __attribute__((pure))
         #define WORD unsigned int
         #define AFTER 5",
        &[],
    );
    import.skips(&[
        ("opaque", "incomplete"),
        ("counter", "static"),
        ("blend", "--shim for a vector"),
        ("_setjmp", "returns twice"),
    ]);
    import.skips(&[
        ("foreign", "calling convention"),
        ("spin", "--shim for inline assembly"),
        ("spin_twice", "--shim"),
    ]);
    import.skips(&[("NEW", "a type"), ("SIZE", "a type"), ("CAST", "a type"), ("GET", "member"), ("GLUE", "pastes")]);
    import.skips(&[("NAME", "quotes"), ("INDIRECT", "quotes"), ("PREFIXED", "pastes"), ("BUMP", "assigns")]);
    import.skips(&[("WHERE", "address"), ("BAIL", "caller"), ("HERE", "caller"), ("LEAVE", "caller")]);
    import.skips(&[("EACH", "head of a statement"), ("WHEN", "head of a statement"), ("EITHER", "several records")]);
    import.skips(&[
        ("FIRST", "--macro"),
        ("OUTSIDE", "elsewhere"),
        ("CALLS", "nowhere"),
        ("REQUEST", "_IOR"),
        ("TEMPORARY", "caller"),
    ]);
    import.skips(&[("BOTH", "list"), ("INIT", "initializer"), ("OPEN", "fragment"), ("PURE", "attribute")]);
    import
        .skips(&[("WORD", "a type"), ("clrsb", "__builtin_clrsb"), ("START", "statement")])
        .run("AFTER .")
        .prints("5");
}

#[test]
fn variadic_macros_hand_their_arguments_on() {
    let import = Import::of(
        "#include <stdio.h>
         #include <stdlib.h>
         #define SAY(...) printf(__VA_ARGS__)
         #define TELL(format, args...) printf(format, ##args)
         #define RELAY(...) TELL(__VA_ARGS__)
         #define AFTER(format, ...) printf(format, -7, 0.5 __VA_OPT__(,) __VA_ARGS__)
         #define MAGNITUDE(...) abs(__VA_ARGS__)
         #define QUIET(...) ((void)0)
         #define TWICE(...) (SAY(__VA_ARGS__), SAY(__VA_ARGS__))
         #define CLOSED(format, ...) printf(format, __VA_ARGS__, 8)
         #define THIRD(a, b, c, ...) c
         #define COUNTED(format, ...) printf(format, THIRD(__VA_ARGS__, 2, 1, 0), __VA_ARGS__)
         #define MEASURED(format, ...) printf(format, sizeof((int[]){__VA_ARGS__}), __VA_ARGS__)
         #define LAST(...) (__VA_ARGS__)",
        &[],
    );
    let code = r#"z" a " SAY drop  z" %d %.1f " 1 2e SAY(nr) drop  z" %s " z" b" RELAY(n) drop  z" c " TELL drop
        z" %d %.1f %d " 9 AFTER(n) drop  -3 MAGNITUDE .  QUIET
        z" %d " 4 TWICE(n) drop  z" %d %d %d " 6 7 CLOSED(nn) drop  depth ."#;
    let skips = ["LAST", "COUNTED", "MEASURED"].map(|name| (name, "variable arguments"));
    import.skips(&skips).run(code).prints("a 1 2.0 b c -7 0.5 9 3 4 4 6 7 8 0");
}

#[test]
fn the_shim_passes_vectors_by_address() {
    let header = "typedef float lanes __attribute__((vector_size(16)));
        static inline lanes scaled(lanes v, float by) { return v * by; }";
    let code = "pad 1+ constant v  1.5e v 12 + sf!  v 4e v scaled 12 + sf@ f>s .  /lanes .";
    Import::of(header, &["--shim"]).run(code).prints("6 16");
}

#[test]
fn macro_gives_parameters_their_types() {
    let header = "struct a { int shared; }; struct b { char pad; short shared; };
        #define CLAMP(x, lo, hi) ((x) < (lo) ? (lo) : (x) > (hi) ? (hi) : (x))
        #define EITHER(p) ((p)->shared)
        #define WIDTH(x) sizeof(x)";
    let options =
        ["--macro", "CLAMP(double, double, double)", "--macro", "EITHER(struct b *)", "--macro", "WIDTH(short)"];
    let import = Import::of(header, &options);
    import.run("9.5e 1e 2.5e CLAMP 10e f* f>s .  -7 pad b.shared! pad EITHER .  0 WIDTH .").prints("25 -7 2");
    let attempt = |prototype| import.work.forthbind(&["import", "case.h", "--macro", prototype]);
    attempt("CLAMP(int)").exits(1).says("3 parameters");
    attempt("CLAMP(real, int, int)").exits(1).says("real");
    attempt("NONE(int)").exits(1).says("no macro");
    attempt("CLAMP(int) {").exits(2).says("NAME(C TYPES)");
}

#[test]
fn byte_order_comes_from_option_then_type_then_record() {
    let header = "#include <linux/types.h>
        #define BIG __attribute__((scalar_storage_order(\"big-endian\")))
        typedef __be16 port_t;
        struct BIG a { short x; __le16 y; short z; };
        #pragma scalar_storage_order big-endian
        struct b { short x; };
        #pragma scalar_storage_order default
        #if 0
        #pragma scalar_storage_order big-endian
        #endif
        struct c { short x; port_t y; struct { short in; } z; };
        static inline int a_x(struct a *p) { return p->x; }
        static inline int c_y(struct c *p) { return p->y; }";
    let import = Import::of(header, &["--byte-order", "*.z=be", "--byte-order", "a.z=native"]);
    let fill = "create m 1 c, 2 c, 1 c, 2 c, 1 c, 2 c, hex ";
    import
        .run(&format!("{fill} m a.x@ . m a.y@ . m a.z@ . m b.x@ . m c.x@ . m c.y@ . m c.z.in@ . m a_x . m c_y ."))
        .prints("102 201 201 102 201 102 102 102 201");
    import.work.forthbind(&["import", "case.h", "--byte-order", "d=be"]).exits(1).says("matches no record");
    import.work.forthbind(&["import", "case.h", "--byte-order", "a.w=be"]).exits(1).says("matches no scalar field");
    import.work.forthbind(&["import", "case.h", "--byte-order", "a=big"]).exits(2).says("be, le or native");
}

#[test]
fn libraries_are_named_as_the_loader_knows_them() {
    let work = Scratch::new();
    work.write("one.c", "int one(void) { return 1; }").write("case.h", "int one(void); int abs(int);");
    work.write("lib/libscript.so", "/* GNU ld script */\nGROUP ( libone.so.3 AS_NEEDED ( -lm ) libextra.a )");
    work.run("cc", &["-shared", "-fPIC", "-Wl,-soname,libone.so.3", "one.c", "-o", "lib/libone.so.3"]).succeeds();
    let import = Import::in_folder(work, &["case.h", "-L", "lib", "-lscript", "-lc", "-lz", "-lncurses", "-lnowhere"]);
    let text = import.work.read("out.fth");
    assert!(["libone.so.3", "libz.so.1", "libtinfo.so."].iter().all(|name| text.contains(name)), "{text}");
    assert!(!text.contains("libscript") && !text.contains("libncurses.so\""));
    import.run("one . -2 c-abs .").prints("1 2");
    import.outcome.says("cannot find the library libnowhere.so");
}
