//! Cuts a program down to some of its words, and those that they use.

use std::collections::{HashMap, HashSet};

use super::{Code, ConstantKind, Definition, Form, Group, Layout, Program};

impl Program {
    /// Keeps the definitions that are wanted, and all that they use. An enumeration is kept whole if its name is
    /// wanted. `number` gives the literal for a value.
    pub(crate) fn keep(
        &mut self,
        is_wanted: impl Fn(&Definition) -> bool,
        is_wanted_name: impl Fn(&str) -> bool,
        number: impl Fn(i128) -> Code,
    ) {
        let roots = self.groups().flat_map(|group| {
            let is_whole = matches!(&group.layout, Layout::Enumeration(Some(name)) if is_wanted_name(name));
            let is_wanted = &is_wanted;
            group.definitions.iter().filter(move |definition| is_whole || is_wanted(definition))
        });
        let kept = self.reached_from(roots.map(|definition| definition.name.as_str()).collect());
        for section in &mut self.sections {
            for paragraph in &mut section.paragraphs {
                paragraph.groups.iter_mut().for_each(|group| group.keep(&kept, &number));
                paragraph.groups.retain(|group| !group.definitions.is_empty());
            }
            section.paragraphs.retain(|paragraph| !paragraph.groups.is_empty());
        }
        self.sections.retain(|section| !section.paragraphs.is_empty());
    }

    /// These names, and those that their definitions use, at any depth.
    fn reached_from<'p>(&'p self, mut pending: Vec<&'p str>) -> HashSet<String> {
        // A deferred word has two definitions.
        let mut unreached: HashMap<&str, Vec<&Definition>> = HashMap::new();
        self.definitions().for_each(|definition| unreached.entry(&definition.name).or_default().push(definition));
        let mut reached = HashSet::new();
        while let Some(name) = pending.pop() {
            if let Some(definitions) = unreached.remove(name) {
                pending.extend(definitions.into_iter().flat_map(Definition::uses));
                reached.insert(name.to_owned());
            }
        }
        reached
    }
}

impl Group {
    /// What is left of an enumeration becomes constants, since a member may count on the one before it.
    fn keep(&mut self, kept: &HashSet<String>, number: impl Fn(i128) -> Code) {
        let count = self.definitions.len();
        self.definitions.retain(|definition| kept.contains(&definition.name));
        if matches!(self.layout, Layout::Enumeration(_)) && self.definitions.len() < count {
            self.layout = Layout::Table;
            for member in &mut self.definitions {
                if let (Form::Member { value }, true) = (member.form, member.body.is_empty()) {
                    member.body = number(value);
                }
                member.form = Form::Constant(ConstantKind::Cell);
            }
        }
    }
}
