//! Constants and enumerations.

use forthbind_importer::model::{
    BinaryOp, DeclarationKind, Enum, Enumerator, Expr, ExprKind, Item, ItemId, ItemKind, Name, Radix, Type, UnaryOp,
    Value, Written,
};

use crate::code::Code;
use crate::text::{LINE_WIDTH, column_width, one_line, shortened};
use crate::views::{Comment, Constants, ForthEnum, Row, StringData, VfxEnum};
use crate::writer::{BARE, Writer};
use crate::{Brackets, Dialect, literal};

/// Two columns and a comment, before they are lined up.
pub struct Entry {
    pub left: String,
    pub right: String,
    pub comment: String,
}

impl Entry {
    pub fn constant(value: impl ToString, name: &str) -> Self {
        Self { left: value.to_string(), right: format!("CONSTANT {name}"), comment: String::new() }
    }
}

/// Lines the entries up, as far as the width of a line allows.
pub fn table(entries: Vec<Entry>) -> Vec<Row> {
    let left = column_width(entries.iter().map(|entry| entry.left.as_str()), 48);
    let right = column_width(entries.iter().filter(|entry| !entry.comment.is_empty()).map(|e| e.right.as_str()), 56);
    let row = |entry: Entry| {
        let left = if left + entry.right.len() < LINE_WIDTH { left } else { 0 };
        let right = if entry.comment.is_empty() { 0 } else { right };
        let gap = if left == 0 && entry.left.is_empty() { "" } else { " " };
        Row { cells: format!("{:left$}{gap}{:right$}", entry.left, entry.right), comment: one_line(&entry.comment) }
    };
    entries.into_iter().map(row).collect()
}

/// What the header says that the value alone does not: its expression, and its comment.
fn remark(item: &Item, written: &str) -> String {
    let after_name = item.declaration.strip_prefix("#define ").and_then(|rest| rest.split_once(' '));
    let body = after_name.map_or("", |(_, body)| body.trim());
    let bare = body.trim_start_matches(['(', '-']).trim_end_matches(')');
    let is_number = bare.starts_with(|c: char| c.is_ascii_digit()) && bare.bytes().all(|b| b.is_ascii_alphanumeric());
    let is_octal = bare.len() > 1 && bare.starts_with('0') && bare.as_bytes()[1].is_ascii_digit();
    if body.is_empty() || (is_number && !is_octal) || written.strip_suffix("e0").unwrap_or(written) == body {
        return item.comment.clone();
    }
    format!("{}  {}", shortened(body, 60), item.comment)
}

impl<'a> Writer<'a> {
    pub fn constants(&mut self, group: &[Item]) {
        let mut entries = Vec::new();
        for item in group {
            let ItemKind::Constant(constant) = &item.kind else { continue };
            let name = self.dialect.stem(&item.name);
            let (left, word) = match (&constant.value, &constant.ty) {
                (Value::Int(value, _), Type::Int { size: 16, .. }) => {
                    (format!("{} {}", literal::hex(*value as u64), literal::hex((value >> 64) as u64)), "2CONSTANT")
                }
                (Value::Int(value, radix), _) => (literal::integer(*value, *radix, self.dialect), "CONSTANT"),
                (Value::Float(value), _) => (literal::float(*value, self.dialect), "FCONSTANT"),
                (Value::String(bytes), _) => {
                    self.constant_table(std::mem::take(&mut entries));
                    self.print(Comment::new(&[&item.comment]));
                    self.string_word(name, bytes);
                    continue;
                }
            };
            entries.push(Entry { comment: remark(item, &left), left, right: format!("{word} {name}") });
        }
        self.constant_table(entries);
        group.iter().for_each(|item| self.marked_names(&item.name, &[BARE]));
    }

    fn constant_table(&mut self, entries: Vec<Entry>) {
        for mut row in table(entries) {
            if self.dialect == Dialect::Vfx && row.cells.len() + row.comment.len() + 4 > LINE_WIDTH {
                self.print(Comment::new(&[&std::mem::take(&mut row.comment)]));
                row.cells.truncate(row.cells.trim_end().len());
            }
            self.print(Constants { rows: vec![row] });
        }
    }

    /// A literal for the C string, if this dialect has one. A wide string needs the alignment that `CREATE` gives.
    pub fn string_literal(&self, bytes: &[u8]) -> Option<String> {
        let longest = if self.dialect == Dialect::Vfx { 90 } else { 250 };
        Some(literal::c_string(bytes)).filter(|phrase| phrase.len() <= longest && !bytes.contains(&0))
    }

