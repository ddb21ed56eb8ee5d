//! What the model keeps for tools, beyond what the words need.

use forthbind_importer::model::*;
use forthbind_importer::{Options, import};

fn model_of(header: &str) -> Module {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("case.h"), header).unwrap();
    let directory = Some(folder.path().into());
    import(&Options { headers: vec!["case.h".into()], directory, ..Options::default() }).unwrap()
}

fn item<'a>(module: &'a Module, name: &str) -> &'a Item {
    module.items.iter().find(|item| item.name.c == name).unwrap_or_else(|| panic!("{name} is not bound"))
}

#[test]
fn attributes_are_gathered_from_macros_and_from_every_declaration() {
    let module = model_of(
        r#"#define PRINTF(string) __attribute__((__format__(__printf__, string, string + 1)))
        void say(int level, const char *text, ...) PRINTF(2);
        void say(int level, const char *text, ...) __attribute__((nonnull(2), deprecated("use log(), " "please")));
        void join(char *a, int n, char *b, ...) __attribute__((sentinel, nonnull, weak));
        void take(int *maybe, int *sure __attribute__((nonnull)));
        int printf(const char *, ...);
        extern int absent __attribute__((weak));"#,
    );
    let attributes = |name| Attributes::clone(&item(&module, name).attributes);
    let format = |string| Some(Format { style: FormatStyle::Printf, string, first_argument: Some(string + 1) });
    let deprecated = Some("use log(), please".into());
    let none = Attributes::default;
    assert_eq!(attributes("say"), Attributes { format: format(1), nonnull: vec![1], deprecated, ..none() });
    assert_eq!(attributes("join"), Attributes { sentinel: Some(0), nonnull: vec![0, 2], is_weak: true, ..none() });
    assert_eq!(attributes("take"), Attributes { nonnull: vec![1], ..none() });
    assert_eq!(attributes("printf"), Attributes { format: format(0), ..none() });
    assert_eq!(attributes("absent"), Attributes { is_weak: true, ..none() });
}

#[test]
fn pointers_keep_their_targets() {
    let module = model_of(
        "typedef struct node { struct node *next; volatile int count; } Node;
        const Node *find(const char name[], volatile short *port, struct unknown **out, int plain);",
    );
    let ItemKind::Function(Function { signature, .. }) = &item(&module, "find").kind else { panic!() };
    let pointee = |kind, is_const, is_volatile| Some(Pointee { kind, is_const, is_volatile }.into());
    let record = |name: &str| PointeeKind::Record(Some(name.into()));
    let unknown = pointee(record("struct unknown"), false, false).unwrap();
    let wanted = [
        pointee(PointeeKind::Char, true, false),
        pointee(PointeeKind::Scalar(Type::Int { size: 2, signed: true }), false, true),
        pointee(PointeeKind::Pointer(unknown), false, false),
        None,
    ];
    assert_eq!(signature.params.iter().map(|param| param.pointee.clone()).collect::<Vec<_>>(), wanted);
    assert_eq!(signature.result_pointee, pointee(record("struct node"), true, false));

    let node = module.records.iter().find(|record| record.c_type == "struct node").unwrap();
    assert_eq!(node.fields[0].pointee, pointee(record("struct node"), false, false));
    assert_eq!([node.fields[0].is_volatile, node.fields[1].is_volatile], [false, true]);
}

#[test]
fn a_comment_is_kept_whole() {
    let module = model_of("/**\n * Adds.\n *\n *     add(1, 2)\n * @return the sum\n */\nint add(int, int);");
    assert_eq!(item(&module, "add").comment, "Adds.");
    assert_eq!(item(&module, "add").whole_comment.text(), "Adds.\n\n    add(1, 2)\n@return the sum");
}

#[test]
fn a_function_that_never_returns_is_marked_in_each_spelling() {
    let module = model_of("void a(void) __attribute__((noreturn)); _Noreturn void b(int); void c(void (*)(void));");
    assert_eq!(["a", "b", "c"].map(|name| item(&module, name).attributes.is_noreturn), [true, true, false]);
}
