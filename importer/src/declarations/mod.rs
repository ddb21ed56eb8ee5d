//! Makes a draft of each declaration.
//!
//! All are named first and defined afterwards, since a declaration may mention one that comes later.

mod attributes;
mod directives;
mod enums;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::catalog::{Catalog, Draft, Ordinary, RecordNotes};
use crate::clang::{CType, Cursor, CursorKind, TypeKind};
use crate::headers::comments::Comment;
use crate::headers::{HeaderTexts, storage_order};
use crate::limits::{DECLARATION_LENGTH, NESTED_FIELDS};
use crate::model::*;
use crate::parse::Refusals;
use crate::types::{TypeReader, params_of};
use crate::{lower, text};

const RETURN_TWICE: [&str; 4] = ["setjmp", "sigsetjmp", "vfork", "getcontext"];

type Outcome = Result<ItemKind, SkipReason>;

/// Which cursors declare the drafts.
pub struct Declared<'u> {
    /// For each draft.
    pub cursors: Vec<SmallVec<[Cursor<'u>; 1]>>,
    /// The drafts of structs, unions and enums, by the identity of their declarations.
    pub tags: FxHashMap<usize, ItemId>,
}

/// `narrow` may mark drafts as irrelevant, once all are named.
pub fn read_declarations<'u>(
    catalog: &mut Catalog,
    texts: &HeaderTexts<'u>,
    cursors: &[Cursor<'u>],
    refusals: &Refusals,
    narrow: impl FnOnce(&mut Catalog, &Declared<'u>),
) {
    let mut reader = Reader { types: TypeReader::new(catalog, Some(texts)), texts, refusals, declarations: Vec::new() };
    cursors.iter().for_each(|&cursor| reader.declare(cursor));
    let adopted: Vec<_> = cursors.iter().filter_map(|&cursor| reader.name_unnamed_record(cursor)).collect();
    let declared =
        Declared { cursors: std::mem::take(&mut reader.declarations), tags: reader.types.tag_drafts.clone() };
    narrow(reader.types.catalog, &declared);
    let declarations = declared.cursors;
    for (id, cursors) in reader.types.catalog.ids().zip(&declarations) {
        if !reader.types.catalog[id].is_irrelevant {
            reader.types.catalog[id].outcome = reader.define(id, cursors);
        }
    }
    directives::apply(reader.types.catalog, texts, cursors);
    for (id, c_type) in adopted {
        let catalog = &mut *reader.types.catalog;
        if let Ok(ItemKind::Record(record)) = catalog[id].outcome {
            catalog[id].declaration = c_type.clone();
            catalog.records[record.0].c_type = c_type;
        }
    }
    for (id, cursors) in reader.types.catalog.ids().zip(&declarations) {
        if let Ok(ItemKind::Routine(Routine { signature, code: Code::Tree(_), .. })) = &reader.types.catalog[id].outcome
            && reader.types.catalog[id].kind == DeclarationKind::InlineFunction
        {
            let (signature, definition) = (signature.clone(), cursors[0].definition().unwrap_or(cursors[0]));
            reader.types.catalog[id].outcome = lower::inline_function(&mut reader.types, id, definition, signature);
        }
    }
}

struct Reader<'a, 'u> {
    types: TypeReader<'a, 'u>,
    texts: &'a HeaderTexts<'u>,
    refusals: &'a Refusals,
    /// Each draft's declarations.
    declarations: Vec<SmallVec<[Cursor<'u>; 1]>>,
}

impl<'u> Reader<'_, 'u> {
    fn declare(&mut self, cursor: Cursor<'u>) {
        match cursor.kind() {
            CursorKind::StructDecl | CursorKind::UnionDecl => {
                if cursor.tag().is_some() {
                    self.declare_tag(cursor);
                }
                cursor.children().into_iter().for_each(|child| self.declare(child));
            }
            CursorKind::EnumDecl => self.declare_enum(cursor),
            CursorKind::TypedefDecl => self.declare_typedef(cursor),
            CursorKind::FunctionDecl => self.declare_ordinary(cursor, DeclarationKind::Function, Ordinary::Function),
            CursorKind::VarDecl => self.declare_ordinary(cursor, DeclarationKind::Variable, Ordinary::Variable),
            _ => {}
        }
    }

    fn new_draft(&mut self, name: String, kind: DeclarationKind) -> ItemId {
        self.declarations.push(SmallVec::new());
        self.types.catalog.add(Draft::new(name, kind, Err(SkipReason::Incomplete)))
    }

    fn note(&mut self, id: ItemId, cursor: Cursor<'u>) {
        self.declarations[id.0].push(cursor);
        self.types.catalog[id].places.extend(self.texts.place(cursor));
    }

    fn declare_ordinary(&mut self, cursor: Cursor<'u>, kind: DeclarationKind, entry: fn(ItemId) -> Ordinary) {
        let name = cursor.spelling();
        let id = match self.types.catalog.ordinary.get(&name) {
            Some(&(Ordinary::Function(id) | Ordinary::Variable(id) | Ordinary::Typedef(id))) => id,
            _ => self.new_draft(name.clone(), kind),
        };
        self.types.catalog.ordinary.insert(name, entry(id));
        self.note(id, cursor);
    }

    fn declare_tag(&mut self, cursor: Cursor<'u>) -> ItemId {
        let id = self.types.tag_drafts.get(&cursor.identity()).copied().unwrap_or_else(|| {
            let kind =
                if cursor.kind() == CursorKind::EnumDecl { DeclarationKind::Enum } else { DeclarationKind::Record };
            let tag = cursor.tag();
            let id = self.new_draft(tag.clone().unwrap_or_default(), kind);
            self.types.catalog.tags.extend(tag.clone().map(|tag| (tag, id)));
            self.types.catalog[id].tag = tag;
            self.types.tag_drafts.insert(cursor.identity(), id);
            id
        });
        self.note(id, cursor);
        id
    }

    fn declare_enum(&mut self, cursor: Cursor<'u>) {
        let id = self.declare_tag(cursor);
        let members = cursor.children().into_iter().filter(|child| child.kind() == CursorKind::EnumConstantDecl);
        let entries = members.enumerate().map(|(index, member)| (member.spelling(), Ordinary::Enumerator(id, index)));
        self.types.catalog.ordinary.extend(entries);
    }

    fn declare_typedef(&mut self, cursor: Cursor<'u>) {
        let (name, ty) = (cursor.spelling(), cursor.ty().canonical());
        let is_variant = || cursor.ty().align() != ty.align() || storage_order::attribute(cursor).is_some();
        let is_record = ty.kind() == TypeKind::Record && !is_variant();
        if is_record || ty.kind() == TypeKind::Enum {
            let known = self.types.tag_drafts.get(&ty.declaration().identity()).copied();
            let id = known.unwrap_or_else(|| self.declare_tag(ty.declaration()));
            let draft = &mut self.types.catalog[id];
            if !draft.typedefs.contains(&name) {
                draft.typedefs.push(name.clone());
            }
            draft.name = draft.type_names()[0].to_owned();
            if is_record {
                self.types.note_record_typedef(&name, cursor);
                self.types.catalog.ordinary.insert(name, Ordinary::Typedef(id));
                return self.note(id, cursor);
            }
        }
        self.declare_ordinary(cursor, DeclarationKind::Typedef, Ordinary::Typedef);
    }

    /// A record with no name takes that of the variable or pointer typedef that it is declared with.
    /// Returns its draft, and how C can write its type.
    fn name_unnamed_record(&mut self, owner: Cursor<'u>) -> Option<(ItemId, String)> {
        let (mut ty, mut object) = match owner.kind() {
            CursorKind::VarDecl => (owner.ty().plain(), owner.spelling()),
            CursorKind::TypedefDecl => (owner.underlying_type().plain(), format!("*({} *)0", owner.spelling())),
            _ => return None,
        };
        while matches!(ty.kind(), TypeKind::Pointer | TypeKind::ConstantArray | TypeKind::IncompleteArray) {
            (ty, object) = (ty.referent()?.plain(), format!("*{object}"));
        }
        let record = Some(ty.declaration()).filter(|_| ty.kind() == TypeKind::Record)?;
        let is_unnamed =
            record.ty().spelling().contains('(') && !self.types.tag_drafts.contains_key(&record.identity());
        if !is_unnamed || self.types.catalog.tags.contains_key(&owner.spelling()) {
            return None;
        }
        let id = self.declare_tag(record);
        let draft = &mut self.types.catalog[id];
        (draft.name, draft.tag) = (owner.spelling(), Some(owner.spelling()));
        Some((id, format!("__typeof__({object})")))
    }

    fn define(&mut self, id: ItemId, cursors: &[Cursor<'u>]) -> Outcome {
        let (first, last) = (cursors[0], cursors[cursors.len() - 1]);
        let draft = &mut self.types.catalog[id];
        let definition = first.definition().filter(|_| cursors.len() > 1);
        let described = definition.into_iter().chain(cursors.iter().copied());
        let mut docs = described.map(|cursor| self.texts.doc(cursor, &draft.name));
        let mut doc = docs.next().unwrap_or_default();
        if doc.summary.is_empty()
            && let Some(other) = docs.find(|doc| !doc.summary.is_empty())
        {
            (doc.summary, doc.whole) = (other.summary, other.whole);
        }
        draft.comment = std::mem::take(&mut doc.summary);
        draft.whole_comment = std::mem::take(&mut doc.whole);
        if matches!(draft.kind, DeclarationKind::Record | DeclarationKind::Enum) {
            return self.define_tag(id, first, &doc);
        }
        let declaration = text::one_line(&last.declaration(), DECLARATION_LENGTH);
        draft.declaration = declaration.strip_prefix("extern ").unwrap_or(&declaration).into();
        draft.attributes = attributes::read(&draft.name, cursors).shared();
        if let Some(refusal) = self.refusals.get(&first.identity()).filter(|it| !it.is_in_body) {
            return Err(SkipReason::RefusedByClang(refusal.message.clone()));
        }
        match first.kind() {
            CursorKind::TypedefDecl => self.define_typedef(id, first),
            CursorKind::VarDecl => self.define_variable(id, last),
            _ if cursors.iter().any(|it| it.identity() != first.identity()) => Err(SkipReason::Overloaded),
            _ => self.define_function(id, last),
        }
    }

    fn define_tag(&mut self, id: ItemId, declaration: Cursor<'u>, doc: &Comment) -> Outcome {
        let keyword = match declaration.kind() {
            CursorKind::EnumDecl => "enum",
            CursorKind::UnionDecl => "union",
            _ => "struct",
        };
        let draft = &mut self.types.catalog[id];
        draft.declaration = match &draft.tag {
            Some(tag) => format!("{keyword} {tag}"),
            None if draft.name.is_empty() => keyword.into(),
            None => format!("typedef {keyword} {{...}} {}", draft.name),
        };
        let definition = declaration.definition().ok_or(SkipReason::Incomplete)?;
        draft.places.insert_many(0, self.texts.place(definition));
        if let Some(dispute) = (keyword == "enum").then(|| self.types.dispute_under(definition)).flatten() {
            return Err(SkipReason::DisputedLayout(dispute));
        }
        if keyword == "enum" {
            return Ok(ItemKind::Enum(self.types.read_enum(id, definition, doc)));
        }
        let record = self.types.record(definition);
        if self.types.catalog.record_notes[record.0].nested_fields > NESTED_FIELDS {
            return Err(SkipReason::Limit("the fields in a record"));
        }
        if let Some(dispute) = self.types.dispute_over(definition.ty()) {
            return Err(SkipReason::DisputedLayout(dispute));
        }
        Ok(self.adopt(id, record))
    }

    fn adopt(&mut self, id: ItemId, record: RecordId) -> ItemKind {
        let catalog = &mut *self.types.catalog;
        catalog.record_notes[record.0].draft = Some(id);
        catalog[id].needs = catalog.record_notes[record.0].needs.clone();
        catalog[id].kind = DeclarationKind::Record;
        ItemKind::Record(record)
    }

    fn add_needs(&mut self, id: ItemId, ty: CType<'u>) {
        let mut needs = std::mem::take(&mut self.types.catalog[id].needs);
        self.types.add_needs(ty, &mut needs);
        self.types.catalog[id].needs = needs;
    }

    fn define_typedef(&mut self, id: ItemId, cursor: Cursor<'u>) -> Outcome {
        let (declared, resolved) = (cursor.ty(), cursor.ty().resolved());
        if let Some(dispute) = self.types.dispute_over(declared).or_else(|| self.types.dispute_under(cursor)) {
            return Err(SkipReason::DisputedLayout(dispute));
        }
        self.add_needs(id, resolved);
        let record = match self.types.object_type(declared) {
            ty if ty == Type::FunctionPointer || declared.is_function() => return self.define_callback(id, cursor),
            ty if ty.is_scalar() => return Ok(ItemKind::Typedef { ty, order: self.order_of(declared) }),
            Type::Record(_) => self.types.record_variant(cursor),
            // An array or a vector has a size, as a record has, but no fields.
            _ => {
                let (Some(size), Some(align)) = (declared.size(), declared.align()) else {
                    return Err(SkipReason::Incomplete);
                };
                let needs = std::mem::take(&mut self.types.catalog[id].needs);
                let record = Record { c_type: cursor.spelling(), size, align, ..Record::default() };
                self.types.catalog.add_record(record, RecordNotes { needs, ..RecordNotes::default() })
            }
        };
        self.types.catalog[id].typedefs.push(cursor.spelling());
        Ok(self.adopt(id, record))
    }

    fn define_callback(&mut self, id: ItemId, typedef: Cursor<'u>) -> Outcome {
        self.types.catalog[id].kind = DeclarationKind::Callback;
        let function = typedef.ty().referent().ok_or(SkipReason::Incomplete)?.resolved();
        self.add_needs(id, function);
        let params = params_of(typedef);
        let signature = self.types.signature(function, &params)?;
        self.note_pointers(id, function, &params, true);
        Ok(ItemKind::FunctionType(FunctionType::new(signature, true)))
    }

    /// Notes the function pointers with no typedef that a function takes and gives.
    fn note_pointers(&mut self, id: ItemId, function: CType<'u>, declared: &[Cursor<'u>], caller: bool) {
        let types = function.params();
        for (index, &ty) in types.iter().enumerate() {
            let declaration = declared.get(index).copied().filter(|_| declared.len() == types.len());
            if let Some(signature) = self.types.unnamed_pointer(ty, declaration) {
                let name = declaration.map(Cursor::spelling).filter(|name| !name.is_empty());
                let name = name.unwrap_or_else(|| (index + 1).to_string());
                self.types.catalog[id].pointers.push((name, FunctionType::new(signature, caller)));
            }
        }
        if let Some(signature) = self.types.unnamed_pointer(function.result(), None) {
            let pointers = &mut self.types.catalog[id].pointers;
            pointers.push(("result".into(), FunctionType { signature, maker: false, caller: true }));
        }
    }

    fn order_of(&self, ty: CType<'u>) -> ByteOrder {
        storage_order::of_type(ty).unwrap_or(self.types.catalog.target.order)
    }

    fn define_variable(&mut self, id: ItemId, cursor: Cursor<'u>) -> Outcome {
        let declared = cursor.ty();
        self.add_needs(id, declared);
        if !cursor.has_external_linkage() {
            let kind = lower::static_item(&mut self.types, cursor)?;
            let draft = &mut self.types.catalog[id];
            draft.kind = DeclarationKind::Constant;
            if !declared.is_const() && lower::is_table_of_constants(declared) {
                draft.assumed.push("only Forth writes to it, if anything does: C code has a copy of its own".into());
            }
            return Ok(self.with_alignment(id, cursor, kind));
        }
        if let Some(signature) = self.types.unnamed_pointer(declared, Some(cursor)) {
            self.types.catalog[id].pointers.push((String::new(), FunctionType::new(signature, true)));
        }
        let ty = match self.types.object_type(declared) {
            Type::Void => Type::Opaque { size: 0 },
            ty => ty,
        };
        let (order, is_const) = (self.order_of(declared), declared.is_const());
        let symbol = symbol_of(cursor, &self.types.catalog[id].attributes)?;
        // A library that has the object too may know it by its address, so its copy is the one to use.
        if cursor.definition().is_some()
            && self.types.catalog.needs_own_copy_of(&symbol)
            && let Some(data) = lower::defined_object(&mut self.types, cursor)
        {
            return Ok(self.with_alignment(id, cursor, ItemKind::Data(data)));
        }
        let (is_volatile, pointee) = (declared.is_volatile(), self.types.pointee(declared, &ty));
        Ok(ItemKind::Variable(Variable { symbol, ty, order, is_const, is_volatile, pointee }))
    }

    /// Notes data whose alignment is still to be asked for.
    fn with_alignment(&mut self, id: ItemId, variable: Cursor<'u>, kind: ItemKind) -> ItemKind {
        if matches!(kind, ItemKind::Data(_)) && variable.is_aligned() {
            self.types.catalog.aligned_data.push(id);
        }
        kind
    }

    fn define_function(&mut self, id: ItemId, cursor: Cursor<'u>) -> Outcome {
        let (definition, is_external) = (cursor.definition(), cursor.has_external_linkage());
        let draft = &mut self.types.catalog[id];
        if definition.is_some() {
            draft.kind = DeclarationKind::InlineFunction;
        }
        if RETURN_TWICE.contains(&draft.name.trim_start_matches('_')) || draft.attributes.returns_twice {
            return Err(SkipReason::ReturnsTwice);
        }
        let (function, params) = (cursor.ty().resolved(), definition.unwrap_or(cursor).arguments());
        let signature = self.types.shim_signature(function, &params)?;
        self.add_needs(id, function);
        self.note_pointers(id, function, &params, false);
        let shimmed = |signature, reason| {
            let (form, code) = (RoutineForm::InlineFunction, Code::Shim(reason));
            Ok(ItemKind::Routine(Routine { form, signature, needs_rest: false, code }))
        };
        let symbol = symbol_of(cursor, &self.types.catalog[id].attributes);
        if signature.convention == Convention::Other {
            if is_external || definition.is_some() {
                shimmed(signature, SkipReason::CallingConvention)
            } else {
                Err(SkipReason::CallingConvention)
            }
        } else if signature.opaque_type().is_some() && (is_external || definition.is_some()) {
            Ok(lower::for_shim_only(RoutineForm::InlineFunction, signature))
        } else if definition.is_some() && !(signature.variadic && is_external) {
            if is_external {
                self.types.catalog[id].attributes_mut().out_of_line = symbol.ok();
            }
            if let Some(refusal) = self.refusals.get(&cursor.identity()) {
                self.warn_of_body(id, &refusal.message);
                return shimmed(
                    signature,
                    SkipReason::NeedsShim(format!("a body that clang cannot read ({})", refusal.message)),
                );
            }
            let code = Code::Tree(Body::default());
            Ok(ItemKind::Routine(Routine { form: RoutineForm::InlineFunction, signature, needs_rest: false, code }))
        } else if is_external {
            self.types.catalog[id].kind = DeclarationKind::Function;
            Ok(ItemKind::Function(Function { symbol: symbol?, signature }))
        } else {
            Err(SkipReason::NoSymbol("it is static, and has no body"))
        }
    }

    /// The error may as well be a slip that gcc would refuse too, so its author should hear of it.
    fn warn_of_body(&mut self, id: ItemId, message: &str) {
        let catalog = &mut *self.types.catalog;
        if catalog.is_in_scope(id) {
            let (Position { file, line }, name) = (catalog.position(id), &catalog[id].name);
            catalog.warnings.push(format!("{file}:{line}: clang cannot read the body of {name}: {message}"));
        }
    }
}

fn symbol_of(declaration: Cursor, attributes: &Attributes) -> Result<String, SkipReason> {
    let own = || if attributes.is_overloadable { declaration.mangled_name() } else { declaration.spelling() };
    let symbol = declaration.attribute_text(CursorKind::AsmLabelAttr).unwrap_or_else(own);
    let is_plain =
        !symbol.is_empty() && symbol.chars().all(|c| matches!(c, '_' | '.' | '$' | '@') || c.is_alphanumeric());
    if is_plain { Ok(symbol) } else { Err(SkipReason::NoSymbol("its asm label is not a plain name")) }
}
