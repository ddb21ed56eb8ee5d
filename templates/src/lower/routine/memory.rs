//! Loads and stores, through the generated accessors where there are some.

use forthbind_importer::model::{Expr, ExprKind, FieldRef, ItemKind, Place, Type};

use super::Translator;
use super::expr::{Fit, only_reads};
use crate::lower::Lowered;
use crate::tree::{Code, Token, phrases};

/// How to reach a scalar in memory.
struct Route<'e> {
    /// What to push first; none for a variable, whose words need no address.
    address: Option<&'e Expr>,
    fetch: Code,
    store: Code,
}

impl<'e> Route<'e> {
    fn named(address: Option<&'e Expr>, stem: &str) -> Self {
        let word = |suffix| code![Token::Defined([stem, suffix].concat())];
        Self { address, fetch: word("@"), store: word("!") }
    }
}

impl Translator<'_, '_> {
    pub fn load(&mut self, place: &Place, ty: &Type) -> Lowered<Fit> {
        if let Place::Local(id) = place {
            self.locals.load(*id, &mut self.code);
            return Ok(Fit::exact_if(!self.locals.is_param(*id)));
        }
        let route = self.route(place, ty)?;
        self.apply(route.address.as_slice(), route.fetch)?;
        Ok(Fit::Exact)
    }

    pub fn store(&mut self, place: &Place, value: &Expr) -> Lowered {
        if let Place::Local(id) = place {
            self.value(value)?;
            self.locals.store(*id, &mut self.code);
            return Ok(());
        }
        let route = self.route(place, &value.ty)?;
        let Some(address) = route.address.filter(|address| !only_reads(address)) else {
            self.low_bits(value)?;
            return self.apply(route.address.as_slice(), route.store);
        };
        self.value(address)?;
        self.low_bits(value)?;
        self.code.add(match value.ty {
            Type::Float(_) | Type::Complex(_) => "",
            Type::Int { size: 16, .. } => "ROT",
            _ => "SWAP",
        });
        self.apply(&[], route.store)
    }

    pub fn field_address(&mut self, base: &Expr, offset: u64, field: Option<FieldRef>) -> Lowered<Fit> {
        let word = self.field_stem(field, |field| field.offset == offset && field.bits.is_none());
        self.apply(&[base], word.map_or_else(|| phrases::offset(offset), |word| code![Token::Defined(word)]))?;
        Ok(Fit::Loose)
    }

    /// The stem of a field's words, if it has some and `suits` the use.
    fn field_stem(
        &self,
        field: Option<FieldRef>,
        suits: impl FnOnce(&forthbind_importer::model::Field) -> bool,
    ) -> Option<String> {
        let record = self.lowerer.module.record(field?.record);
        let field = Some(&record.fields[field?.index]).filter(|field| suits(field))?;
        let name = record.names.first()?.member(&field.path, field.clashes);
        Some(self.lowerer.stem(&name).to_owned())
    }

    fn route<'e>(&self, place: &'e Place, ty: &Type) -> Lowered<Route<'e>> {
        let access = self.lowerer.access(None);
        Ok(match place {
            Place::Local(_) => unreachable!("a local has no address"),
            Place::BitField { base, bits, field } => {
                match self.field_stem(*field, |field| field.ty == *ty && field.bits == Some(*bits)) {
                    Some(stem) => Route::named(Some(base), &stem),
                    None => Route {
                        address: Some(base),
                        fetch: access.fetch_bits(ty, *bits, 0),
                        store: access.store_bits(ty, *bits, 0),
                    },
                }
            }
            Place::Memory(address) => match self.named_route(address, ty)? {
                Some(route) => route,
                None => Route { address: Some(address), fetch: access.fetch(ty), store: access.store(ty) },
            },
        })
    }

    fn named_route<'e>(&self, address: &'e Expr, ty: &Type) -> Lowered<Option<Route<'e>>> {
        let module = self.lowerer.module;
        Ok(match &address.kind {
            ExprKind::FieldAddress { base, offset, field } => self
                .field_stem(*field, |field| field.ty == *ty && field.offset == *offset && field.bits.is_none())
                .map(|stem| Route::named(Some(base), &stem)),
            ExprKind::SymbolAddress(id) => match &module.item(*id).kind {
                ItemKind::Variable(variable)
                    if variable.ty == *ty && variable.order == module.target.order && !variable.is_const =>
                {
                    Some(Route::named(None, self.lowerer.stem_of(*id)?))
                }
                _ => None,
            },
            _ => None,
        })
    }
}
