//! The C text that holds the statements, after the headers.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::verify::check::{Form, Macros, Statement, Unit};

/// Actions share functions, since compilers spend far longer on a function than on a `case`.
const BATCH_SIZE: usize = 64;

/// The bindings hold a file's name without its folder, and a function's without its type.
const PLAIN_NAMES: &str = "\
#ifdef __FILE_NAME__
#undef __FILE__
#define __FILE__ __FILE_NAME__
#endif
#define __PRETTY_FUNCTION__ __func__";

#[derive(Default)]
pub struct Source<'a> {
    pub text: String,
    /// The number by which the program knows each action, and each fact.
    pub numbers: HashMap<&'a Statement, usize>,
    line_count: usize,
    /// The statement on each line that holds one.
    lines: HashMap<usize, &'a Statement>,
    /// The number of its unit, which is the lowest bit of each action's.
    unit: usize,
    batches: usize,
    facts: usize,
}

impl<'a> Source<'a> {
    pub fn new(includes: &str, unit: Unit, statements: &[&'a Statement]) -> Self {
        let mut source = Self { unit: unit as usize, ..Self::default() };
        [PLAIN_NAMES, includes, include_str!("probes.h")]
            .into_iter()
            .flat_map(str::lines)
            .for_each(|it| source.line(it));
        let select = |form: Form, with_macros: bool| -> Vec<_> {
            let is_wanted = |it: &&Statement| it.form == form && matches!(it.macros, Macros::Not(_)) != with_macros;
            statements.iter().copied().filter(is_wanted).collect()
        };

        // What needs the headers' macros comes before any is undefined.
        select(Form::Definition, true).into_iter().for_each(|statement| source.statement(statement, &statement.code));
        select(Form::Action, true).chunks(BATCH_SIZE).for_each(|batch| source.batch(batch));
        source.line(&format!("const long long fb__facts{}[] = {{", source.unit));
        select(Form::Fact, true).into_iter().for_each(|fact| source.fact(fact));
        for name in hidden_names(statements) {
            source.line(&format!("#undef {name}"));
        }
        select(Form::Fact, false).into_iter().for_each(|fact| source.fact(fact));
        source.line("0 };");
        select(Form::Action, false).chunks(BATCH_SIZE).for_each(|batch| source.batch(batch));

        let batches: String = (0..source.batches).map(|batch| format!("fb__batch{batch}, ")).collect();
        source.line(&format!("void (*const fb__batches{}[])(int) = {{ {batches}0 }};", source.unit));
        if unit == Unit::Declarations {
            source.line(&format!("const int fb__fact_count = {}, fb__batch_size = {BATCH_SIZE};", source.facts));
        }
        source
    }

    /// The statements on the lines that a compiler's messages name.
    pub fn statements_named_in(&self, messages: &str) -> HashSet<&'a Statement> {
        let lines = messages.lines().filter_map(|message| message.strip_prefix("<stdin>:")?.split(':').next());
        lines.filter_map(|line| self.lines.get(&line.parse().ok()?).copied()).collect()
    }

    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
        self.line_count += 1;
    }

    fn statement(&mut self, statement: &'a Statement, line: &str) {
        self.line(line);
        self.lines.insert(self.line_count, statement);
    }

    fn fact(&mut self, fact: &'a Statement) {
        self.statement(fact, &format!("(long long)({}),", fact.code));
        self.numbers.insert(fact, self.facts);
        self.facts += 1;
    }

    fn batch(&mut self, actions: &[&'a Statement]) {
        self.line(&format!("static void fb__batch{}(int fb__case) {{ switch (fb__case) {{", self.batches));
        for (case, &action) in actions.iter().enumerate() {
            if let Macros::Needs { name, preamble } = &action.macros {
                preamble.iter().for_each(|line| self.line(line));
                self.line(&format!("#ifdef {name}"));
            }
            self.statement(action, &format!("case {case}: {} return;", action.code));
            self.numbers.insert(action, (self.batches * BATCH_SIZE + case) * 2 + self.unit);
            if let Macros::Needs { .. } = action.macros {
                self.line("#endif");
            }
        }
        self.line("} fb__unknown(); }");
        self.batches += 1;
    }
}

/// The names of members and types that no macro may hide.
fn hidden_names<'a>(statements: &[&'a Statement]) -> BTreeSet<&'a String> {
    let names = statements.iter().flat_map(|statement| match &statement.macros {
        Macros::Not(names) => &names[..],
        _ => &[],
    });
    names.filter(|name| *name != "defined" && !name.contains(')')).collect()
}
