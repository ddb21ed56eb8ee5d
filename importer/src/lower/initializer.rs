//! Initializers, which become plain stores.
//!
//! libclang shows a braced list as it was written, so designators and left-out braces are followed here.

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{LastingLiterals, Lowered, Lowerer, NO_NUMBER, UNSHOWN, bare, last_operand, needs_shim, or_shim};
use crate::clang::{CType, Cursor, CursorKind, Infix, Prefix, TypeKind};
use crate::model::*;

/// A part of the local that is being initialized.
#[derive(Clone, Copy)]
struct Part<'u> {
    local: LocalId,
    ty: CType<'u>,
    bit_offset: u64,
    width: Option<u32>,
}

impl Part<'_> {
    fn bits(&self) -> Range<u64> {
        self.bit_offset..self.bit_offset + self.width.map_or(8 * self.ty.size().unwrap_or(0), u64::from)
    }
}

/// The statements that give one part its value.
struct Write {
    bits: Range<u64>,
    is_text: bool,
    statements: Vec<Stmt>,
}

/// The writes of an initializer so far. As in gcc, one that a later entry overrides is dropped, with its side effects.
#[derive(Default)]
struct Writes {
    list: Vec<Write>,
    /// None of them reaches past this bit.
    end: u64,
    /// The member that each union holds, by the union's offset and type.
    members: FxHashMap<(u64, usize), usize>,
}

impl Writes {
    fn add(&mut self, write: Write) {
        self.end = self.end.max(write.bits.end);
        self.list.push(write);
    }

    /// Drops those that touch these bits. A string outlives a change to one of its characters.
    fn forget(&mut self, bits: Range<u64>, is_scalar: bool) {
        if bits.start < self.end {
            let is_apart = |write: &Write| write.bits.end <= bits.start || bits.end <= write.bits.start;
            self.list.retain(|write| is_apart(write) || (write.is_text && is_scalar));
        }
    }

    fn choose_member(&mut self, union: Part, index: usize) {
        if self.members.insert((union.bit_offset, union.ty.identity()), index) != Some(index) {
            self.forget(union.bits(), false);
        }
    }
}

/// An entry of a braced list.
struct Entry<'u> {
    designators: VecDeque<Cursor<'u>>,
    value: Cursor<'u>,
    /// How many of its designators have been followed.
    level: usize,
    /// Whether its text shows that two numbers in a row are `[1][3]`. To libclang, `[1 ... 3]` looks the same.
    has_only_subscripts: bool,
}

type Entries<'u> = VecDeque<Entry<'u>>;

impl<'u> Lowerer<'_, '_, 'u> {
    pub(super) fn initialize(
        &mut self,
        local: LocalId,
        ty: CType<'u>,
        value: Cursor<'u>,
        out: &mut Vec<Stmt>,
    ) -> Lowered<()> {
        if let Some(size) = self.locals[local.0].buffer
            && (value.kind() == CursorKind::InitListExpr || ty.is_array())
        {
            out.push(Stmt::Expr(Expr::void(ExprKind::Clear { address: Expr::local_address(local).into(), size })));
        }
        let mut writes = Writes::default();
        self.fill(Part { local, ty, bit_offset: 0, width: None }, value, &mut writes)?;
        out.extend(writes.list.into_iter().flat_map(|write| write.statements));
        Ok(())
    }

    /// Gives a whole part its value, or its braced list.
    fn fill(&mut self, part: Part<'u>, value: Cursor<'u>, out: &mut Writes) -> Lowered<()> {
        let ty = self.types.object_type(part.ty);
        let is_empty_list = || value.kind() == CursorKind::InitListExpr && value.children().is_empty();
        if part.ty.canonical().kind() == TypeKind::IncompleteArray && !is_empty_list() {
            return needs_shim("an initializer of a flexible array");
        }
        // In static data gcc takes a compound literal for its list, so a later entry may change a part of it.
        let is_list = self.lasting_literals == LastingLiterals::All && matches!(ty, Type::Record(_));
        if is_list && bare(value).kind() == CursorKind::CompoundLiteralExpr {
            return self.fill(part, last_operand(bare(value))?, out);
        }
        out.forget(part.bits(), ty.is_scalar());
        if value.kind() == CursorKind::InitListExpr {
            let mut entries = value.children().into_iter().map(entry).collect::<Entries>();
            return match entries.front() {
                _ if matches!(ty, Type::Opaque { .. } | Type::Complex(_)) => needs_shim(NO_NUMBER),
                Some(first) if ty.is_scalar() || is_string_for(part, first.value) => self.fill(part, first.value, out),
                None if ty.is_scalar() => self.store_part(part, ty.clone(), Expr::zero(ty), out),
                _ => self.nested(|this| this.fill_members(part, &mut entries, 0, out)),
            };
        }
        let value = self.value(value)?;
        let ty = match (&value.kind, ty) {
            (ExprKind::String(bytes), ty @ Type::Array { .. }) => {
                Type::Array { element: Type::Bool.into(), length: self.catalog().size_of(&ty).min(bytes.len() as u64) }
            }
            (_, ty) => ty,
        };
        self.store_part(part, ty, value, out)
    }

