//! Objects that the bindings hold themselves.
//!
//! Bytes alone are a `CREATE`d word. Addresses are stored when the word is first used, since symbols are looked up no
//! sooner, and since objects may point at each other:
//!
//! ```forth
//! CREATE units[bytes] ...
//! CREATE units[filled] 0 ,
//! : units[fill] ( data -- ) {: data' :} Z" mm" data' x! ... ;
//! : units ( -- addr ) units[bytes] ['] units[fill] units[filled] fill-once ;
//! ```

use std::sync::LazyLock;

use forthbind_importer::model::{Data, Item, Signature};

use super::{BARE, Lowered, Lowerer};
use crate::tree::phrases::bytes_in_dictionary;
use crate::tree::{Code, Definition, Effect, Form, Helper, Token};

/// What `CREATE` aligns to in every host.
const CELL: u64 = 8;

static FILL: LazyLock<Signature> = LazyLock::new(Data::fill_signature);

impl Lowerer<'_> {
    pub(super) fn data(&mut self, item: &Item, data: &Data) -> Lowered {
        let stem = self.stem(&item.name);
        let (has_addresses, is_over_aligned) = (data.addresses().next().is_some(), data.align > CELL);
        let mask = data.align - 1;
        let padding = is_over_aligned.then(|| phrase!["HERE NEGATE", mask, "AND ALLOT"]);
        let contents = code![padding, bytes_in_dictionary(&data.bytes)];
        if has_addresses || is_over_aligned {
            // The words behind it are helpers, and stand for nothing in C.
            let origin = self.draft.origin.take();
            let mut body = code![self.created(format!("{stem}[bytes]"), contents)];
            body.add(is_over_aligned.then(|| code![mask, "+", mask, "INVERT AND"]));
            if has_addresses {
                let (flag, fill) = (self.created(format!("{stem}[filled]"), code![0, ","]), format!("{stem}[fill]"));
                self.translate(&fill, &FILL, &data.fill, &[])?;
                body.add(code![phrase!["[']", Token::Defined(fill)], flag, Helper::FillOnce]);
            }
            self.draft.origin = origin;
            self.draft.add(Definition::colon(stem, Effect::on_cells(&[], &["addr"]), body));
        } else {
            self.created(stem.to_owned(), contents);
        }
        self.resolve_forward(item);
        if data.ty.is_scalar() {
            self.constant_object(&item.name, &data.ty);
        } else {
            self.marked_names(&item.name, &[BARE]);
        }
        Ok(())
    }

    fn created(&mut self, name: String, contents: Code) -> Token {
        self.draft.add(Definition::new(&name, Form::Data, Some(Effect::on_cells(&[], &["addr"])), contents));
        Token::Defined(name)
    }
}
