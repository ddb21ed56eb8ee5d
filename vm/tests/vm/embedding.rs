use forthbind_vm::{Error, Limits, Vm};

fn output_of(code: &str) -> String {
    let mut vm = Vm::new().unwrap();
    vm.capture_output();
    vm.include_text("sample.fth", code).unwrap_or_else(|error| panic!("{error}"));
    String::from_utf8(vm.take_output()).unwrap()
}

#[test]
fn a_rust_word_throws_its_errors_and_panics() {
    let mut vm = Vm::new().unwrap();
    vm.define("refuse", |_| Err(Error::new(7, "no, thanks"))).unwrap();
    vm.define("break", |_| panic!("broken")).unwrap();
    vm.evaluate("' refuse catch  ' break catch").unwrap();
    assert_eq!((vm.pop().unwrap(), vm.pop().unwrap()), (-21, 7));
    let error = vm.evaluate(": outer 1 0 do refuse loop ; 1 2 outer").unwrap_err();
    assert!(error.to_string().contains("no, thanks") && error.to_string().contains("in outer"), "{error}");
    assert_eq!((error.code(), vm.depth(), vm.pop().unwrap_err().code()), (7, 0, -4));
}

#[test]
fn systems_on_one_thread_are_apart() {
    let (mut first, mut second) = (Vm::new().unwrap(), Vm::new().unwrap());
    first.evaluate(": half 2e f/ ; hex").unwrap();
    first.push_float(3.0).unwrap();
    assert_eq!(second.evaluate("0 @").unwrap_err().code(), -9);
    drop(first.evaluate("half").map(|()| assert_eq!(first.pop_float().unwrap(), 1.5)).map(|()| first).unwrap());
    second.evaluate("10").unwrap();
    assert_eq!((second.pop().unwrap(), second.is_defined("half")), (10, false));
    assert_eq!(second.evaluate("bye").unwrap_err().code(), -256);
}

#[test]
fn a_system_may_live_in_a_thread_local() {
    thread_local!(static SYSTEM: std::cell::RefCell<Option<Vm>> = const { std::cell::RefCell::new(None) });
    let work = || SYSTEM.with_borrow_mut(|vm| vm.insert(Vm::new().unwrap()).evaluate("-8 allot").unwrap_err().code());
    assert_eq!(std::thread::spawn(work).join().unwrap(), -8);
}

#[test]
fn a_small_dictionary_fills_and_recovers() {
    let mut limits = Limits::default();
    limits.dictionary = 64 << 10;
    let mut vm = Vm::with_limits(limits).unwrap();
    vm.evaluate(": words-without-end 1000000 0 do s\" : w ;\" evaluate loop ; marker tidy").unwrap();
    assert_eq!(vm.evaluate("words-without-end").unwrap_err().code(), -8);
    vm.evaluate("tidy : w 5 ; w").unwrap();
    assert_eq!(vm.pop().unwrap(), 5);
}

#[test]
fn floats_print_in_three_notations() {
    let code = "1234.5e f. 0.00125e f. -1e3 f. 4 set-precision 1234.5e fs. 12345e fe. 1e 0e f/ f.";
    assert_eq!(output_of(code), "1234.5 0.00125 -1000. 1.234E3 12.34E3 inf ");
}

#[test]
fn see_locate_and_help_show_code_and_comments() {
    let source = "0 value total\n\\ Adds the odd ones.\n: tally ( n -- )\n  0 ?do i 1 and if i to total then loop .\" done\" ;\n";
    let seen = output_of(&format!("{source}see tally"));
    assert!(
        seen.contains("Adds the odd ones.")
            && seen.contains(": tally 0 ?DO i 1 and IF i TO total THEN LOOP .\" done\" ;"),
        "{seen}"
    );
    let located = output_of(&format!("{source}locate tally"));
    assert!(located.starts_with("sample.fth:3\n") && located.contains("done\" ;"), "{located}");
    assert_eq!(output_of(&format!("{source}help tally")), "\\ Adds the odd ones.\n: tally ( n -- )\n");
    assert!(output_of("help ROT").contains("( x1 x2 x3 -- x2 x3 x1 )"));
    assert_eq!(output_of(": my-quux ; words QUU").trim(), "my-quux");
}

#[test]
fn locate_shows_a_definition_past_a_semicolon_in_a_string() {
    let located = output_of(": sign .\" a ; b\"\n  cr ;\n: other ;\nlocate sign");
    assert_eq!(located, "sample.fth:1\n: sign .\" a ; b\"\n  cr ;\n");
}

#[test]
fn a_string_that_frees_itself_is_still_evaluated() {
    let code = "1000000 allocate throw constant text  text 1000000 blank  : x 6 . ;
                s\" text free throw x\" text swap move  text 1000000 evaluate";
    assert_eq!(output_of(code), "6 ");
}
