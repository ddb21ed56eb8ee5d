//! Statements, as Forth's control structures.

use forthbind_importer::model::{Arm, Expr, ExprKind, Jumps, Label, Place, SkipReason, Stmt, Values, falls_through};

use super::Translator;
use super::jumps::ControlStack;
use crate::lower::Lowered;
use crate::text::LINE_WIDTH;
use crate::tree::Code;

/// Each `ELSE`, `ENDOF` or `WHILE` takes room on the host's control-flow stack, so more than these are done without.
const MOST_ARMS: usize = 100;

/// An `if` among a loop's own statements, one arm of which ends by leaving the loop.
struct Exit<'s> {
    condition: &'s Expr,
    leaves_if: bool,
    label: &'s Label,
    /// What runs on the way out.
    parting: &'s [Stmt],
    staying: &'s [Stmt],
}

impl<'s> Exit<'s> {
    fn of(statement: &'s Stmt, ends: &[&Label]) -> Option<Self> {
        let Stmt::If { condition, then, otherwise } = statement else { return None };
        [(true, then, otherwise), (false, otherwise, then)].into_iter().find_map(|(leaves_if, leaving, staying)| {
            let [parting @ .., Stmt::Goto(label)] = &leaving[..] else { return None };
            let Jumps { gotos, labels, .. } = Jumps::of(parting);
            (ends.contains(&label) && gotos.is_empty() && labels.is_empty()).then_some(Self {
                condition,
                leaves_if,
                label,
                parting,
                staying,
            })
        })
    }
}

impl Translator<'_, '_> {
    /// Statements that no jump enters or leaves. If `ends_word`, nothing runs after them, so that a `return` among the
    /// last needs no `EXIT`.
    pub fn closed_statements(&mut self, statements: &[Stmt], ends_word: bool) -> Lowered {
        let outer = std::mem::replace(&mut self.control, ControlStack::new(statements));
        let result = self.statements(statements, ends_word);
        self.control = outer;
        result
    }

    fn statements(&mut self, statements: &[Stmt], ends_word: bool) -> Lowered {
        (0..statements.len()).try_for_each(|index| {
            if index > 0 {
                self.code.end_statement();
            }
            self.statement(&statements[index], &statements[index + 1..], ends_word)
        })
    }

    fn statement(&mut self, statement: &Stmt, rest: &[Stmt], ends_word: bool) -> Lowered {
        let is_entered =
            |next: &Stmt| next.as_label().is_some_and(|it| self.control.is_jumped_forward_to(it, statement));
        if rest.first().is_none_or(|next| statement.falls_through() || is_entered(next)) {
            return self.plain_statement(statement, rest, ends_word && rest.is_empty());
        }
        // Only a jump from further on leads to what follows. gforth would take it for dead, and forget the locals.
        self.code.add("TRUE");
        let inside =
            self.structure(std::slice::from_ref(statement), |this| this.plain_statement(statement, rest, false))?;
        self.branch(inside, Code::default());
        Ok(())
    }

    fn plain_statement(&mut self, statement: &Stmt, rest: &[Stmt], ends_word: bool) -> Lowered {
        match statement {
            Stmt::Expr(expr) => self.discard(expr),
            Stmt::Return(value) => self.leave(value.as_ref(), ends_word),
            Stmt::If { condition, then, otherwise } => {
                let (first, second) = if then.is_empty() { (otherwise, then) } else { (then, otherwise) };
                self.condition_is(condition, !then.is_empty())?;
                let first = self.structure(first, |this| this.statements(first, ends_word))?;
                let second = self.structure(second, |this| this.statements(second, ends_word))?;
                self.branch(first, second);
                Ok(())
            }
            Stmt::Loop(body) => self.repeat(body, &Vec::from_iter(rest.iter().map_while(Stmt::as_label))),
            Stmt::Switch { value, arms, otherwise } => self.switch(value, arms, otherwise, ends_word),
            Stmt::Goto(label) => self.control.goto(label).map(|code| self.code.add(code)),
            Stmt::Label(label) => self.control.label(label).map(|code| self.code.add(code)),
        }
    }

