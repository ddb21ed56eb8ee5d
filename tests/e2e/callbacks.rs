//! Callbacks under threads, throws and `longjmp`, and faults inside C.

use crate::common::{Outcome, Scratch};

/// A folder with `hooks.fth` and its library.
pub fn with_hooks() -> Scratch {
    let scratch = Scratch::copy_of("tests/native");
    scratch.run("cc", &["-O1", "-shared", "-fPIC", "-pthread", "hooks.c", "-o", "libhooks.so"]).succeeds();
    scratch
}

fn run(code: &str) -> Outcome {
    with_hooks().forthbind(&["run", "hooks.fth", "-e", code])
}

#[test]
fn eight_threads_give_the_right_total() {
    let plain = ": plain 2* ;  ' plain >hook 8 125000 sum_on_threads .";
    let busy = ": busy  dup set_errno  dup 0 <# #s #> evaluate  errno + s>f f>s  [: 1 throw ;] catch drop  depth + + ;
                ' busy >hook 8 125000 sum_on_threads .  depth .";
    run(&format!("{plain} {busy}")).succeeds().prints("124999000000 187500500000 0");
}

#[test]
fn each_thread_sees_its_own_variable() {
    let code = "50 own_count !  : count-up drop 1 own_count +! own_count @ ;  ' count-up >hook 2 3 sum_on_threads .  own_count ?";
    run(code).succeeds().prints("12 50");
}

#[test]
fn a_throw_on_a_foreign_thread_is_printed() {
    run(": odd 1 and abort\" odd one\" 1 ;  ' odd >hook 1 4 sum_on_threads .").succeeds().prints("2").says("odd one");
}

#[test]
fn longjmp_leaves_the_stacks_right() {
    let code = ": leaver  1e 5 6 rot 1 and if ['] bail_out catch then fdrop + ;
                : in-text s\" 1 2 bail_out\" evaluate ;
                : nesting ['] leaver >hook 4 protect bail_out ;
                : try {: xt count :} 7 >r 2e 8 xt >hook count protect . . f>s . r> . ;
                ' leaver 1000000 try  ' in-text 1000 try  ' nesting 10 try  depth . fdepth .  [: 9 throw ;] catch .";
    run(code).succeeds().prints("500000 8 2 7  1000 8 2 7  10 8 2 7  0 0 9");
}

#[test]
fn the_first_throw_waits_for_c_and_later_ones_are_printed() {
    let code = "variable calls  : failing 1 calls +!  6 3 quotient drop  dup 2 < if 70 + throw then ;
                : risky ['] failing >hook 5 sum_of ;  ' risky catch .  calls ?  6 3 quotient .";
    let outcome = run(code).succeeds().prints("70 5 2").says("exception 71");
    assert!(!outcome.stderr.contains("exception 70"), "{}", outcome.stderr);
    run(": failing 70 throw ;  ' failing >hook 1 sum_of").exits(1).says("in a callback").says("in failing");
}

#[test]
fn a_fault_in_a_callback_does_not_cross_c() {
    // The first is small enough to run without the gate.
    for word in ["@", "0 execute", "0 /", "drop", "recurse 1+"] {
        let code = format!(": bad {word} ;  : risky ['] bad >hook 3 sum_of ;  ' risky catch 0< .  ' risky catch 0< .");
        let outcome = run(&code).succeeds().prints("-1 -1");
        assert_eq!(outcome.stderr.matches("in a callback").count(), 4, "{word}: {}", outcome.stderr);
    }
}

#[test]
fn callbacks_nest_until_the_stack_ends() {
    let code =
        "0 value again  : deeper again 1 sum_of + ;  ' deeper >hook to again  0 ' deeper catch . drop  6 3 quotient .";
    run(code).succeeds().prints("-5 2");
}

#[test]
fn callbacks_take_records_and_many_arguments() {
    let code = ": records {: pair buffer :} pair @ buffer !  pair cell+ f@ f* f>s buffer cell+ !  9 buffer 2 cells + !  buffer ;
                ' records >callback({16:8:nr}l--{24:8:}) with_records f>s .
                : many + + + + + + f>s * ;  ' many >callback(iiiiiicf--n) with_many .";
    run(code).succeeds().prints("329 112");
}

#[test]
fn callbacks_have_no_limit() {
    let code = ": adder {: n :} :noname n postpone literal postpone + postpone ; ;
                : all 0 5000 0 do i adder >hook 1 sum_of + loop ;  all .";
    run(code).succeeds().prints("12497500");
}

#[test]
fn a_fault_in_c_names_the_function() {
    run(": peek 8 read_byte ;  peek").exits(1).says("$8 in the C function read_byte").says("spoiled").says("in peek");
    // Arm's division gives 0, and no fault.
    if cfg!(target_arch = "x86_64") {
        run("1 0 quotient").exits(1).says("division by zero in the C function quotient");
    }
    run("give_up").exits(1).says("aborted in the C function give_up");
    run(": tries 1000 0 do 8 ['] read_byte catch nip + loop ;  0 tries .").succeeds().prints("-9000");
}

#[test]
fn an_xt_for_a_function_pointer_names_the_cure() {
    run(": doubler 2* ;  ' doubler 3 sum_of").exits(1).says("xt of doubler").says(">callback(");
    run("c-alias: untyped sum_of pn--n  : doubler 2* ;  ' doubler 3 untyped").exits(1).says("xt of doubler");
}

#[test]
fn a_callback_runs_at_exit() {
    run("c-function: atexit k--i  : farewell .\" bye\" ;  ' farewell >callback(--) atexit .")
        .succeeds()
        .prints("0 bye");
}
