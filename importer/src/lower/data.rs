//! Works out the contents of an object whose initializer is constant.

use std::collections::BTreeMap;

use super::{Lowered, Lowerer, or_shim};
use crate::catalog::Draft;
use crate::clang::{CType, Cursor};
use crate::limits::LOCAL_BUFFER;
use crate::model::*;

const NOT_CONSTANT: &str = "static data that cannot be written out";

/// An object as far as its initializer has been followed.
struct Image {
    bytes: Vec<u8>,
    /// By their offsets.
    addresses: BTreeMap<u64, Expr>,
}

impl Image {
    fn overwrite(&mut self, at: u64, bytes: &[u8]) -> Option<()> {
        self.bytes.get_mut(at as usize..)?.get_mut(..bytes.len())?.copy_from_slice(bytes);
        Some(())
    }
}

impl<'u> Lowerer<'_, '_, 'u> {
    /// The object of type `declared` that `initializer` gives.
    pub(super) fn data(&mut self, declared: CType<'u>, initializer: Cursor<'u>) -> Lowered<Data> {
        if let Some(dispute) = self.types.dispute_over(declared).or_else(|| self.types.dispute_under(initializer)) {
            return Err(SkipReason::DisputedLayout(dispute));
        }
        let ty = self.types.object_type(declared);
        let (size, align) = or_shim(declared.size().zip(declared.align()), NOT_CONSTANT)?;
        let mut inner = Lowerer::new(self.types, None, Type::Void);
        (inner.depth, inner.lasting_literals) = (self.depth, LastingLiterals::All);
        let (buffer, mut stores) = (inner.add_buffer("", ty.clone())?, Vec::new());
        inner.nested(|this| this.initialize(buffer, declared, initializer, &mut stores))?;
        let mut image = Image { bytes: vec![0; size as usize], addresses: BTreeMap::new() };
        or_shim(stores.iter().try_for_each(|store| self.perform(store, &mut image)), NOT_CONSTANT)?;
        Ok(Data::new(ty, align, image.bytes, image.addresses.into_iter()))
    }

    /// An object with no initializer.
    pub(super) fn zeroed_data(&mut self, declared: CType<'u>) -> Lowered<Data> {
        if let Some(dispute) = self.types.dispute_over(declared) {
            return Err(SkipReason::DisputedLayout(dispute));
        }
        let size = declared.size().filter(|&size| size <= LOCAL_BUFFER);
        let (size, align) = or_shim(size.zip(declared.align()), NOT_CONSTANT)?;
        Ok(Data::new(self.types.object_type(declared), align, vec![0; size as usize], std::iter::empty()))
    }

    /// A draft for an object that C has no name for outside the code at hand. Its outcome is still to be set.
    pub(super) fn add_hidden_draft(&mut self, stem: &str) -> ItemId {
        let name = format!("{stem}-{}", self.catalog().drafts.len());
        let draft = Draft::new(name, DeclarationKind::Constant, Err(SkipReason::Incomplete));
        self.types.catalog.add(Draft { is_hidden: true, ..draft })
    }

    /// The address of a compound literal that is to outlive the code, or None if this one need not.
    pub(super) fn lasting_literal(&mut self, literal: Cursor<'u>, list: Cursor<'u>) -> Lowered<Option<Expr>> {
        match self.lasting_literals {
            LastingLiterals::None => return Ok(None),
            LastingLiterals::Const if !literal.ty().is_const() => {}
            LastingLiterals::Const | LastingLiterals::All => {
                if let Ok(data) = self.data(literal.ty(), list) {
                    let id = self.add_hidden_draft("literal");
                    self.types.catalog[id].outcome = Ok(ItemKind::Data(data));
                    return Ok(Some(Expr::new(Type::Pointer, ExprKind::SymbolAddress(id))));
                }
            }
        }
        Err(SkipReason::points_into_frame())
    }

    /// Does one statement of an initializer to the image, if its value is constant.
    fn perform(&self, statement: &Stmt, image: &mut Image) -> Option<()> {
        let Stmt::Expr(Expr { kind, .. }) = statement else { return None };
        match kind {
            // It comes first, and a value that a later one overrides has no statement.
            ExprKind::Clear { .. } => Some(()),
            ExprKind::Copy { from, to, size } => self.copy(from, offset_of(to)?, *size, image),
            ExprKind::Store(Place::Memory(to), value) => {
                let (at, size) = (offset_of(to)?, self.catalog().size_of(&value.ty));
                if value.is_known() {
                    return self.put(&mut image.bytes, Bits { offset: 8 * at, width: 8 * size as u32 }, value);
                }
                is_constant_address(value).then(|| drop(image.addresses.insert(at, Expr::clone(value))))
            }
            ExprKind::Store(Place::BitField { base, bits, .. }, value) => {
                self.put(&mut image.bytes, Bits { offset: 8 * offset_of(base)? + bits.offset, ..*bits }, value)
            }
            _ => None,
        }
    }

    fn copy(&self, from: &Expr, at: u64, size: u64, image: &mut Image) -> Option<()> {
        match &from.kind {
            ExprKind::String(text) => image.overwrite(at, text.get(..size as usize)?),
            ExprKind::SymbolAddress(id) => {
                let Ok(ItemKind::Data(data)) = &self.catalog()[*id].outcome else { return None };
                image.overwrite(at, data.bytes.get(..size as usize)?)?;
                let copied = data.addresses().filter(|&(offset, _)| offset < size);
                image.addresses.extend(copied.map(|(offset, value)| (at + offset, value.clone())));
                Some(())
            }
            _ => None,
        }
    }

    fn put(&self, bytes: &mut [u8], bits: Bits, value: &Expr) -> Option<()> {
        let number = match (&value.kind, &value.ty) {
            (ExprKind::Float(number), Type::Float(FloatKind::Single)) => (*number as f32).to_bits().into(),
            (ExprKind::Float(number), Type::Float(FloatKind::Double)) => number.to_bits().into(),
            _ => value.known_int()?.0,
        };
        let is_big_endian = self.catalog().target.order == ByteOrder::Big;
        for index in 0..bits.width {
            let at = bits.offset + u64::from(if is_big_endian { bits.width - 1 - index } else { index });
            let mask = if is_big_endian { 0x80 >> (at % 8) } else { 1 << (at % 8) };
            let byte = bytes.get_mut(at as usize / 8)?;
            *byte = if number >> index & 1 == 1 { *byte | mask } else { *byte & !mask };
        }
        Some(())
    }
}

/// Which compound literals are laid down once, as static data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LastingLiterals {
    /// Each is a local of the routine.
    None,
    /// The routine's result may point into one, so it can have only those that nothing writes to.
    Const,
    All,
}

/// Whether it is the address of something that lasts, or a number that is worked out from one.
pub fn is_constant_address(value: &Expr) -> bool {
    use ExprKind::*;
    let (mut has_address, mut is_constant) = (false, true);
    value.visit(&mut |node| match node.kind {
        String(_) | SymbolAddress(_) => has_address = true,
        Int(..) | Constant { .. } | FieldAddress { .. } | Convert(_) | Binary(..) => {}
        _ => is_constant = false,
    });
    has_address && is_constant
}

fn offset_of(address: &Expr) -> Option<u64> {
    match &address.kind {
        ExprKind::LocalAddress(_) => Some(0),
        ExprKind::FieldAddress { base, offset, .. } => Some(offset_of(base)? + offset),
        _ => None,
    }
}
