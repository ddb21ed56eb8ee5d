//! The words and lines of a backtrace, which must be the same in threaded code, compiled code and any mixture.

use forthbind_vm::Vm;

/// `lines` are the source, and `expected` is each frame as `word:line`, the innermost first.
#[track_caller]
fn assert_trace(lines: &[&str], expected: &str) {
    for hot_after in [0, 1, 3, 1000] {
        let mut vm = Vm::new().unwrap();
        vm.compile_after(hot_after);
        vm.capture_output();
        let message = vm.include_text("t", lines.join("\n")).unwrap_err().to_string();
        let frames = message.lines().filter_map(|line| line.strip_prefix("  in "));
        let frames: Vec<_> = frames.map(|frame| frame.replace(" (t", "").replace(')', "")).collect();
        assert_eq!(frames.join(" "), expected, "hot after {hot_after}: {message}");
    }
}

#[test]
fn each_frame_has_the_line_that_was_running() {
    assert_trace(&[": a 1", "0 /", "drop ;", ": b 9 0 do", "i 8 = if", "a then", "loop ;", "b"], "/ a:2 b:6");
    assert_trace(&[": a [: 0 @ ;]", "execute ;", "a"], "@ :NONAME:1 a:2");
}

#[test]
fn a_fault_in_c_has_the_line_of_the_call() {
    let lines = ["c-function: strlen p--n", ": a pad strlen", "8 strlen", "+ ;", ": b", "a ;", "b"];
    assert_trace(&lines, "strlen:1 a:3 b:6");
}

#[test]
fn a_word_that_has_returned_is_not_listed() {
    assert_trace(&[": fine pad @ ;", ": a fine drop", "fine 0 and @ throw ;", "a"], "@ a:3");
    // The load may be folded into the addition, which belongs to a word that has not begun.
    assert_trace(&[": get @ ;", ": add + ;", ": a 1 0 get", "add . ;", "a"], "@ get:1 a:3");
    // The frame of the locals lies where the calls of `maker` had their return addresses.
    assert_trace(&[": maker create , ;  5 maker x", ": a {: n | room[ 64 ] :} room[ drop 0 @ ;", "1 a"], "@ a:2");
}

#[test]
fn a_throw_that_is_passed_on_keeps_its_first_site() {
    let first = ": a {: | n :} 0 @ ;";
    assert_trace(&[first, ": b ['] a catch", "throw ;", ": c ['] b catch ?dup if throw then ;", "c"], "@ a:1 b:3 c:4");
    assert_trace(&[first, ": b ['] a catch {: code :} 1 drop code throw ;", "b"], "@ a:1 b:2");
    assert_trace(&[first, ": safely catch ;", ": b ['] a safely throw ;", "b"], "@ a:1 b:3");
    assert_trace(&[first, "' a catch throw"], "@ a:1");
    assert_trace(
        &[first, ": other 8 @ ;  : tidy ['] other catch drop ;", ": b ['] a catch tidy throw ;", "b"],
        "@ a:1 b:3",
    );
}

#[test]
fn a_throw_that_was_dealt_with_lends_nothing_to_a_later_one() {
    let first = ": a 5 throw ;  : fail throw ;";
    assert_trace(&[first, ": b ['] a catch ?dup if . then 5 throw ;", "b"], "b:2");
    for ending in ["drop", ".", "if then", "5 = drop"] {
        assert_trace(&[first, &format!(": b ['] a catch {ending} 5 fail ;"), "b"], "fail:1 b:2");
    }
    let opening = r#"s" /no/such/file" r/o open-file throw"#;
    assert_trace(&[&format!(": a {opening} ;"), &format!(": b ['] a catch ?dup if . then {opening} ;"), "b"], "b:2");
}
