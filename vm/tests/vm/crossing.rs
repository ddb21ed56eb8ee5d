//! Control that crosses from one VM to another, or that leaves Rust frames behind.

use forthbind_vm::host::HostWord;
use forthbind_vm::{Error, Vm};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

fn scratch_file(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).unwrap();
    path
}

/// Defines `NESTED`, which interprets `text` from Rust. Each of its frames that is still alive holds the result.
fn define_nested(vm: &mut Vm, file: &str, text: &str) -> Arc<()> {
    let (path, frames) = (scratch_file(file, text), Arc::new(()));
    let weak = Arc::downgrade(&frames);
    let run = move |session: &mut forthbind_vm::host::Session| {
        let _frame = weak.upgrade();
        session.include(&path, false)
    };
    HostWord { name: "nested", effect: "( -- )", help: "Load a file.", run: Box::new(run) }.add_to(vm).unwrap();
    frames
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
    let frames = define_nested(&mut vm, "jumps.fth", "s\" : unfinished [ jump\" evaluate");
    let load = format!("s\" {}\" use-library  c-function: jump --  c-function: protect ki--i", library.display());
    vm.evaluate(&load).unwrap();
    // More often than sources may nest.
    vm.evaluate("7 ' nested >callback(--) 300 protect  : finished 1+ ; finished").unwrap();
    assert_eq!((vm.pop().unwrap(), vm.pop().unwrap(), Arc::strong_count(&frames)), (301, 7, 1));
}

#[test]
fn rust_returns_through_the_frames_of_a_thread_that_ends() {
    let mut vm = Vm::new().unwrap();
    let frames = define_nested(&mut vm, "ends.fth", "5 pthread_exit");
    vm.evaluate(
        "c-function: pthread_create ppkp--i  c-function: pthread_join np--i  c-function: pthread_exit p--
         variable thread  variable result
         thread 0 ' nested >callback(n--n) 0 pthread_create throw  thread @ result pthread_join throw  result @",
    )
    .unwrap();
    assert_eq!((vm.pop().unwrap(), Arc::strong_count(&frames)), (5, 1));
}

#[test]
fn a_host_s_word_parses_loads_and_has_help() {
    let mut vm = Vm::new().unwrap();
    let run = |session: &mut forthbind_vm::host::Session| {
        let name = String::from_utf8(session.parse_line()).map_err(|error| Error::new(1, error.to_string()))?;
        session.stacks().write("loading\n")?;
        session.include(&session.source_folder().unwrap().join(name), false)
    };
    HostWord { name: "use", effect: "( \"file\" -- )", help: "Load it.", run: Box::new(run) }.add_to(&mut vm).unwrap();
    scratch_file("used file.fth", "\nmisspelt");
    vm.capture_output();
    let message = vm.include(scratch_file("user.fth", "help use\nuse used file.fth")).unwrap_err().to_string();
    assert!(
        message.contains("used file.fth:2: error: undefined word misspelt") && message.contains("user.fth:2"),
        "{message}"
    );
    assert_eq!(vm.take_output(), b"\\ Load it.\nuse  ( \"file\" -- )\nloading\n");
}
