//! Control that crosses from one VM to another, or that leaves Rust frames behind.

use forthbind_vm::Vm;
use forthbind_vm::program::{Asker, Imported, Provider, Surroundings, Text};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

fn scratch_file(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).unwrap();
    path
}

struct Nested(&'static str);

impl Provider for Nested {
    fn import(&self, _: &str, _: Option<&Asker>) -> Result<Imported, String> {
        Ok(Imported::Text(Text { name: "nested.fth".into(), bytes: self.0.into() }))
    }
}

/// Defines `NESTED`, which interprets `text` from Rust. The system holds the result, as does each live frame of it.
fn define_nested(vm: &mut Vm, text: &'static str) -> std::sync::Weak<Nested> {
    let provider = Arc::new(Nested(text));
    Surroundings { folders: Vec::new(), provider: provider.clone() }.give_to(vm);
    vm.evaluate(": nested s\" c-include\" evaluate ;").unwrap();
    Arc::downgrade(&provider)
}

#[test]
fn a_callback_into_another_system_gives_the_thread_back() {
    let (mut first, mut second) = (Vm::new().unwrap(), Vm::new().unwrap());
    first.evaluate(":noname depth drop 1+ ; >callback(n--n)").unwrap();
    second.push(first.pop().unwrap()).unwrap();
    second.evaluate("constant other  c-pointer: call n--n  : go 1 0 do 41 other call loop ;").unwrap();
    second.evaluate("go  :noname go @ ; catch").unwrap();
    assert_eq!((second.pop().unwrap(), second.pop().unwrap()), (-9, 42));
}

#[test]
fn rust_returns_through_the_frames_that_longjmp_leaves() {
    let source = scratch_file(
        "jumps.c",
        "#include <setjmp.h>
         static jmp_buf place;
         void jump(void) { longjmp(place, 1); }
         int protect(void (*f)(void), int times) {
             volatile int jumps = 0;
             while (jumps < times) if (setjmp(place)) jumps++; else f();
             return jumps;
         }",
    );
    let library = source.with_extension("so");
    assert!(Command::new("cc").args(["-shared", "-fPIC", "-o"]).args([&library, &source]).status().unwrap().success());
    let mut vm = Vm::new().unwrap();
    let frames = define_nested(&mut vm, "s\" : unfinished [ jump\" evaluate");
    let load = format!("s\" {}\" use-library  c-function: jump --  c-function: protect ki--i", library.display());
    vm.evaluate(&load).unwrap();
    // More often than sources may nest.
    vm.evaluate("7 ' nested >callback(--) 300 protect  : finished 1+ ; finished").unwrap();
    assert_eq!((vm.pop().unwrap(), vm.pop().unwrap(), frames.strong_count()), (301, 7, 1));
}

#[test]
fn rust_returns_through_the_frames_of_a_thread_that_ends() {
    let mut vm = Vm::new().unwrap();
    let frames = define_nested(&mut vm, "5 pthread_exit");
    vm.evaluate(
        "c-function: pthread_create ppkp--i  c-function: pthread_join np--i  c-function: pthread_exit p--
         variable thread  variable result
         thread 0 ' nested >callback(n--n) 0 pthread_create throw  thread @ result pthread_join throw  result @",
    )
    .unwrap();
    assert_eq!((vm.pop().unwrap(), frames.strong_count()), (5, 1));
}
