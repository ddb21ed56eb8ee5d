//! Runs the tests written in Forth, each in systems of its own: compiled at once, on the way, when hot, and hardly ever.

use forthbind_vm::Vm;
use std::path::Path;

fn run(name: &str) {
    [Some(0), Some(2), None, Some(1_000_000)].into_iter().for_each(|runs| run_with(name, runs));
}

fn run_with(name: &str, runs: Option<u32>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/forth");
    let mut vm = Vm::new().unwrap();
    runs.into_iter().for_each(|runs| vm.compile_after(runs));
    for file in ["tester.fth", name] {
        vm.include(folder.join(file)).unwrap_or_else(|error| panic!("compiling after {runs:?} runs: {error}"));
    }
    vm.evaluate("#tests @").unwrap();
    assert!(vm.pop().unwrap() > 0, "{name} ran no test");
    assert_eq!(vm.depth(), 0);
}

macro_rules! forth_tests {
    ($($test:ident: $file:literal,)*) => {$(
        #[test]
        fn $test() {
            run($file);
        }
    )*};
}

forth_tests! {
    abandoned_lock: "abandoned-lock.fth",
    arithmetic: "arithmetic.fth",
    c_library: "c-library.fth",
    control: "control.fth",
    enumerations: "enumerations.fth",
    gforth_files: "gforth-files.fth",
    gforth_words: "gforth-words.fth",
    hot_loops: "hot-loops.fth",
    mistakes: "mistakes.fth",
    recognizers: "recognizers.fth",
    return_stack: "return-stack.fth",
    strings: "strings.fth",
    tasks: "tasks.fth",
}
