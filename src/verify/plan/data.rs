//! Checks of the objects that the bindings hold themselves.

use forthbind_importer::model::{Data, ExprKind, Item};

use super::values::give;
use super::{BARE, Plan, macros_of};
use crate::verify::check::{Check, Kind, Macros, Premise, Shows, Statement};
use crate::verify::padding::Mask;
use crate::verify::trial::{Cell, Input, Outcome, Stacks};

/// Each takes a cell of the results.
const MOST_STRINGS: usize = 16;

impl Plan<'_> {
    /// Compares the alignment and the bytes. An address differs between processes, so of those only the first letters
    /// of some strings are compared.
    pub fn data(&mut self, item: &Item, data: &Data) {
        let (name, size) = (&item.name.c, data.bytes.len());
        // C has no name for it, so it is tried with the words that use it.
        if name.contains('-') {
            self.unplanned.remove(item.name.forth.as_str());
            self.unplanned.remove(format!("{}@", item.name.forth).as_str());
            return;
        }
        let mut forth = format!("{{}} {size} verify:text {{}} {} AND", data.align - 1);
        let mut c = format!("char fb__t[sizeof {name} + 1] = {{0}}; fb__copy(fb__t, &{name}, sizeof {name}); ");
        c += &format!("fb__give_text(fb__t, {size}); fb__give(0);");
        let (mut cells, mut masks) = (vec![Cell::Number(0)], Vec::new());
        for (offset, address) in data.addresses() {
            masks.push(Mask { start: offset as usize, bits: vec![0; self.module.size_of(&address.ty) as usize] });
            if let (ExprKind::String(text), true) = (&address.kind, cells.len() <= MOST_STRINGS) {
                forth += &format!(" {{}} {offset} + @ C@");
                c += &format!("{{ unsigned char *fb__s; fb__copy(&fb__s, fb__t + {offset}, 8); fb__give(*fb__s); }}");
                cells.push(Cell::Number(text.first().map_or(0, |&letter| letter.into())));
            }
        }
        let alignment = Premise {
            fact: Statement::fact(format!("{} % __alignof__({name})", data.align), macros_of(item)),
            value: 0,
            is_needed: false,
            otherwise: "{} aligns it more strictly".into(),
        };
        let memory = [&data.bytes[..], &[0]].concat();
        let check = Check {
            inputs: [Input { memory: vec![0; memory.len()].into(), ..Input::default() }].into(),
            shows: Shows::Text,
            masks,
            clang: Some(Outcome { memory: memory.into(), ..Outcome::of_stacks(Stacks { cells, ..Stacks::default() }) }),
            macro_name: Some(name.clone()),
            premises: item.usage.is_none().then_some(alignment).into_iter().collect(),
            ..Check::new(Kind::Constant, &forth, Statement::action(format!("{{ {c} }}"), macros_of(item)).on_code())
        };
        self.add(&item.name, BARE, Some(check));
        if data.ty.is_scalar() && data.addresses().next().is_none() {
            let fetch = Statement::action(give(&data.ty, name), macros_of(item)).on_code();
            self.add(&item.name, ("", "@"), Some(Check::new(Kind::Fetch, "{}", fetch)));
        } else if data.ty.is_pointer() {
            // The address is the bindings' own, so it is held against what the object has.
            let zero = Statement::fact("0".into(), Macros::All);
            self.add(&item.name, ("", "@"), Some(Check::new(Kind::Fetch, "{} {stem} @ -", zero)));
        }
    }
}
