//! VFX's `ENUM`, which reads C's notation. It is known to take only what fits a positive `int`.

use askama::Template;
use forthbind_importer::model::{Enum, Radix, Written};

use super::{ABILITIES, Brackets};
use crate::hosts::shared;
use crate::print::table::{self, Entry, Row};
use crate::text::{LINE_WIDTH, fill, shortened};
use crate::tree::{Base, ConstantKind, Definition, Draft, Form, Group, Layout, Token};

#[derive(Template)]
#[template(path = "vfx/enum.fth", escape = "none")]
struct VfxEnum<'a> {
    name: Option<&'a str>,
    angle: bool,
    members: Vec<Row<'a>>,
}

/// Gives each member its value as a number. Those that `ENUM` cannot take become constants.
pub fn define(draft: &mut Draft, name: Option<&str>, enumeration: &Enum, members: Vec<Definition>) {
    let (mut listed, mut apart) = (Vec::new(), Vec::new());
    for (member, enumerator) in members.into_iter().zip(&enumeration.members) {
        let number = |radix| code![ABILITIES.integer(enumerator.value, radix)];
        if (0..=i128::from(i32::MAX)).contains(&enumerator.value) {
            let is_hex = enumerator.written == Written::Number(Radix::Hex);
            listed.push(Definition { body: number(if is_hex { Radix::Hex } else { Radix::Decimal }), ..member });
        } else {
            apart.push(Definition { form: Form::Constant(ConstantKind::Cell), body: number(Radix::Hex), ..member });
        }
    }
    draft.add_group(match name {
        Some(name) if !listed.is_empty() => shared::named_enumeration(name, listed),
        _ => Group::new(Layout::Enumeration(None), listed),
    });
    draft.add_group(Group::new(Layout::Table, apart));
}

pub fn print(name: Option<&str>, brackets: Brackets, members: &[&Definition], out: &mut String) {
    // Whether VFX sees the end of an enumeration inside a comment is not documented.
    let remarks: Vec<String> = members.iter().map(|it| it.remark.replace("};", "} ;").replace(">;", "> ;")).collect();
    let entries = members.iter().zip(&remarks).map(|(it, remark)| Entry::new(it.name.clone(), value(it), remark));
    let members = table::rows(entries.collect()).map(fitted).collect();
    fill(out, VfxEnum { name, angle: brackets == Brackets::Angle, members });
}

fn value(member: &Definition) -> String {
    match member.body.tokens().next() {
        Some(Token::Integer(value, Base::Hex)) => format!("= 0x{value:X},"),
        _ => format!("= {},", member.body.flat()),
    }
}

/// The row with its comment cut to the line.
fn fitted(row: Row) -> Row {
    let comment = shortened(&row.comment, LINE_WIDTH.saturating_sub(row.cells.len() + 7));
    Row { cells: if comment.is_empty() { row.cells.trim_end().to_owned() } else { row.cells }, comment: comment.into() }
}
