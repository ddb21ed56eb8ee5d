//! The VM against gforth: the tests of standard words that `gforth-common` installs, and seeded random programs.

use std::fmt::Write;
use std::path::PathBuf;

use crate::common::{FORTHBIND, Scratch, finish};

fn installed_tests() -> PathBuf {
    let found = Scratch::new().gforth(&["-e", r#"s" test/tester.fs" open-fpath-file throw type bye"#]).succeeds();
    PathBuf::from(found.stdout.trim()).with_file_name("")
}

#[test]
fn the_standard_tests_of_gforth_pass() {
    let scratch = Scratch::new();
    scratch.write("typed", "some input\n");
    let files = ["tester.fs", "coretest.fs", "coreext.fs", "postpone.fs", "dbltest.fs", "deferred.fs", "string.fs"];
    let (folder, mut command) = (installed_tests(), scratch.command(FORTHBIND));
    command.arg("run").args(files.map(|file| folder.join(file))).args(["-e", "T{ 1 -> 2 }T"]);
    let outcome = finish(command.stdin(std::fs::File::open(scratch.path("typed")).unwrap())).succeeds();
    let failures: Vec<&str> = outcome
        .stdout
        .lines()
        .filter(|line| line.contains("INCORRECT RESULT") || line.contains("WRONG NUMBER"))
        .collect();
    // The last test is wrong on purpose, to show that a failure is seen.
    assert_eq!(failures, ["INCORRECT RESULT: T{ 1 -> 2 }T"]);
}

/// With how many cells each takes and leaves.
#[rustfmt::skip]
const PHRASES: &[(&str, usize, usize)] = &[
    ("dup", 1, 2), ("drop", 1, 0), ("swap", 2, 2), ("over", 2, 3), ("rot", 3, 3), ("-rot", 3, 3), ("nip", 2, 1), ("tuck", 2, 3),
    ("2dup", 2, 4), ("2drop", 2, 0), ("2swap", 4, 4), ("2over", 4, 6), ("2 pick", 3, 4), ("3 roll", 4, 4),
    ("3 and roll", 5, 4), ("1 and pick", 3, 3), ("+", 2, 1), ("-", 2, 1), ("*", 2, 1), ("and", 2, 1), ("or", 2, 1), ("xor", 2, 1),
    ("min", 2, 1), ("max", 2, 1), ("<", 2, 1), ("u<", 2, 1), ("=", 2, 1), ("0=", 1, 1), ("0<", 1, 1), ("negate", 1, 1), ("abs", 1, 1),
    ("invert", 1, 1), ("2/", 1, 1), ("within", 3, 1), ("63 and lshift", 2, 1), ("63 and rshift", 2, 1), ("7 /mod", 1, 2), ("8 mod", 1, 1),
    ("-3 /", 1, 1), ("255 and 2* 301 - dup -1 = 2* + /mod", 2, 2), ("m*", 2, 2), ("um*", 2, 2), ("d+", 4, 2), ("dnegate", 2, 2), ("d<", 4, 1),
    ("0 swap 1 or um/mod", 2, 2), ("cell-a @", 0, 1), ("cell-a !", 1, 0), ("cell-a +!", 1, 0), ("cell-a c@", 0, 1), ("held", 0, 1),
    ("to held", 1, 0), ("hook", 1, 1), ("['] 1+ is hook", 0, 0), ("['] negate is hook", 0, 0), ("dup .", 1, 1), ("depth", 0, 1),
    ("1023 and s>d d>f 3e f* f>d drop", 1, 1), ("?dup if 1+ else 5 then", 1, 1), ("3 and dup >r 0 ?do i loop r> 0 ?do + loop", 2, 1),
    ("< +", 3, 1), ("< swap +", 3, 1), ("2dup < -rot > -", 2, 1), ("2dup < -rot u< +", 2, 1),
    ("= -", 3, 1), ("u< and", 3, 1), ("0< swap and", 2, 1),
    ("15 and case 0 of 7 endof 1 of 8 endof 2 of 3 endof 4 of 1 endof 5 of 9 endof 9 of 2 endof 3 of 0 endof 7 of 4 endof dup endcase", 1, 1),
    ("dup 1 and dup >r if 9 then r> if xor then", 1, 1), ("2dup < if swap 3 * else 5 xor then", 2, 2),
    ("3 and 4 1 do 2dup 4 * i + cells row + +! dup i - 3 + 2* cells row + @ rot + swap loop drop", 2, 1),
];

const PRELUDE: &str = "variable cell-a  0 cell-a !  0 value held  defer hook  ' 2* is hook
create row 16 cells allot  row 16 cells erase
: adder create , does> @ + ;  : scaler does> @ * ;  : report begin depth while . repeat cr ;
: ?leave if r> drop then ;  : push r> swap >r >r ;  : pull r> r> swap >r ;\n";

struct Generator {
    state: u64,
    /// The latest definition of each name, with its effect.
    words: Vec<(String, usize, usize)>,
    text: String,
}

/// What the code being written may use.
#[derive(Clone, Copy)]
struct Scope {
    nesting: usize,
    has_index: bool,
    /// The depth that `EXIT` must leave, where the return stack allows one.
    exit: Option<usize>,
    has_local: bool,
    /// Whether it may use words that work on their return addresses.
    has_tricks: bool,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn say(&mut self, text: &str) {
        write!(self.text, "{text} ").unwrap();
    }

    fn literal(&mut self) {
        let number = [self.below(9) as i64 - 3, self.below(100_000) as i64, self.state as i64][self.below(3)];
        self.say(&number.to_string());
    }

    /// Code that goes from one depth to another.
    fn block(&mut self, mut depth: usize, wanted: usize, scope: Scope) {
        for _ in 0..self.below(9 - 2 * scope.nesting) {
            depth = if scope.nesting < 3 && depth > 0 && self.below(4) == 0 {
                self.structure(depth, scope)
            } else {
                self.simple(depth, scope)
            };
        }
        (depth..wanted).for_each(|_| self.literal());
        (wanted..depth).rev().for_each(|left| self.say(if left > 0 { "xor" } else { "cell-a +!" }));
    }

    fn simple(&mut self, depth: usize, scope: Scope) -> usize {
        let (phrase, word) = (PHRASES[self.below(PHRASES.len())], self.below(self.words.len()));
        let word = self.words[word].clone();
        let (text, takes, leaves) = match self.below(12) {
            0 if scope.has_index => ("i".into(), 0, 1),
            1 if scope.has_local => ("own".into(), 0, 1),
            2 if scope.has_local => ("to own".into(), 1, 0),
            3 if scope.nesting < 2 => word,
            4 if scope.nesting == 0 => (format!("['] {} execute", word.0), word.1, word.2),
            // After a throw the cells that the word took are unspecified, so they are replaced.
            5 if scope.nesting == 0 => {
                let repair = format!("{}{}", "drop ".repeat(word.1), "1 ".repeat(word.2));
                (format!("['] {} catch ?dup if . {repair} then", word.0), word.1, word.2)
            }
            _ => (phrase.0.into(), phrase.1, phrase.2),
        };
        (depth..takes).for_each(|_| self.literal());
        self.say(&text);
        depth.max(takes) - takes + leaves
    }

    fn structure(&mut self, depth: usize, outer: Scope) -> usize {
        let scope = Scope { nesting: outer.nesting + 1, ..outer };
        let covered = Scope { has_index: false, exit: None, ..scope };
        let (below, after) = (depth - 1, self.below(5));
        let mut part = |before: &str, from: usize, to: usize, scope: Scope, end: &str| {
            self.say(before);
            self.block(from, to, scope);
            self.say(end);
        };
        match (depth * 7 + after * 3 + outer.nesting + usize::from(outer.has_local)) % 9 {
            0 | 1 => {
                part("1 and if", below, after, scope, "");
                part("else", below, after, scope, "then");
                return after;
            }
            2 => part("3 and 0 ?do", below, below, Scope { has_index: true, ..covered }, "loop"),
            3 => part(
                "7 and -3 swap do i 5 = if leave then",
                below,
                below,
                Scope { has_index: true, ..covered },
                "-2 +loop",
            ),
            4 => part("3 and begin dup while >r", below, below, covered, "r> 1- repeat drop"),
            5 => {
                let (push, pull) = if scope.has_tricks { ("push", "pull") } else { (">r", "r>") };
                part(push, below, after, covered, pull);
                return after + 1;
            }
            // gforth would not free the locals.
            6 if scope.exit.is_some() && scope.has_tricks && !scope.has_local => {
                part("3 and 0= if", below, scope.exit.unwrap(), scope, "true ?leave 1 throw then")
            }
            6 if scope.exit.is_some() => part("3 and 0= if", below, scope.exit.unwrap(), scope, "exit then"),
            7 => part("15 and 3 = 44 and throw", below, below, scope, ""),
            _ => {
                part("3 and case 0 of", below, after, scope, "endof");
                part("2 of", below, after, scope, "endof");
                part(">r", below, after, covered, "r> endcase");
                return after;
            }
        }
        below
    }

    fn define(&mut self) {
        let (name, takes, leaves, has_local) =
            (format!("w{}", self.below(12)), self.below(5), self.below(4), self.below(3) == 0);
        let effect = if self.below(8) == 0 {
            self.literal();
            let late_change = if self.below(2) == 0 { format!("4 {name} . scaler") } else { String::new() };
            self.say(&format!("adder {name} {late_change}"));
            (1, 1)
        } else {
            self.say(&format!(": {name} {}", if has_local { "11 locals| own |" } else { "" }));
            let has_tricks = self.below(4) == 0;
            self.block(
                takes,
                leaves,
                Scope { nesting: 0, has_index: false, exit: Some(leaves), has_local, has_tricks },
            );
            self.say(";");
            (takes, leaves)
        };
        self.words.retain(|word| word.0 != name);
        self.words.push((name.clone(), effect.0, effect.1));
        // Twice, since a word may be compiled in between.
        for _ in 0..2 {
            (0..effect.0).for_each(|_| self.literal());
            self.say(&format!("\n' {name} catch dup . [if] {} [then] report\n", "drop ".repeat(effect.0)));
        }
    }
}

#[test]
fn random_programs_agree_with_gforth() {
    let seeds = std::env::var("FORTHBIND_SEEDS").map_or(20, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let mut generator = Generator { state: seed, words: vec![("1+".into(), 1, 1)], text: PRELUDE.into() };
        (0..60).for_each(|_| generator.define());
        let scratch = Scratch::new();
        scratch.write("random.fth", &generator.text);
        let theirs = scratch.run("gforth", &["-e", "warnings off", "random.fth", "-e", "bye"]).succeeds().stdout;
        assert_eq!(theirs.lines().count(), 120);
        // Compiled at once, at the second call or round, and never.
        for hot_after in ["0", "1", "1000000000"] {
            let mut command = scratch.command(FORTHBIND);
            command.args(["run", "random.fth"]).env("FORTHBIND_CHECK_IR", "1").env("FORTHBIND_HOT_AFTER", hot_after);
            let ours = finish(&mut command).succeeds().stdout;
            for (line, (ours, theirs)) in ours.lines().zip(theirs.lines()).enumerate() {
                assert_eq!(ours, theirs, "seed {seed}, hot after {hot_after}, line {line} of\n{}", generator.text);
            }
            assert_eq!(ours, theirs);
        }
    }
}
