//! Records, typedefs and variables: sizes, addresses and accessors.

use forthbind_importer::model::{ByteOrder, DeclarationKind, Field, Name, Record, Type, Variable};

use crate::Dialect;
use crate::access::{Access, offset};
use crate::code::Code;
use crate::constants::{Entry, table};
use crate::shape::Effect;
use crate::views::{self, Accessors, Comment, Constants};
use crate::writer::{Affixes, BARE, Writer};

const SIZE: Affixes = ("/", "");
const ALIGNMENT: Affixes = ("/", "-align");
const FETCH: Affixes = ("", "@");
const STORE: Affixes = ("", "!");

/// One of a thing's words, before its columns are lined up.
struct Word {
    suffix: &'static str,
    effect: String,
    code: String,
}

impl Word {
    fn fetch(ty: &Type, address: Option<&str>, code: String) -> Self {
        let mut effect = Effect::default();
        address.inspect(|name| effect.takes(name, &Type::Pointer));
        effect.gives(ty);
        Self { suffix: FETCH.1, effect: effect.to_string(), code }
    }

    fn store(ty: &Type, address: Option<&str>, code: String) -> Self {
        let mut effect = Effect::default();
        effect.takes(if *ty == Type::Pointer { "x" } else { "" }, ty);
        address.inspect(|name| effect.takes(name, &Type::Pointer));
        Self { suffix: STORE.1, effect: effect.to_string(), code }
    }
}

fn affixes(field: &Field) -> &'static [Affixes] {
    match field.bits {
        Some(_) => &[FETCH, STORE],
        None if field.ty.is_scalar() => &[BARE, FETCH, STORE],
        None => &[BARE],
    }
}

impl<'a> Writer<'a> {
    pub fn access(&self, order: Option<ByteOrder>) -> Access<'a> {
        // gforth inlines nothing, and its prelude is for little-endian machines only: there `lle` would just cost time.
        let target = &self.module.target;
        let is_implied = |order| self.dialect == Dialect::Gforth && order == ByteOrder::Little && order == target.order;
        let order = order.filter(|&order| !is_implied(order));
        Access { module: self.module, dialect: self.dialect, order }
    }

    fn checked_store(&self, ty: &Type, order: ByteOrder) -> String {
        let store = self.access(Some(order)).store(ty);
        let is_checked = *ty == Type::FunctionPointer && self.dialect == Dialect::Forth && self.module.target.is_host;
        if is_checked { store.replacen("SWAP", "SWAP ?FNPTR", 1) } else { store }
    }

    fn accessors(&mut self, stem: &str, comment: Comment, words: Vec<Word>) -> Accessors {
        let width = words.iter().map(|word| word.effect.len()).max().unwrap_or(0);
        let suffix_width = usize::from(words.len() > 1);
        let define = |word: Word| {
            let (name, effect) = (format!("{stem}{:suffix_width$}", word.suffix), format!("{:width$}", word.effect));
            self.definition(name, &effect, &Code::from_words(&word.code))
        };
        Accessors { comment, words: words.into_iter().map(define).collect() }
    }

    fn field_words(&self, field: &Field, room: u64) -> Vec<Word> {
        let (access, ty, step) = (self.access(Some(field.order)), &field.ty, offset(field.offset));
        let (fetch, store) = match field.bits {
            Some(bits) => (access.fetch_bits(ty, bits, room), access.store_bits(ty, bits, room)),
            None if ty.is_scalar() => {
                (format!("{step} {}", access.fetch(ty)), format!("{step} {}", self.checked_store(ty, field.order)))
            }
            None => Default::default(),
        };
        let mut words = vec![
            Word { suffix: BARE.1, effect: "( addr -- addr' )".to_owned(), code: step },
            Word::fetch(ty, Some("addr"), fetch),
            Word::store(ty, Some("addr"), store),
        ];
        words.retain(|word| affixes(field).contains(&("", word.suffix)));
        words
    }

    pub fn record(&mut self, record: &Record) {
        let Some(name) = record.names.first() else { return };
        let dialect = self.dialect;
        let stem = dialect.stem(name);
        let sizes = vec![
            Entry::constant(record.size, &format!("/{stem}")),
            Entry::constant(record.align, &format!("/{stem}-align")),
        ];
        let members: Vec<Name> = record.fields.iter().map(|field| name.member(&field.path, field.clashes)).collect();
        let accessors = |(field, member): (&Field, &Name)| {
            let comment = Comment::new(&[&format!("{};  {}", field.declaration, field.comment)]);
            self.accessors(dialect.stem(member), comment, self.field_words(field, record.size))
        };
        let fields = record.fields.iter().zip(&members).map(accessors).collect();
        self.print(views::Record { sizes: Constants { rows: table(sizes) }, fields });
        for other in &record.names {
            self.synonyms(other, stem, &[SIZE, ALIGNMENT]);
            for (field, member) in record.fields.iter().zip(&members) {
                self.synonyms(&other.member(&field.path, field.clashes), dialect.stem(member), affixes(field));
            }
        }
        self.count(DeclarationKind::Field, record.fields.len());
    }

    pub fn typedef(&mut self, name: &Name, ty: &Type, order: ByteOrder) {
        let stem = self.dialect.stem(name);
        self.print(Constants { rows: table(vec![Entry::constant(self.module.size_of(ty), &format!("/{stem}"))]) });
        let words = vec![
            Word::fetch(ty, Some("addr"), self.access(Some(order)).fetch(ty)),
            Word::store(ty, Some("addr"), self.checked_store(ty, order)),
        ];
        let accessors = self.accessors(stem, Comment::default(), words);
        self.print(accessors);
        self.marked_names(name, &[SIZE, FETCH, STORE]);
    }

    pub fn variable(&mut self, name: &Name, variable: &Variable) {
        let (stem, ty) = (self.dialect.stem(name), &variable.ty);
        self.symbol_address(stem, &variable.symbol);
        let mut words = Vec::new();
        if ty.is_scalar() {
            words.push(Word::fetch(ty, None, format!("{stem} {}", self.access(Some(variable.order)).fetch(ty))));
        }
        if ty.is_scalar() && !variable.is_const {
            words.push(Word::store(ty, None, format!("{stem} {}", self.checked_store(ty, variable.order))));
        }
        let count = words.len();
        let accessors = self.accessors(stem, Comment::default(), words);
        self.print(accessors);
        self.marked_names(name, &[BARE, FETCH, STORE][..=count]);
    }
}
