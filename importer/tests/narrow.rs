//! A narrow import reads only what can matter to it, and gives what one that reads everything would.

use std::collections::BTreeSet;

use forthbind_importer::model::*;
use forthbind_importer::{Options, import};

const HEADER: &str = r#"
#include <stdio.h>
struct clock { long ticks, laps[2]; };
typedef struct { struct clock clock; union { int level; float ratio; }; } meter;
struct other { int only_here; };
enum mode { SLOW, FAST = SLOW + 2 };
extern meter *current;
int lib_open(enum mode), lib_close(meter *), unrelated(FILE *), Mixed(void), renamed(void), real_name(void);
unsigned long strlen(const char *);
static const int table[] = { FAST, 7 };
static inline int inner(int at) { return table[at] + current->level; }
static inline int outer(const char *text) { return inner(1) + __builtin_strlen(text); }
#define LIB(name) lib_ ## name
#define OPEN() LIB(open)(FAST)
#define SAME(x) x
#define ticks_now clock.ticks
#define first_lap SAME(clock).laps[0]
#define chained ticks_now
#define ONLY(p) ((p)->only_here)
#define MIXED 1
#define renamed real_name
#define CALLS renamed()
#define file 3
#define GONE 1
#undef GONE
"#;

fn model_with(options: Options) -> Module {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("case.h"), HEADER).unwrap();
    import(&Options { headers: vec!["case.h".into()], directory: Some(folder.path().into()), ..options }).unwrap()
}

/// Each item's names and fields, and each name that is skipped.
fn outline(module: &Module) -> BTreeSet<String> {
    let line = |item: &Item| match &item.kind {
        ItemKind::Record(id) => {
            let fields: Vec<_> = module.record(*id).fields.iter().map(|field| &field.path).collect();
            format!("{:?} {fields:?}", item.name)
        }
        ItemKind::Routine(routine) => format!("{:?} {:?}", item.name, routine.signature.params.len()),
        _ => format!("{:?} {}", item.name, item.declaration),
    };
    module.items.iter().map(line).chain(module.skipped.iter().map(|it| format!("{} {}", it.name, it.reason))).collect()
}

#[test]
fn each_name_alone_is_what_it_is_among_all() {
    let all = outline(&model_with(Options::default()));
    for name in ["meter", "outer", "OPEN", "ONLY", "Mixed", "MIXED", "CALLS", "renamed", "file", "FAST", "GONE"] {
        let alone = outline(&model_with(Options { allow: vec![name.into()], ..Options::default() }));
        assert!(!alone.is_empty(), "{name} gives nothing");
        assert_eq!(alone.difference(&all).collect::<Vec<_>>(), [""; 0], "with only {name}");
    }
}

#[test]
fn a_program_gets_what_its_words_need_and_nothing_else_is_read() {
    let words = ["open", "/other", "^M~ixed", "DUP"].map(String::from).into();
    let module = model_with(Options { used_words: Some(words), keeps_unallowed: true, ..Options::default() });
    let names: BTreeSet<_> = module.items.iter().map(|item| item.name.c.as_str()).collect();
    assert!(["OPEN", "lib_open", "mode", "other", "Mixed"].iter().all(|name| names.contains(name)), "{names:?}");
    assert!(!names.contains("unrelated") && !names.contains("outer"), "{names:?}");
}
