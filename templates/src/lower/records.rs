//! Records, typedefs and variables: sizes, addresses and accessors.

use forthbind_importer::model::{ByteOrder, DeclarationKind, Field, Item, Name, RecordId, Type, Variable};

use super::constants::cell_constant;
use super::{Affixes, BARE, Lowered, Lowerer};
use crate::text::one_line;
use crate::tree::phrases::offset;
use crate::tree::{Code, Definition, Effect, Group, Layout, Origin, Token};

const SIZE: Affixes = ("/", "");
const ALIGNMENT: Affixes = ("/", "-align");
const FETCH: Affixes = ("", "@");
const STORE: Affixes = ("", "!");

/// The type of the address that an accessor takes. A variable's words take none.
const ADDRESS: Type = Type::Pointer;
const NO_ADDRESS: Type = Type::Void;

fn fetch_word(stem: &str, ty: &Type, address: &Type, body: Code) -> Definition {
    Definition::colon([stem, "@"].concat(), Effect::default().taking("", address).giving(ty), body)
}

fn store_word(stem: &str, ty: &Type, address: &Type, body: Code) -> Definition {
    let value = if *ty == Type::Pointer { "x" } else { "" };
    Definition::colon([stem, "!"].concat(), Effect::default().taking(value, ty).taking("", address), body)
}

fn affixes(field: &Field) -> &'static [Affixes<'static>] {
    match field.bits {
        Some(_) if !field.is_bit_precise => &[FETCH, STORE],
        _ if field.ty.is_scalar() => &[BARE, FETCH, STORE],
        _ => &[BARE],
    }
}

impl Lowerer<'_> {
    /// The words of a field, in a record of `room` bytes.
    fn field_words(&self, stem: &str, field: &Field, room: u64) -> Vec<Definition> {
        let (access, ty, step) = (self.access(Some(field.order)), &field.ty, || offset(field.offset));
        let (fetch, store) = (|body| fetch_word(stem, ty, &ADDRESS, body), |body| store_word(stem, ty, &ADDRESS, body));
        let address = || Definition::colon(stem, Effect::on_cells(&["addr"], &["addr'"]), step());
        match field.bits {
            Some(bits) => {
                let accessors = [fetch(access.fetch_bits(ty, bits, room)), store(access.store_bits(ty, bits, room))];
                field.is_bit_precise.then(address).into_iter().chain(accessors).collect()
            }
            None if ty.is_scalar() => {
                vec![address(), fetch(code![step(), access.fetch(ty)]), store(code![step(), access.checked_store(ty)])]
            }
            None => vec![address()],
        }
    }

    pub(super) fn record(&mut self, id: RecordId) {
        let record = self.module.record(id);
        let Some(name) = record.names.first() else { return };
        let (stem, whole) = (self.stem(name), self.draft.origin);
        let sizes = [(["/", stem].concat(), record.size), (["/", stem, "-align"].concat(), record.align)];
        self.draft.add_group(Group::new(Layout::Table, sizes.map(|(name, value)| cell_constant(name, value)).into()));
        let members: Vec<Name> = record.fields.iter().map(|field| name.member(&field.path, field.clashes)).collect();
        let fields = || record.fields.iter().zip(&members).enumerate();
        for (index, (field, member)) in fields() {
            self.draft.origin = Some(Origin::Field(id, index));
            let definitions = self.field_words(self.stem(member), field, record.size);
            let mut comment = [&*field.declaration, ";  ", &field.comment].concat();
            let contents = self.contents(field);
            if !field.declaration.starts_with('#') && !contents.is_plain_from(&field.declaration) {
                comment = format!("{}\n{contents}", one_line(&comment));
            }
            self.draft.add_group(Group { comment, layout: Layout::Accessors, definitions });
        }
        for (rank, other) in record.names.iter().enumerate() {
            self.draft.origin = whole;
            self.synonyms(other, stem, &[SIZE, ALIGNMENT]);
            for (index, (field, member)) in fields() {
                self.draft.origin = Some(Origin::Field(id, index));
                let alias = if rank == 0 { member } else { &other.member(&field.path, field.clashes) };
                self.synonyms(alias, self.stem(member), affixes(field));
            }
        }
        self.count(DeclarationKind::Field, record.fields.len());
    }

    pub(super) fn typedef(&mut self, name: &Name, ty: &Type, order: ByteOrder) {
        let (stem, access) = (self.stem(name), self.access(Some(order)));
        self.draft
            .add_group(Group::new(Layout::Table, vec![cell_constant(format!("/{stem}"), self.module.size_of(ty))]));
        let fetch = fetch_word(stem, ty, &ADDRESS, access.fetch(ty));
        let store = store_word(stem, ty, &ADDRESS, access.checked_store(ty));
        self.draft.add_group(Group::new(Layout::Accessors, vec![fetch, store]));
        self.marked_names(name, &[SIZE, FETCH, STORE]);
    }

    /// `v@`, for a const variable whose `v` is defined.
    pub(super) fn constant_object(&mut self, name: &Name, ty: &Type) {
        let stem = self.stem(name);
        let fetch = fetch_word(stem, ty, &NO_ADDRESS, code![Token::defined(stem), self.access(None).fetch(ty)]);
        self.draft.add_group(Group::new(Layout::Accessors, vec![fetch]));
        self.marked_names(name, &[BARE, FETCH]);
    }

    pub(super) fn variable(&mut self, item: &Item, variable: &Variable) -> Lowered {
        let name = &item.name;
        let (stem, ty, access) = (self.stem(name), &variable.ty, self.access(Some(variable.order)));
        self.symbol_address(stem, Effect::on_cells(&[], &["addr"]), item, &variable.symbol)?;
        let mut words = Vec::new();
        if ty.is_scalar() {
            words.push(fetch_word(stem, ty, &NO_ADDRESS, code![Token::defined(stem), access.fetch(ty)]));
        }
        if ty.is_scalar() && !variable.is_const {
            words.push(store_word(stem, ty, &NO_ADDRESS, code![Token::defined(stem), access.checked_store(ty)]));
        }
        let count = words.len();
        self.draft.add_group(Group::new(Layout::Accessors, words));
        self.marked_names(name, &[BARE, FETCH, STORE][..=count]);
        Ok(())
    }
}
