//! Constants and enumerations.

use forthbind_importer::model::{
    BinaryOp, DeclarationKind, Enum, Enumerator, Expr, ExprKind, Item, ItemId, ItemKind, Name, Radix, Type, UnaryOp,
    Value, Written,
};

use super::{BARE, Lowerer};
use crate::text::shortened;
use crate::tree::phrases::bytes_in_dictionary;
use crate::tree::{Code, ConstantKind, Definition, Effect, Form, Group, Layout, Origin, Token};

/// A constant such as a size.
pub fn cell_constant(name: String, value: u64) -> Definition {
    Definition::new(name, Form::Constant(ConstantKind::Cell), Some(Effect::on_cells(&[], &["u"])), code![value])
}

/// What the header says that the value alone does not: its expression, and its comment.
fn remark(item: &Item, value: &Code) -> String {
    let after_name = item.declaration.strip_prefix("#define ").and_then(|rest| rest.split_once(' '));
    let body = after_name.map_or("", |(_, body)| body.trim());
    let bare = body.trim_start_matches(['(', '-']).trim_end_matches(')');
    let is_number = bare.starts_with(|c: char| c.is_ascii_digit()) && bare.bytes().all(|b| b.is_ascii_alphanumeric());
    let is_octal = bare.len() > 1 && bare.starts_with('0') && bare.as_bytes()[1].is_ascii_digit();
    let looks_the_same = |written: String| written.strip_suffix("e0").unwrap_or(&written) == body;
    if body.is_empty() || (is_number && !is_octal) || looks_the_same(value.flat()) {
        return item.comment.clone();
    }
    format!("{}  {}", shortened(body, 60), item.comment)
}

impl Lowerer<'_> {
    /// Defines constants that follow one another, from item `first` on.
    pub(super) fn constants(&mut self, first: ItemId, items: &[Item]) {
        let origins = || (first.0..).map(|index| Some(Origin::Item(ItemId(index))));
        let mut table = Vec::new();
        for (item, origin) in items.iter().zip(origins()) {
            let ItemKind::Constant(constant) = &item.kind else { continue };
            let name = self.stem(&item.name);
            let (kind, body) = match (&constant.value, &constant.ty) {
                (Value::Int(value, _), Type::Int { size: 16, .. }) => {
                    (ConstantKind::DoubleCell, code![Token::hex(*value as u64), Token::hex((value >> 64) as u64)])
                }
                (Value::Int(value, radix), _) => (ConstantKind::Cell, code![self.abilities.integer(*value, *radix)]),
                (Value::Float(value), _) => (ConstantKind::Float, self.abilities.float(*value)),
                (Value::String(bytes), _) => {
                    self.draft.add_group(Group::new(Layout::Table, std::mem::take(&mut table)));
                    let word = Definition { origin, ..self.string_word(name, bytes) };
                    self.draft
                        .add_group(Group { comment: item.comment.clone(), ..Group::new(Layout::Plain, vec![word]) });
                    continue;
                }
            };
            let (effect, remark) = (Effect::default().giving(&constant.ty), remark(item, &body));
            table.push(Definition {
                origin,
                remark,
                ..Definition::new(name, Form::Constant(kind), Some(effect), body)
            });
        }
        self.draft.add_group(Group::new(Layout::Table, table));
        for (item, origin) in items.iter().zip(origins()) {
            self.draft.origin = origin;
            self.marked_names(&item.name, &[BARE]);
        }
    }

    /// A word that gives the address of these bytes and a zero byte.
    pub(super) fn string_word(&self, name: &str, bytes: &[u8]) -> Definition {
        let effect = Effect::on_cells(&[], &["z-addr"]);
        match self.abilities.string(bytes) {
            Some(literal) => Definition::colon(name, effect, code![literal]),
            None => Definition::new(name, Form::Data, Some(effect), bytes_in_dictionary(bytes)),
        }
    }

    pub(super) fn enumeration(&mut self, name: &Name, enumeration: &Enum) {
        let define = |member: &Enumerator| {
            let (form, effect) = (Form::Member { value: member.value }, Effect::on_cells(&[], &["n"]));
            let word = Definition::new(self.stem(&member.name), form, Some(effect), self.member_value(member));
            Definition { remark: member.comment.clone(), ..word }
        };
        let members = enumeration.members.iter().map(define).collect();
        self.host.enumeration(&mut self.draft, name, enumeration, members);
        if self.abilities.marks_enumeration_names {
            self.marked_names(name, &[BARE]);
        }
        enumeration.members.iter().for_each(|member| self.marked_names(&member.name, &[BARE]));
        self.count(DeclarationKind::Enumerator, enumeration.members.len());
    }

    fn member_value(&self, member: &Enumerator) -> Code {
        let number = |radix| code![self.abilities.integer(member.value, radix)];
        match &member.written {
            Written::Implicit => Code::default(),
            Written::Number(radix) => number(*radix),
            Written::Expression(expr) => self.cell_expression(expr).unwrap_or_else(|| number(Radix::Decimal)),
        }
    }

    /// The header's expression for an enumerator.
    fn cell_expression(&self, expr: &Expr) -> Option<Code> {
        let operand = |operand| self.cell_expression(operand);
        Some(match &expr.kind {
            ExprKind::Int(value, radix) => code![self.abilities.integer(*value, *radix)],
            ExprKind::Constant { item, member, value } => code![self.constant_token(*item, *member, *value)],
            ExprKind::Unary(UnaryOp::Negate, inner) => code![operand(inner)?, "NEGATE"],
            ExprKind::Unary(UnaryOp::Invert, inner) => code![operand(inner)?, "INVERT"],
            ExprKind::Binary(op, left, right) => code![operand(left)?, operand(right)?, cell_word(*op)?],
            _ => return None,
        })
    }

    /// The name of a constant or an enumerator, or `value` itself if that word gives another.
    pub(super) fn constant_token(&self, id: ItemId, member: Option<usize>, value: i128) -> Token {
        let item = self.module.item(id);
        let (name, own_value) = match (&item.kind, member) {
            (ItemKind::Enum(owner), Some(index)) => (&owner.members[index].name, Some(owner.members[index].value)),
            (ItemKind::Constant(constant), _) => match (&constant.value, self.module.size_of(&constant.ty)) {
                (Value::Int(own_value, _), ..=8) => (&item.name, Some(*own_value)),
                _ => (&item.name, None),
            },
            _ => (&item.name, None),
        };
        if own_value.is_some_and(|own_value| own_value as u64 == value as u64) {
            Token::defined(self.stem(name))
        } else {
            self.abilities.integer(value, Radix::Decimal)
        }
    }
}

/// The word for an operator on whole cells that are not negative.
pub fn cell_word(op: BinaryOp) -> Option<&'static str> {
    Some(match op {
        BinaryOp::Add => "+",
        BinaryOp::Subtract => "-",
        BinaryOp::Multiply => "*",
        BinaryOp::Divide => "/",
        BinaryOp::Remainder => "MOD",
        BinaryOp::ShiftLeft => "LSHIFT",
        BinaryOp::ShiftRight => "RSHIFT",
        BinaryOp::BitAnd => "AND",
        BinaryOp::BitOr => "OR",
        BinaryOp::BitXor => "XOR",
        _ => return None,
    })
}