    /// The code that `translate` gives for the statements inside a control structure.
    fn structure(&mut self, inside: &[Stmt], translate: impl FnOnce(&mut Self) -> Lowered) -> Lowered<Code> {
        self.control.open(inside);
        let code = self.apart(translate)?;
        self.control.close();
        Ok(code)
    }

    fn fits_on_the_line(&self, arms: &[&Code]) -> bool {
        const WIDEST_ON_ONE_LINE: usize = 60;
        let width: usize = arms.iter().map(|arm| arm.width()).sum();
        arms.iter().all(|arm| arm.is_one_statement())
            && width <= WIDEST_ON_ONE_LINE
            && self.code.last_line_width() + width <= LINE_WIDTH - 30
    }

    /// Takes a condition from the stack, and runs one of the two.
    pub fn branch(&mut self, then: Code, otherwise: Code) {
        let is_short = self.fits_on_the_line(&[&then, &otherwise]);
        let arms = match (then.is_empty(), otherwise.is_empty()) {
            (true, true) => return self.code.add("DROP"),
            (true, false) => vec![("0= IF", otherwise)],
            (false, true) => vec![("IF", then)],
            (false, false) => vec![("IF", then), ("ELSE", otherwise)],
        };
        for (words, arm) in arms {
            self.code.add(words);
            if is_short { self.code.add(arm) } else { self.code.add_indented(arm) }
        }
        self.code.add("THEN");
    }

    /// Adds `inside` between two words, on their line if it is short.
    fn enclose(&mut self, opening: &'static str, inside: Code, closing: &'static str) {
        self.code.add(opening);
        if self.fits_on_the_line(&[&inside]) {
            self.code.add(inside)
        } else {
            self.code.add_indented(inside)
        }
        self.code.add(closing);
    }

    /// A loop with a `WHILE` for each of its own statements that jumps to one of `ends`, the labels right after it.
    ///
    /// ```text
    /// BEGIN  c1 WHILE  c2 WHILE  ...  REPEAT  parting2 ELSE parting1 THEN
    /// ```
    fn repeat(&mut self, body: &[Stmt], ends: &[&Label]) -> Lowered {
        let (mut partings, mut closing) = (Vec::new(), "AGAIN");
        self.control.open(body);
        let mut opening = code!["BEGIN"];
        let inside = self.apart(|this| {
            for (index, statement) in body.iter().enumerate() {
                let rest = &body[index + 1..];
                this.code.end_statement();
                let exit =
                    Exit::of(statement, ends).filter(|_| partings.len() < MOST_ARMS && statement.falls_through());
                let Some(exit) = exit.filter(|exit| this.control.add_while(exit.label)) else {
                    this.statement(statement, rest, false)?;
                    continue;
                };
                let is_until = rest.is_empty() && exit.staying.is_empty();
                closing = if is_until { "UNTIL" } else { "REPEAT" };
                this.condition_is(exit.condition, exit.leaves_if == is_until)?;
                this.code.add((!is_until).then_some("WHILE"));
                if index == 0 && !is_until && this.code.is_one_statement() {
                    opening.add(std::mem::take(&mut this.code));
                }
                if !is_until {
                    this.code.end_statement();
                }
                this.statements(exit.staying, false)?;
                partings.push(exit.parting);
            }
            Ok(())
        })?;
        (0..=partings.len()).for_each(|_| self.control.close());
        self.code.add(opening);
        self.enclose("", inside, closing);
        for (index, parting) in partings.into_iter().rev().enumerate() {
            let parting = self.apart(|this| this.statements(parting, false))?;
            match (index, parting.is_empty()) {
                (0, _) => self.code.add(parting),
                (_, true) => self.code.add("THEN"),
                (_, false) => self.enclose("ELSE", parting, "THEN"),
            }
        }
        Ok(())
    }

