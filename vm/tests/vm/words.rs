//! Runs the tests written in Forth, each in a system of its own.

use forthbind_vm::Vm;
use std::path::Path;

fn run(name: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/forth");
    let mut vm = Vm::new().unwrap();
    for file in ["tester.fth", name] {
        vm.include(folder.join(file)).unwrap_or_else(|error| panic!("{error}"));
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
    arithmetic: "arithmetic.fth",
    c_library: "c-library.fth",
    control: "control.fth",
    enumerations: "enumerations.fth",
    mistakes: "mistakes.fth",
    recognizers: "recognizers.fth",
    strings: "strings.fth",
}
