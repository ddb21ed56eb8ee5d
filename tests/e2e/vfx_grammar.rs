//! Holds `vfx` output against the narrow grammar that VFX is documented to accept. It uses nothing of the bundled Forth.

use std::collections::HashSet;

use crate::cases::{cases_for, prepare_import};
use crate::common::{Scratch, project_path};

/// The words of Forth 2012 that the output may use.
const STANDARD: &str = r#"! ' ( * + +! , - / /STRING 0< 0<> 0= 0> 1+ 1- 2* 2>R 2@ 2CONSTANT 2DROP 2DUP 2OVER 2R> 2R@ 2SWAP
    : :NONAME ; < <> = > >IN >R ?DUP @ ABORT" ABS AGAIN AHEAD ALIGN ALLOCATE ALLOT AND BASE BEGIN C! C, C@ CASE CATCH CELL+ CELLS
    CLOSE-FILE COMPARE COMPILE, CONSTANT CR CREATE CS-PICK CS-ROLL D- D2* D= D>F DABS DECIMAL DEFER DF! DF@ DFALIGNED DNEGATE DO DROP
    DU< DUP ELSE ENDCASE ENDOF ERASE IS
    EVALUATE EXECUTE EXIT F* F+ F- F/ F< F>D FALSE FCONSTANT FDROP FDUP FNEGATE FOVER FREE FSWAP HERE I IF IMMEDIATE INVERT
    LITERAL LOOP LSHIFT MAX MIN MOD MOVE NEGATE NIP OF OPEN-FILE OR OVER PARSE PARSE-NAME PICK POSTPONE R/O R> R@ RECURSE
    REPEAT ROT RSHIFT S" S>D S\" SF! SF@ SLITERAL SM/REM SOURCE STATE SWAP SYNONYM THEN THROW TO TRUE TUCK TYPE U< U> UM/MOD UNTIL
    DEPTH ENVIRONMENT? FDEPTH VALUE SOURCE-ID <# #S #> WITHIN
    +FIELD 2! 2VARIABLE ?DO BEGIN-STRUCTURE COUNT END-STRUCTURE FIELD: FIND GET-ORDER NAME>STRING SEARCH
    TRAVERSE-WORDLIST
    VARIABLE WHILE XOR . ." [ ['] [CHAR] [DEFINED] [ELSE] [IF] [THEN] [UNDEFINED] ] \ {:"#;
const DOCUMENTED_IN_VFX: &str = "L@ L! W@ W! LIBRARY: EXTERN: AliasedExtern: AliasedExternVar ExternRedefs? func-loaded? callback, set-callback ENUM ENUM{";
const TYPES: [&str; 9] =
    ["int", "unsigned int", "short", "unsigned short", "char", "unsigned char", "float", "double", "void *"];

type Checked<T = ()> = Result<T, String>;

fn ensure(holds: bool, fault: &str) -> Checked {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

/// A number without the `.` or `,` that would make it a double one in VFX, or a float with its exponent.
fn is_number(token: &str) -> bool {
    match token.strip_prefix('$') {
        Some(digits) => u64::from_str_radix(digits, 16).is_ok(),
        None => {
            let float = token.strip_suffix(".0e0").or(token.strip_suffix('e'));
            float.unwrap_or(token.trim_start_matches('#')).parse::<i64>().is_ok()
        }
    }
}

struct Reader<'a> {
    lines: std::str::Lines<'a>,
    rest: &'a str,
    known: HashSet<String>,
    /// What the file defines after its prelude, in capitals.
    bound: Option<HashSet<String>>,
    locals: Vec<String>,
}

impl<'a> Reader<'a> {
    fn token(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let (token, rest) = text.split_once(' ').unwrap_or((text, ""));
        self.rest = rest;
        (!token.is_empty()).then_some(token)
    }

