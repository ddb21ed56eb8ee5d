//! Guards the words that VFX's floats could spoil in silence.
//!
//! Its default float pack keeps floats in the x87's eight registers, and a ninth turns the others into NaN. Before 5.4 an
//! import took no float from any stack. So a word that passes floats to C starts with `need-float-imports`, and one
//! that holds many with `n need-float-places`. Each throws on a VFX that cannot run the word.

use forthbind_common::signature::{Scalar, Signature, Slot};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tree::{Crossing, Definition, Form, Helper, Program, Token};

/// What the default pack holds.
const FEWEST_PLACES: i64 = 8;

/// The heights that the float stack takes while a word runs, counted from its height at the start.
#[derive(Clone, Copy, Default, Debug, PartialEq, Eq)]
struct Heights {
    lowest: i64,
    highest: i64,
    last: i64,
}

impl Heights {
    fn of(taken: usize, given: usize) -> Self {
        let last = given as i64 - taken as i64;
        Self { lowest: -(taken as i64), highest: last.max(0), last }
    }

    fn with_temporaries(self, count: i64) -> Self {
        Self { highest: self.highest + count, ..self }
    }

    fn then(self, next: Self) -> Self {
        Self {
            lowest: self.lowest.min(self.last + next.lowest),
            highest: self.highest.max(self.last + next.highest),
            last: self.last + next.last,
        }
    }

    fn places(self) -> i64 {
        self.highest - self.lowest
    }
}

fn of_word(word: &str) -> Heights {
    match word {
        "BITS>F" | "BITS>SF" | "D>F" | "S>F" | "F@" | "SF@" | "DF@" | "0e" | "0e0" => Heights::of(0, 1),
        "F>BITS" | "SF>BITS" | "F>D" | "F>S" | "F!" | "SF!" | "DF!" | "FDROP" | "F0=" | "F0<" => Heights::of(1, 0),
        "FNEGATE" | "FABS" => Heights::of(1, 1),
        "FDUP" => Heights::of(1, 2),
        "F+" | "F-" | "F*" | "F/" => Heights::of(2, 1),
        "F<" => Heights::of(2, 0),
        "FSWAP" => Heights::of(2, 2),
        "FOVER" => Heights::of(2, 3),
        _ => Heights::default(),
    }
}

fn of_helper(helper: Helper) -> Heights {
    use Helper::*;
    match helper {
        RoundToSingle => Heights::of(1, 1),
        UnsignedToSingle | SignedToSingle | PackFloat | X87ToFloat | QuadToFloat => Heights::of(0, 1),
        FloatNan | UnpackFloat | FloatToQuad => Heights::of(1, 0),
        FloatEqual | FloatAtMost => Heights::of(2, 0).with_temporaries(2),
        _ => Heights::default(),
    }
}

fn of_call(signature: &Signature) -> Heights {
    let is_float = |slot: &&Slot| matches!(slot.scalar(), Some(Scalar::Float | Scalar::Double));
    Heights::of(signature.params.iter().filter(is_float).count(), signature.result.iter().filter(is_float).count())
}

/// What is known of the words so far.
#[derive(Default)]
pub struct Known {
    heights: FxHashMap<String, Heights>,
    float_imports: FxHashSet<String>,
}

impl Known {
    fn of_body(&self, word: &Definition) -> Heights {
        let (mut heights, mut at_open_ifs) = (Heights::default(), Vec::new());
        for token in word.body.tokens() {
            match token {
                Token::Word("IF" | "WHILE" | "AHEAD" | "OF") => at_open_ifs.push(heights.last),
                Token::Word("ELSE" | "EXIT") => heights.last = at_open_ifs.last().copied().unwrap_or(heights.last),
                Token::Word("THEN" | "REPEAT") => drop(at_open_ifs.pop()),
                Token::Word("ENDOF") => heights.last = at_open_ifs.pop().unwrap_or(heights.last),
                Token::Word(name) => heights = heights.then(of_word(name)),
                Token::Helper(helper) => heights = heights.then(of_helper(*helper)),
                Token::Defined(name) => heights = heights.then(self.heights.get(name).copied().unwrap_or_default()),
                Token::Float(_) => heights = heights.then(Heights::of(0, 1)),
                _ => {}
            }
        }
        heights
    }

    fn of(&self, word: &Definition) -> Heights {
        if let (Form::Import, Some(Crossing::Function { signature, .. })) = (word.form, word.crossing.as_deref()) {
            return of_call(signature);
        }
        let body = self.of_body(word);
        // A declared effect holds even where a word leaves by `EXIT`, or is only deferred.
        match word.effect.as_ref().and_then(|effect| effect.taken().zip(effect.given())) {
            Some(((_, taken), (_, given))) => {
                let declared = Heights::of(taken, given);
                Heights { highest: body.highest.max(declared.highest), ..declared }
            }
            None => body,
        }
    }

    pub fn guard(&mut self, program: &mut Program) {
        for word in program.definitions_mut() {
            let heights = self.of(word);
            let passes_floats = word.uses().any(|name| self.float_imports.contains(name));
            let places =
                (heights.places() > FEWEST_PLACES).then(|| phrase![heights.places() as u64, "need-float-places"]);
            if word.form == Form::Colon && (passes_floats || places.is_some()) {
                word.body =
                    code![passes_floats.then_some("need-float-imports"), places, std::mem::take(&mut word.body)];
            }
            if heights != Heights::default() {
                self.float_imports.extend((word.form == Form::Import).then(|| word.name.clone()));
                self.heights.insert(word.name.clone(), heights);
            }
        }
    }
}
