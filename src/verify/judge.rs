//! Compares the two sides' results, and tells a wrong binding from a header that treats the two compilers differently.

use std::cell::OnceCell;

use forthbind_importer::model::Compilation;

use super::agreement::agrees;
use super::check::{Check, Kind};
use super::describe;
use super::findings::Findings;
use super::oracle::toolchain::Definitions;
use super::oracle::{Answer, Oracle};
use super::trial::{Ending, Input, Outcome};
use crate::Error;
use crate::compiler::Compiler;

/// A check, with each input for which C defines an outcome, and that outcome.
pub struct Case<'a> {
    pub check: &'a Check,
    pub trials: Vec<(&'a Input, Outcome)>,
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

    /// The checks that C can judge by trials. The others go into the findings.
    pub fn cases<'c>(&mut self, checks: &'c [Check], oracle: &Oracle) -> Result<Vec<Case<'c>>, Error> {
        let mut cases = Vec::new();
        for (check, answers) in checks.iter().zip(oracle.answers(checks)?) {
            let facts: Vec<_> = check.premises.iter().map(|premise| (premise, oracle.fact(&premise.fact))).collect();
            if answers.contains(&Answer::Unknown)
                || facts.iter().any(|(premise, fact)| premise.is_needed && fact.is_none())
            {
                self.findings.unknown.push(check.word.clone());
                continue;
            }
            let defined =
                |(input, answer)| if let Answer::Leaves(outcome) = answer { Some((input, outcome)) } else { None };
            let trials: Vec<_> = check.inputs.iter().zip(answers).filter_map(defined).collect();
            match facts.iter().find(|(premise, fact)| fact.is_some_and(|fact| fact != premise.value)) {
                Some((premise, _)) => {
                    let text = premise.otherwise.replace("{}", &self.compiler.name());
                    self.findings.record(check.kind, &check.word, Some(text));
                }
                None if trials.is_empty() => self.findings.untried.push(check.word.clone()),
                None => cases.push(Case { check, trials }),
            }
        }
        Ok(cases)
    }

    pub fn compare(&mut self, Case { check, trials }: &Case, outcomes: &[Outcome]) {
        let kind = if trials.iter().any(|(_, c)| !c.calls.is_empty()) { Kind::Call } else { check.kind };
        let differing = trials.iter().zip(outcomes).find(|((_, c), forth)| !agrees(c, forth, check.code));
        let Some(((input, c), forth)) = differing else {
            return self.findings.record(kind, &check.word, None);
        };
        let compiler = self.compiler.name();
        let mut text = describe::difference(check, input, forth, c, &compiler);
        let follows_clang = self.follows_clang(check, forth);
        if follows_clang != Some(false) && self.describes_compiler(check, follows_clang.is_some()) {
            return self.findings.about_compiler.push((check.word.clone(), text));
        }
        if follows_clang == Some(true) {
            text += &format!("; the header itself gives clang and {compiler} different values");
        }
        self.findings.record(kind, &check.word, Some(text));
    }

    /// Whether the word differs because clang read the header otherwise, if that can be told.
    fn follows_clang(&self, check: &Check, forth: &Outcome) -> Option<bool> {
        match (forth.ending, &check.clang, &check.macro_name) {
            (_, Some(clangs), _) => Some(forth == clangs),
            (Ending::Returned | Ending::InCall, None, Some(name)) => {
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