    fn name(&mut self) -> Checked<&'a str> {
        self.token().ok_or("a name is missing".to_owned())
    }

    fn skip_past(&mut self, end: char) -> Checked {
        self.rest = self.rest.split_once(end).ok_or(format!("no closing {end}"))?.1;
        Ok(())
    }

    fn define(&mut self, name: &str) -> Checked {
        let folded = name.to_ascii_uppercase();
        let hides_standard = STANDARD.split_whitespace().any(|word| word == folded);
        let is_new = self.bound.as_mut().is_none_or(|bound| bound.insert(folded.clone()) && !hides_standard);
        self.known.insert(folded);
        ensure(is_new, &format!("{name} is not unique without case"))
    }

    fn define_next(&mut self) -> Checked {
        // At the end of a definition, a defining word takes its name only when that runs.
        if self.rest.trim() == ";" { Ok(()) } else { self.name().and_then(|name| self.define(name)) }
    }

    fn require(&self, word: &str) -> Checked {
        let folded = word.to_ascii_uppercase();
        let is_known = self.known.contains(&folded) || self.locals.contains(&folded) || is_number(word);
        ensure(is_known, &format!("VFX is not known to have {word}"))
    }

    fn word(&mut self, word: &str) -> Checked {
        self.require(word)?;
        match word {
            "\\" | "LINK-VERSION:" => self.rest = "",
            "(" => self.skip_past(')')?,
            "S\"" | "S\\\"" | "Z\"" | "Z\\\"" | ".\"" | "ABORT\"" => self.skip_past('"')?,
            ":" | "DEFER" | "CONSTANT" | "2CONSTANT" | "FCONSTANT" | "CREATE" | "VARIABLE" | "VALUE" | "SYNONYM" => {
                self.define_next()?
            }
            "2VARIABLE" | "BEGIN-STRUCTURE" | "FIELD:" | "+FIELD" => self.define_next()?,
            "[CHAR]" | "[UNDEFINED]" | "LIBRARY:" => drop(self.name()?),
            "POSTPONE" => self.name().and_then(|name| self.require(name))?,
            ";" => self.locals.clear(),
            "{:" => self.declare_locals()?,
            "ENUM" | "ENUM{" => self.enumeration(word)?,
            "AliasedExternVar" => self.define_next().and(self.name().map(drop))?,
            "AliasedExtern:" => self.define_next().and(self.prototype().map(drop))?,
            "EXTERN:" => self.prototype().and_then(|name| self.define(&name))?,
            "[DEFINED]" if self.rest.contains("[THEN]") => self.rest = &self.rest[self.rest.find("[THEN]").unwrap()..],
            // The part for the bundled Forth, which VFX skips.
            "[DEFINED]" => self.rest = self.lines.find(|&line| line == "[ELSE]").ok_or("no [ELSE]")?,
            "begin-imports" => self.bound = Some(HashSet::new()),
            _ => {}
        }
        Ok(())
    }

    fn declare_locals(&mut self) -> Checked {
        let (names, rest) = self.rest.split_once(":}").ok_or("locals span lines")?;
        let names = names.split("--").next().unwrap_or_default();
        self.locals = names.split_whitespace().filter(|&name| name != "|").map(str::to_ascii_uppercase).collect();
        self.rest = rest;
        ensure(self.locals.len() <= 16 && !names.contains([':', '[']), "these locals are not standard")
    }

    /// `result name( type, type );`, with all up to the `(` on the first line. Gives the name.
    fn prototype(&mut self) -> Checked<String> {
        let (head, arguments) = std::mem::take(&mut self.rest).split_once('(').unwrap_or_default();
        let (result, name) = head.rsplit_once(' ').ok_or("a prototype lacks its result or its bracket")?;
        let mut arguments = arguments.to_owned();
        while !arguments.ends_with(" );") {
            arguments.push_str(self.lines.next().ok_or("a prototype has no end")?);
        }
        let types: Vec<&str> = arguments.trim_end_matches(");").split(',').map(str::trim).collect();
        ensure(result == "void" || TYPES.contains(&result), &format!("the result {result} is no basic type"))?;
        let are_basic = types == ["void"] || types.iter().all(|ty| TYPES.contains(ty));
        ensure(are_basic && types.len() <= 32, &format!("{types:?} are not just basic types"))?;
        Ok(name.to_owned())
    }

    /// One `NAME = literal,` a line, then any `//` comment; the end alone on its line.
    fn enumeration(&mut self, word: &str) -> Checked {
        let opening = if word == "ENUM" { self.name().and(self.name())? } else { "{" };
        ensure(matches!(opening, "{" | "<") && self.token().is_none(), "an ENUM starts oddly")?;
        let end = if opening == "{" { "};" } else { ">;" };
        while let Some(line) = self.lines.next().filter(|&line| line != end) {
            let (member, comment) = line.split_once("//").unwrap_or((line, ""));
            let [name, "=", value] = member.split_whitespace().collect::<Vec<_>>()[..] else {
                return Err(format!("{line} is no member"));
            };
            let digits = value.strip_suffix(',').ok_or("a member lacks its comma")?;
            let number = digits.strip_prefix("0x").map_or(digits.parse(), |hex| i32::from_str_radix(hex, 16));
            ensure(number.is_ok_and(|number| number >= 0), &format!("{digits} is no plain number"))?;
            ensure(!comment.contains("};") && !comment.contains(">;"), "a comment could end the ENUM")?;
            self.define(name)?;
        }
        Ok(())
    }
}