    fn store_part(&mut self, part: Part<'u>, ty: Type, value: Expr, out: &mut Writes) -> Lowered<()> {
        let is_text = matches!(ty, Type::Array { .. });
        let object = if self.locals[part.local.0].ty == ty {
            self.local(part.local)
        } else {
            let bits = part.width.map(|width| Bits { offset: part.bit_offset, width });
            let field = self.field_at(part, &ty, bits);
            self.part(Expr::local_address(part.local), ty, part.bit_offset / 8, bits, field)
        };
        out.add(Write { bits: part.bits(), is_text, statements: self.store(object, value)?.into_statements() });
        Ok(())
    }

    /// The local's own field that a part is, if any, so that the code can use its words.
    fn field_at(&self, part: Part<'u>, ty: &Type, bits: Option<Bits>) -> Option<FieldRef> {
        let Type::Record(record) = self.locals[part.local.0].ty else { return None };
        let is_same = |field: &Field| field.offset == part.bit_offset / 8 && field.bits == bits && field.ty == *ty;
        self.catalog().records[record.0].fields.iter().position(is_same).map(|index| FieldRef { record, index })
    }

    /// Takes entries for the members of an array or record. `level` is 0 if the list has its own braces.
    fn fill_members(
        &mut self,
        whole: Part<'u>,
        entries: &mut Entries<'u>,
        level: usize,
        out: &mut Writes,
    ) -> Lowered<()> {
        let fields = self.initialized_fields(whole)?;
        let is_union = whole.ty.canonical().declaration().kind() == CursorKind::UnionDecl;
        let mut index = 0;
        while let Some(entry) = entries.front_mut().filter(|it| it.designators.is_empty() || it.level == level) {
            if let Some(designator) = entry.designators.pop_front() {
                index = self.designated(designator, &fields)?;
                entry.level += 1;
                let next = entry.designators.front().filter(|next| designator.is_expression() && next.is_expression());
                if next.is_some() && !entry.has_only_subscripts {
                    index = self.fill_range(whole, index, entry, out)? + 1;
                    entries.pop_front();
                    continue;
                }
            }
            let Some(member) = member(whole, &fields, index) else { break };
            let is_whole_value = entry.designators.is_empty() && self.fills_alone(member, entry.value);
            if is_union {
                out.choose_member(whole, index);
            }
            if is_whole_value {
                let value = entry.value;
                entries.pop_front();
                self.fill(member, value, out)?;
            } else if member.ty.size().unwrap_or(0) == 0 {
                return needs_shim("an initializer of an empty member");
            } else {
                self.nested(|this| this.fill_members(member, entries, level + 1, out))?;
            }
            index = if is_union { fields.len() } else { index + 1 };
        }
        let is_left_over = level == 0 && entries.iter().any(|entry| !entry.designators.is_empty());
        if is_left_over { needs_shim(UNSHOWN) } else { Ok(()) }
    }

