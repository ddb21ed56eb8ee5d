//! What must hold for threaded code, for compiled code and for any mixture of the two.

use forthbind_vm::{Limits, Vm};

fn system(hot_after: u32) -> Vm {
    let mut limits = Limits::default();
    limits.dictionary = 1 << 20;
    let mut vm = Vm::with_limits(limits).unwrap();
    vm.compile_after(hot_after);
    vm.capture_output();
    vm
}

fn result_of(hot_after: u32, code: &str) -> i64 {
    let mut vm = system(hot_after);
    vm.evaluate(code).unwrap_or_else(|error| panic!("{error}"));
    vm.pop().unwrap()
}

#[test]
fn a_marker_gives_code_back() {
    // Each round makes some 3 KiB, so without reuse an arena of 1 MiB would fill.
    let body = "here @ drop cr ".repeat(60);
    for hot_after in [0, 1000] {
        let mut vm = system(hot_after);
        vm.evaluate(&format!(": rounds 600 0 do s\" marker m : w 1 if {body} then ; w m\" evaluate loop ; rounds"))
            .unwrap();
        assert_eq!(vm.take_output().len(), 600 * 60);
    }
}

#[test]
fn a_long_chain_of_calls_runs() {
    let chain: String = (1..3000).map(|n| format!(": w{n} w{} 1+ ;\n", n - 1)).collect();
    assert_eq!([0, 1000].map(|hot_after| result_of(hot_after, &format!(": w0 0 ;\n{chain} w2999"))), [2999; 2]);
}

#[test]
fn a_thousand_nested_loops_run() {
    let code = format!(": nest {} 2 0 do 1+ loop {} ;  0 nest nest", "1 0 do ".repeat(1000), "loop ".repeat(1000));
    assert_eq!([0, 1].map(|hot_after| result_of(hot_after, &code)), [4; 2]);
}

#[test]
fn a_backtrace_is_the_same_in_any_tier() {
    let code = ": bump 1 swap +! ;  : maker create does> drop bump ;  maker made  defer hook  ' made is hook
                variable v  : rounds 8 0 do i 7 < v and hook loop ;  : quoted s\" rounds\" evaluate ;
                : outer {: n | unset[ 32 ] :} 0 catch drop quoted ;  5 outer";
    for hot_after in [0, 1, 3, 1000] {
        let message = system(hot_after).evaluate(code).unwrap_err().to_string();
        let words = message.lines().filter_map(|line| line.strip_prefix("  in ")?.split(' ').next());
        let expected = ["+!", "bump", "DOES>", "hook", "rounds", "quoted", "outer"];
        assert_eq!(words.filter(|&word| word != "made").collect::<Vec<_>>(), expected, "hot after {hot_after}");
    }
}

#[test]
fn a_trick_that_cannot_be_served_says_why() {
    let reasons = [
        (": a rdrop ; a", "the text interpreter, CATCH, C"),
        (": a r> cell+ >r ; : b a ; b", "no data lie in line"),
        (": a 7 >r ; a", "$7 is no return address"),
        (": a pad rp! ; a", "RP! cannot leave"),
        (": a 0 {: n :} 2r@ ; a", "a word with locals"),
    ];
    for (code, reason) in reasons {
        let message = system(1000).evaluate(code).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}
