use forthbind_vm::{Vm, glossary};
use std::path::Path;

#[test]
fn the_glossary_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/glossary.md");
    if std::env::var_os("UPDATE_GLOSSARY").is_some() {
        std::fs::write(&path, glossary()).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == glossary(), "run this test with UPDATE_GLOSSARY=1");
}

#[test]
fn the_glossary_has_every_word() {
    let mut vm = Vm::new().unwrap();
    vm.capture_output();
    vm.evaluate("words").unwrap();
    let (words, glossary) = (String::from_utf8(vm.take_output()).unwrap(), glossary());
    let lacks = |word: &&str| !glossary.contains(&format!("\n| `{}` |", word.replace('|', "\\|")));
    assert!(words.split_whitespace().count() > 600);
    assert_eq!(words.split_whitespace().filter(lacks).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_primitive_and_word_in_forth_compiles() {
    compile_every_word(0);
}

#[test]
fn every_primitive_has_a_handler() {
    compile_every_word(1000);
}

fn compile_every_word(hot_after: u32) {
    let mut vm = Vm::new().unwrap();
    vm.compile_after(hot_after);
    vm.evaluate(
        "variable compiled
         : try ( nt -- true )
           name>interpret ?dup if
             >r :noname postpone false postpone if r> compile, postpone then postpone ; execute  1 compiled +!
           then true ;
         ' try forth-wordlist traverse-wordlist  compiled @",
    )
    .unwrap_or_else(|error| panic!("{error}"));
    assert!(vm.pop().unwrap() > 500);
}

/// They are read when they are first needed, so a slip in one would otherwise show only then.
#[test]
fn every_word_in_forth_can_be_read_without_growing_the_dictionary() {
    let mut vm = Vm::new().unwrap();
    vm.evaluate(
        ": call, ( nt -- true ) name>int compile, true ;
         2 constant helpers
         here :noname
           [ ' call, forth-wordlist traverse-wordlist  ' call, helpers traverse-wordlist ]
         ; :noname ; swap -  swap here -",
    )
    .unwrap_or_else(|error| panic!("{error}"));
    const ONE_TOKEN: i64 = 16;
    assert_eq!((vm.pop().unwrap(), vm.pop().unwrap()), (0, ONE_TOKEN));
}
