//! Compares the two sides' results, and tells a wrong binding from a header that treats the two compilers differently.

use std::cell::OnceCell;

use forthbind_importer::model::Compilation;

use super::check::{Check, State};
use super::describe;
use super::findings::Findings;
use super::forth::Reply;
use super::oracle::Answer;
use super::oracle::toolchain::Definitions;
use crate::compiler::Compiler;

/// The standard's `THROW` code for a bad address.
const INVALID_ADDRESS: i64 = -9;

/// A check, with each input for which C defines a result, and that result.
pub struct Case<'a> {
    pub check: &'a Check,
    pub trials: Vec<(&'a State, State)>,
}

/// The checks that C can judge. The others are counted in the findings.
pub fn defined_cases<'a>(checks: &'a [Check], answers: Vec<Vec<Answer>>, findings: &mut Findings) -> Vec<Case<'a>> {
    let mut cases = Vec::new();
    for (check, answers) in checks.iter().zip(answers) {
        if answers.contains(&Answer::Unknown) {
            findings.unknown.push(check.word.clone());
            continue;
        }
        let defined = |(input, answer)| if let Answer::Leaves(state) = answer { Some((input, state)) } else { None };
        let trials: Vec<_> = check.inputs.iter().zip(answers).filter_map(defined).collect();
        if trials.is_empty() || check.symbol.as_ref().is_some_and(|symbol| findings.missing.symbols.contains(symbol)) {
            findings.untried += 1;
        } else {
            cases.push(Case { check, trials });
        }
    }
    cases
}

pub struct Judge<'a> {
    compilation: &'a Compilation,
    compiler: &'a Compiler,
    /// The headers' macros as the compiler sees them, and as the `clang` program does, if there is one.
    /// Only a difference calls for them.
    definitions: OnceCell<[Option<Definitions>; 2]>,
    pub findings: Findings,
}

impl<'a> Judge<'a> {
    pub fn new(compilation: &'a Compilation, compiler: &'a Compiler, findings: Findings) -> Self {
        Self { compilation, compiler, definitions: OnceCell::new(), findings }
    }

    pub fn compare(&mut self, Case { check, trials }: &Case, replies: &[Reply]) {
        let differing = trials.iter().zip(replies).find(|((_, expected), reply)| reply.as_ref() != Ok(expected));
        let Some(((input, expected), reply)) = differing else {
            return self.findings.record(check.kind, &check.word, None);
        };
        // A library may keep a variable in read-only memory without saying so.
        if check.symbol.is_some() && *reply == Err(INVALID_ADDRESS) {
            self.findings.untried += 1;
            return;
        }
        let compiler = self.compiler.name();
        let mut text = describe::difference(check, input, reply, expected, &compiler);
        let follows_clang = self.follows_clang(check, reply);
        if follows_clang != Some(false) && self.describes_compiler(check, follows_clang.is_some()) {
            return self.findings.about_compiler.push((check.word.clone(), text));
        }
        if follows_clang == Some(true) {
            text += &format!("; the header itself gives clang and {compiler} different values");
        }
        self.findings.record(check.kind, &check.word, Some(text));
    }

    /// Whether the word differs because clang read the header otherwise, if that can be told.
    fn follows_clang(&self, check: &Check, reply: &Reply) -> Option<bool> {
        match (reply, &check.clang, &check.macro_name) {
            (Ok(state), Some(clangs), _) => Some(state == clangs),
            (Ok(_), None, Some(name)) => {
                let [own, clangs] = self.definitions();
                Some(own.as_ref()?.disagree_on(clangs.as_ref()?, name))
            }
            _ => Some(false),
        }
    }

    /// Names that start with `__` are the C library's own business with each compiler.
    fn describes_compiler(&self, check: &Check, follows_clang: bool) -> bool {
        check.macro_name.as_ref().is_some_and(|name| {
            let [own, _] = self.definitions();
            (follows_clang && name.starts_with("__")) || own.as_ref().is_some_and(|own| own.describes_compiler(name))
        })
    }

    fn definitions(&self) -> &[Option<Definitions>; 2] {
        self.definitions.get_or_init(|| {
            let seen_by =
                |compiler: &Compiler| Definitions::after(&self.compilation.includes, compiler, self.compilation);
            [seen_by(self.compiler).ok(), seen_by(&Compiler::named("clang")).ok()]
        })
    }
}
