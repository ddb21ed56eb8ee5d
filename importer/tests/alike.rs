//! Macros that share a probe get what each would get from one of its own.

use forthbind_importer::model::*;
use forthbind_importer::{Options, import};

const DECLARATIONS: &str = r#"
typedef struct cat { int legs; } Cat;
typedef struct { char tail; long legs; } Dog;
typedef const struct fish Fish;
typedef struct gone Gone __attribute__((unavailable));
struct holder { int (*cat_type)(void), (*dog_type)(void); };
int cat_type(void), dog_type(void), fish_type(void);
int gone_type(void) __attribute__((unavailable));
unsigned char small_type(void);
void *check(void *, int);
#define SPELL(x) #x
"#;

/// In each row the macros look alike. The first is probed, and only some of the others may follow it.
const FAMILIES: [&[&str]; 12] = [
    &["() cat_type()", "() dog_type()", "() gone_type()", "() small_type()", "() no_type()"],
    &[
        "(p) ((Cat *) check(p, cat_type()))",
        "(p) ((Dog *) check(p, dog_type()))",
        "(p) ((Fish *) check(p, fish_type()))",
    ],
    &["(p) (Cat *) (p)", "(p) (Gone *) (p)", "(q) (Dog *) (q)"],
    &["(p) ((Cat *) (p) + 1)", "(p) ((Dog *) (p) + 1)"],
    &["(p) ((Cat *) (p))->legs", "(p) ((Dog *) (p))->legs"],
    &["() (cat_type() - cat_type())", "() (cat_type() - dog_type())", "() (dog_type() - cat_type())"],
    &["(p) ((struct holder *) (p))->cat_type()", "(p) ((struct holder *) (p))->dog_type()"],
    &["() (cat_type() + (long) cat_type)", "() (dog_type() + (long) cat_type)"],
    &["(p) (*(int *) (p) + cat_type())", "(p) (*(int *) (p) + dog_type())"],
    &["(p) ((int *) (p))[cat_type()]", "(p) ((int *) (p))[dog_type()]"],
    &["(x) ((float) (x) * cat_type())", "(x) ((float) (x) * dog_type())"],
    &["() sizeof SPELL(a+b)", "() sizeof SPELL(a + b)"],
];

fn model_of(macros: &str, allow: &str) -> Module {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("case.h"), format!("{DECLARATIONS}{macros}")).unwrap();
    let (headers, allow) = (vec!["case.h".into()], vec![allow.into()]);
    import(&Options { headers, allow, directory: Some(folder.path().into()), ..Options::default() }).unwrap()
}

/// The words of one macro, with the items that they use by name, or why it has none.
fn words_of(module: &Module, name: &str) -> Vec<String> {
    let describe = |item: &Item| {
        let (mut kind, mut used) = (item.kind.clone(), Vec::new());
        if let ItemKind::Routine(Routine { code: Code::Tree(body), .. }) = &mut kind {
            body.visit_mut(&mut |node| match &mut node.kind {
                ExprKind::SymbolAddress(id) => used.push(&module.item(std::mem::replace(id, ItemId(0))).name.c),
                ExprKind::FieldAddress { field, .. } => *field = None,
                ExprKind::Call(call) => {
                    if let Callee::Item(id) = &mut call.callee {
                        used.push(&module.item(std::mem::replace(id, ItemId(0))).name.c);
                    }
                }
                _ => {}
            });
        }
        format!("{} {used:?} {kind:?} {:?}", item.name.c, item.usage)
    };
    let words = module.items.iter().filter(|item| item.declared_name() == name).map(describe);
    words.chain(module.skipped.iter().filter(|it| it.name == name).map(|it| it.reason.to_string())).collect()
}

#[test]
fn each_macro_is_among_its_likes_what_it_is_alone() {
    let bodies = FAMILIES.concat();
    let macros: String = bodies.iter().enumerate().map(|(number, body)| format!("#define M{number}{body}\n")).collect();
    let together = model_of(&macros, "M.*");
    for (number, body) in bodies.iter().enumerate() {
        let name = format!("M{number}");
        let alone = words_of(&model_of(&macros, &name), &name);
        assert!(!alone.is_empty(), "{body} gives nothing");
        assert_eq!(words_of(&together, &name), alone, "{body}");
    }
}

#[test]
fn a_cast_brings_its_own_struct_along() {
    let module = model_of("#define AS_CAT(p) (Cat *) (p)\n#define AS_DOG(p) (Dog *) (p)", "AS_.*");
    let names: Vec<_> = module.items.iter().map(|item| item.name.c.as_str()).collect();
    assert_eq!(names, ["Cat", "Dog", "AS_CAT", "AS_DOG"]);
}

#[test]
fn macros_with_one_expansion_do_not_share_its_object() {
    let module = model_of("#define A (&(const Cat){ 4 })\n#define B (&(const Cat){ 4 })", "A|B");
    let object_of = |name: &str| {
        let (item, mut objects) = (module.items.iter().find(|item| item.name.c == name).unwrap(), Vec::new());
        item.kind.body().unwrap().visit(&mut |node| {
            if let ExprKind::SymbolAddress(id) = node.kind {
                objects.push(id);
            }
        });
        objects[0]
    };
    assert_ne!(object_of("A"), object_of("B"));
}