    /// `[first ... last] = value`, of which `first` has been followed. Returns `last`.
    fn fill_range(&mut self, array: Part<'u>, first: usize, entry: &Entry<'u>, out: &mut Writes) -> Lowered<usize> {
        const RANGE: &str = "an initializer with such a range";
        let element = or_shim(member(array, &[], first), UNSHOWN)?;
        let has_no_effects = |part: &Cursor| {
            !matches!(part.kind(), CursorKind::CallExpr | CursorKind::StmtExpr)
                && !matches!(part.infix(), Some(Infix::Assign | Infix::Update(_)))
                && !matches!(part.prefix(), Some(Prefix::Step { .. }))
                && !part.ty().is_volatile()
        };
        // C works the value out once.
        let can_repeat = has_no_effects(&entry.value) && entry.value.descendants().iter().all(has_no_effects);
        let is_plain = entry.designators.len() == 1 && !element.ty.is_array() && self.fills_alone(element, entry.value);
        if !can_repeat || !is_plain {
            return needs_shim(RANGE);
        }
        let last = self.designated(entry.designators[0], &[])?;
        for index in first..=last {
            self.fill(or_shim(member(array, &[], index), UNSHOWN)?, entry.value, out)?;
        }
        Ok(last)
    }

    /// A record's fields, less the unnamed bit-fields, which take no value.
    fn initialized_fields(&mut self, whole: Part<'u>) -> Lowered<Vec<Cursor<'u>>> {
        let Type::Record(id) = self.types.object_type(whole.ty) else { return Ok(Vec::new()) };
        if self.catalog().records[id.0].fields.iter().any(|field| field.c_order != self.catalog().target.order) {
            return needs_shim("a field in reverse storage order");
        }
        let mut fields = whole.ty.fields();
        fields.retain(|field| field.bit_width().is_none() || crate::text::is_identifier(&field.spelling()));
        Ok(fields)
    }

    fn designated(&mut self, designator: Cursor<'u>, fields: &[Cursor<'u>]) -> Lowered<usize> {
        let index = match designator.referenced().filter(|_| designator.kind() == CursorKind::MemberRef) {
            Some(field) => fields.iter().position(|known| known.identity() == field.identity()),
            None => self.evaluated(designator).and_then(|it| it.known_int()).map(|(index, _)| index as usize),
        };
        or_shim(index, UNSHOWN)
    }

    fn fills_alone(&mut self, member: Part<'u>, value: Cursor<'u>) -> bool {
        let ty = self.types.object_type(member.ty);
        value.kind() == CursorKind::InitListExpr
            || !matches!(ty, Type::Record(_) | Type::Array { .. })
            || is_string_for(member, value)
            || self.types.value_type(value.ty()) == ty
    }
}

fn entry(cursor: Cursor) -> Entry {
    let is_designated = cursor.kind() == CursorKind::UnexposedExpr && cursor.ty().kind() == TypeKind::Void;
    let mut designators: VecDeque<_> = if is_designated { cursor.children().into() } else { VecDeque::new() };
    let value = designators.pop_back().unwrap_or(cursor);
    let pairs = designators.iter().zip(designators.iter().skip(1));
    let pairs = pairs.filter(|(first, second)| first.is_expression() && second.is_expression()).count();
    let has_only_subscripts = pairs == 0 || subscript_pairs(&cursor.tokens()) == Some(pairs);
    Entry { designators, value, level: 0, has_only_subscripts }
}

/// How often `][` stands between the designators that an entry's text starts with. None if it starts with none.
fn subscript_pairs(tokens: &[Rc<str>]) -> Option<usize> {
    let tokens: Vec<&str> = tokens.iter().map(|token| &**token).collect();
    let designators = &tokens[..tokens.iter().position(|&token| token == "=")?];
    let is_plain = ["[", "."].contains(designators.first()?) && !designators.contains(&"...");
    is_plain.then(|| designators.windows(2).filter(|&pair| pair == ["]", "["]).count())
}

fn member<'u>(whole: Part<'u>, fields: &[Cursor<'u>], index: usize) -> Option<Part<'u>> {
    let array = whole.ty.canonical();
    let (ty, bit_offset, width) = match array.array_length() {
        Some(length) if (index as u64) < length => (array.element(), 8 * index as u64 * array.element().size()?, None),
        _ => fields.get(index).map(|field| (field.ty(), field.bit_offset(), field.bit_width()))?,
    };
    Some(Part { local: whole.local, ty, bit_offset: whole.bit_offset + bit_offset, width })
}

fn is_string_for(part: Part, value: Cursor) -> bool {
    let is_character = |ty: CType| matches!(ty.canonical().kind(), TypeKind::Unsigned | TypeKind::Signed);
    bare(value).kind() == CursorKind::StringLiteral && part.ty.is_array() && is_character(part.ty.canonical().element())
}