    fn switch(&mut self, value: &Expr, arms: &[Arm], otherwise: &[Stmt], ends_word: bool) -> Lowered {
        let is_plain =
            |arm: &Arm| matches!(arm.values[..], [Values { last: None, .. }]) && self.control.is_closed(&arm.body);
        if arms.len() <= MOST_ARMS && arms.iter().all(is_plain) && self.control.is_closed(otherwise) {
            return self.case(value, arms, otherwise, ends_word);
        }
        let is_long = arms.len() > MOST_ARMS;
        let is_local = |value: &Expr| matches!(value.kind, ExprKind::Load(Place::Local(_)));
        let value = &if is_local(value) && !is_long { value.clone() } else { self.keep("value", value)? };
        if is_long {
            return self.arms_in_a_row(value, arms, otherwise, ends_word);
        }
        let mut elses = 0;
        for (index, Arm { values, body }) in arms.iter().enumerate() {
            self.code.end_statement();
            self.condition(&Arm::test(values, value))?;
            let inside = self.structure(body, |this| this.statements(body, ends_word))?;
            let is_last = index + 1 == arms.len() && otherwise.is_empty();
            self.enclose("IF", inside, if is_last { "THEN" } else { "ELSE" });
            if !is_last {
                self.control.open(&[]);
                elses += 1;
            }
        }
        let inside = self.apart(|this| this.statements(otherwise, ends_word))?;
        if !inside.is_empty() {
            self.code.add_indented(inside);
        }
        for _ in 0..elses {
            self.control.close();
            self.code.add("THEN");
        }
        Ok(())
    }

    /// What `CASE` leaves on the control-flow stack is the host's secret, so no jump may cross it.
    fn case(&mut self, value: &Expr, arms: &[Arm], otherwise: &[Stmt], ends_word: bool) -> Lowered {
        self.apply(&[value], "CASE")?;
        let inside = self.apart(|this| {
            for Arm { values, body } in arms {
                this.code.end_statement();
                this.value(&values[0].first)?;
                let arm = this.apart(|this| this.closed_statements(body, ends_word))?;
                this.enclose("OF", arm, "ENDOF");
            }
            if !otherwise.is_empty() {
                this.code.end_statement();
                this.code.add("DROP");
                this.closed_statements(otherwise, ends_word)?;
                this.code.add(0);
            }
            Ok(())
        })?;
        self.code.add_indented(inside);
        self.code.add("ENDCASE");
        Ok(())
    }

    /// An `IF ... THEN` for each arm. `value` does not change, so at most one of them runs.
    fn arms_in_a_row(&mut self, value: &Expr, arms: &[Arm], otherwise: &[Stmt], ends_word: bool) -> Lowered {
        let is_entered = |body: &[Stmt]| !Jumps::of(body).labels.is_empty() && !self.control.is_closed(body);
        if arms.iter().any(|arm| falls_through(&arm.body) && is_entered(&arm.body)) {
            return Err(SkipReason::Limit("the cases of a switch that is jumped into"));
        }
        let needs_flag = !otherwise.is_empty() && arms.iter().any(|arm| falls_through(&arm.body));
        let unmatched = needs_flag.then(|| self.locals.add_cell("unmatched"));
        let set_flag = |this: &mut Self, truth| {
            if let Some(flag) = unmatched {
                this.code.add(truth);
                this.locals.store(flag, &mut this.code);
            }
        };
        self.code.end_statement();
        set_flag(self, "TRUE");
        for Arm { values, body } in arms {
            self.code.end_statement();
            self.condition(&Arm::test(values, value))?;
            let inside = self.structure(body, |this| {
                set_flag(this, "FALSE");
                this.statements(body, false)
            })?;
            self.enclose("IF", inside, "THEN");
        }
        self.code.end_statement();
        let Some(flag) = unmatched else { return self.statements(otherwise, ends_word) };
        self.locals.load(flag, &mut self.code);
        let inside = self.structure(otherwise, |this| this.statements(otherwise, false))?;
        self.branch(inside, Code::default());
        Ok(())
    }

    /// Stores an integer in a new local, and gives the expression for that.
    fn keep(&mut self, name: &str, value: &Expr) -> Lowered<Expr> {
        let place = Place::Local(self.locals.add_cell(name));
        self.store(&place, value)?;
        Ok(Expr { ty: value.ty.clone(), kind: ExprKind::Load(place) })
    }
}