pub fn check(text: &str) -> Checked {
    if let Some(line) = text.lines().find(|line| line.len() >= 128) {
        return Err(format!("a line is too long: {line}"));
    }
    let known = [STANDARD, DOCUMENTED_IN_VFX].join(" ").split_whitespace().map(str::to_ascii_uppercase).collect();
    let mut reader = Reader { lines: text.lines(), rest: "", known, bound: None, locals: Vec::new() };
    while let Some(line) = reader.lines.next() {
        reader.rest = line;
        while let Some(word) = reader.token() {
            reader.word(word).map_err(|fault| format!("{fault}, in: {line}"))?;
        }
    }
    Ok(())
}

#[track_caller]
fn check_import(work: &Scratch, arguments: &[&str]) {
    work.forthbind(&[&["import", "--dialect", "vfx", "-o", "out.fth"], arguments].concat()).succeeds();
    assert_eq!(check(&work.read("out.fth")), Ok(()), "{arguments:?}");
}

#[test]
fn the_check_finds_what_vfx_might_refuse() {
    let faults = [
        "ENUM e {\n  A = -1,\n};",
        "ENUM e {\n  A = 1 << 2,\n};",
        "AliasedExtern: f int f( int count );",
        "AliasedExtern: f long f( void );",
        "1.5 CONSTANT half",
        ": f NXCALL ;",
        ": f {: F: x :} ;",
        ": begin-imports ; begin-imports 1 CONSTANT key_a 2 CONSTANT KEY_A",
        &format!("\\ {}", "x".repeat(126)),
    ];
    for text in faults {
        assert!(check(text).is_err(), "{text}");
    }
}

#[test]
fn samples_and_cases_keep_to_it() {
    for name in ["vfx/canvas", "vfx/sensor", "vfx-angle/canvas", "vfx-angle/sensor"] {
        let text = std::fs::read_to_string(project_path(&format!("generated/{name}.fth"))).expect("the sample");
        assert_eq!(check(&text), Ok(()), "{name}");
    }
    for case in cases_for("gforth") {
        let work = Scratch::copy_of(&case);
        let arguments = prepare_import(&work);
        if !arguments.is_empty() {
            let shim = (!arguments.iter().any(|word| word == "--shim")).then_some("--shim");
            check_import(&work, &shim.into_iter().chain(arguments.iter().map(String::as_str)).collect::<Vec<_>>());
        }
    }
}

#[test]
fn real_libraries_keep_to_it() {
    let work = Scratch::new();
    check_import(&work, &["gtk/gtk.h", "--pkg", "gtk+-3.0"]);
    check_import(&work, &["SDL.h", "--pkg", "sdl2", "--enum-brackets", "angle"]);
    check_import(&work, &["sqlite3.h", "zlib.h", "stdio.h", "stdlib.h", "math.h", "complex.h", "float.h", "--shim"]);
}