    pub fn string_word(&mut self, name: &str, bytes: &[u8]) {
        let mut code = Code::default();
        if let Some(phrase) = self.string_literal(bytes) {
            code.phrase(phrase);
            return self.define(name, "( -- z-addr )", &code);
        }
        literal::byte_phrases(bytes).into_iter().for_each(|phrase| code.phrase(phrase));
        self.support.note(&code);
        self.print(StringData { name: name.to_owned(), lines: code.lines() });
    }

    pub fn enumeration(&mut self, name: &Name, enumeration: &Enum) {
        if self.dialect == Dialect::Vfx {
            self.vfx_enumeration(name, enumeration);
        } else {
            let entry = |member: &Enumerator| Entry {
                left: self.member_value(member),
                right: member.name.forth.clone(),
                comment: member.comment.clone(),
            };
            let members = table(enumeration.members.iter().map(entry).collect());
            self.print(ForthEnum { name: &name.forth, members });
        }
        if self.dialect == Dialect::Forth {
            self.marked_names(name, &[BARE]);
        }
        enumeration.members.iter().for_each(|member| self.marked_names(&member.name, &[BARE]));
        self.count(DeclarationKind::Enumerator, enumeration.members.len());
    }

    fn member_value(&self, member: &Enumerator) -> String {
        let number = |radix| literal::integer(member.value, radix, self.dialect);
        match &member.written {
            Written::Implicit => String::new(),
            Written::Number(radix) => number(*radix),
            Written::Expression(expr) => self.cell_expression(expr).unwrap_or(number(Radix::Decimal)),
        }
    }

    /// The header's expression for an enumerator.
    fn cell_expression(&self, expr: &Expr) -> Option<String> {
        let operand = |operand| self.cell_expression(operand);
        Some(match &expr.kind {
            ExprKind::Int(value, radix) => literal::integer(*value, *radix, self.dialect),
            ExprKind::Constant { item, member, value } => self.constant_phrase(*item, *member, *value),
            ExprKind::Unary(UnaryOp::Negate, inner) => format!("{} NEGATE", operand(inner)?),
            ExprKind::Unary(UnaryOp::Invert, inner) => format!("{} INVERT", operand(inner)?),
            ExprKind::Binary(op, left, right) => format!("{} {} {}", operand(left)?, operand(right)?, cell_word(*op)?),
            _ => return None,
        })
    }

    /// The name of a constant or an enumerator, or `value` itself if that word gives another.
    pub fn constant_phrase(&self, id: ItemId, member: Option<usize>, value: i128) -> String {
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
            self.dialect.stem(name).to_owned()
        } else {
            literal::integer(value, Radix::Decimal, self.dialect)
        }
    }

    /// VFX's `ENUM` is known to take only what fits a positive `int`: other members become constants.
    fn vfx_enumeration(&mut self, name: &Name, enumeration: &Enum) {
        let fits = |member: &&Enumerator| (0..=i128::from(i32::MAX)).contains(&member.value);
        let (listed, apart): (Vec<_>, Vec<_>) = enumeration.members.iter().partition(fits);
        if !listed.is_empty() {
            let angle = self.options.brackets == Brackets::Angle;
            let name = (angle || enumeration.is_named).then(|| self.dialect.stem(name));
            let members = table(listed.into_iter().map(vfx_member).collect()).into_iter().map(vfx_row).collect();
            self.print(VfxEnum { name, angle, members });
        }
        let constant = |member: &Enumerator| Entry {
            comment: member.comment.clone(),
            ..Entry::constant(literal::integer(member.value, Radix::Hex, Dialect::Vfx), Dialect::Vfx.stem(&member.name))
        };
        self.constant_table(apart.into_iter().map(constant).collect());
    }
}

fn vfx_member(member: &Enumerator) -> Entry {
    let right = match member.written {
        Written::Number(Radix::Hex) => format!("= 0x{:X},", member.value),
        _ => format!("= {},", member.value),
    };
    // Whether VFX sees the end of an enumeration inside a comment is not documented.
    let comment = member.comment.replace("};", "} ;").replace(">;", "> ;");
    Entry { left: Dialect::Vfx.stem(&member.name).to_owned(), right, comment }
}

fn vfx_row(row: Row) -> Row {
    let comment = shortened(&row.comment, LINE_WIDTH.saturating_sub(row.cells.len() + 7));
    Row { cells: if comment.is_empty() { row.cells.trim_end().to_owned() } else { row.cells }, comment }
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
