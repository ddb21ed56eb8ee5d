//! Checks of `@` and `!` words: on patterned memory, with the bytes on either side.

use forthbind_importer::model::{Bits, ByteOrder, Field, FloatKind, Name, Type, Variable};

use super::Plan;
use crate::verify::check::{Cell, Check, Kind, Macros, State, Statement, float_bits, give, pattern, stack_items, take};
use crate::verify::reorder::Reorder;

/// How many bytes before and after a field are watched: the widest store that could spill.
pub const MARGIN: usize = 16;

/// The bytes of an x87 `long double` that are not padding.
const X87_BYTES: usize = 10;

/// A scalar at a known distance from the base address.
pub struct Scalar<'a> {
    /// The C lvalue.
    place: String,
    /// C for its address, if it is const but no bit-field: C will not assign to it, but may copy into it.
    const_address: Option<String>,
    is_const: bool,
    macros: Macros,
    ty: &'a Type,
    offset: u64,
    bits: Option<Bits>,
    order: ByteOrder,
    /// The order in which C reads it, if it is a field.
    c_order: Option<ByteOrder>,
}

impl<'a> Scalar<'a> {
    /// A value of `c_type` at the base. That type may be const.
    pub fn whole(c_type: &str, ty: &'a Type, order: ByteOrder, macros: Macros) -> Self {
        let (place, const_address) = (format!("(*(__typeof__({c_type}) *)fb__base)"), Some("fb__base".into()));
        Self { place, const_address, is_const: false, macros, ty, offset: 0, bits: None, order, c_order: None }
    }

    pub fn field(c_type: &str, field: &'a Field, macros: Macros) -> Self {
        let Field { c_path: path, ty, offset, bits, order, c_order, is_const, .. } = field;
        let address = || format!("fb__base + __builtin_offsetof({c_type}, {path})");
        let const_address = (*is_const && bits.is_none()).then(address);
        let place = format!("(({c_type} *)fb__base)->{path}");
        Self {
            place,
            const_address,
            is_const: *is_const,
            macros,
            ty,
            offset: *offset,
            bits: *bits,
            order: *order,
            c_order: Some(*c_order),
        }
    }

    fn statement(&self, code: String) -> Statement {
        Statement { code, macros: self.macros.clone() }
    }

    fn store_code(&self) -> Option<String> {
        let (place, value) = (&self.place, take(self.ty, (0, 0)));
        match &self.const_address {
            Some(address) => {
                Some(format!("{{ __typeof__({place}) fb__x = {value}; fb__copy({address}, &fb__x, sizeof fb__x); }}"))
            }
            None => (!self.is_const).then(|| format!("{place} = {value};")),
        }
    }

    fn is_long_double(&self) -> bool {
        matches!(self.ty, Type::Float(FloatKind::Long) | Type::Complex(FloatKind::Long))
    }

    /// Whether most patterns of bytes are no value of its type.
    fn has_invalid_patterns(&self) -> bool {
        self.is_long_double() || (*self.ty == Type::Bool && self.bits.is_none())
    }

    /// Where each of its numbers lies in the window.
    fn parts(&self, size: u64) -> Vec<Bits> {
        let first = MARGIN as u64 * 8;
        let count = if matches!(self.ty, Type::Complex(_)) { 2 } else { 1 };
        let width = size * 8 / count;
        match self.bits {
            Some(Bits { offset, width }) => vec![Bits { offset: first + offset % 8, width }],
            None => (0..count).map(|part| Bits { offset: first + part * width, width: width as u32 }).collect(),
        }
    }
}

impl Plan<'_> {
    pub fn accessors(&mut self, name: &Name, scalar: &Scalar) {
        let Some((fetch, store)) = self.fetch_and_store(scalar) else { return };
        self.add(name, |stem| fetch.for_word(stem, "@"));
        if let Some(store) = store {
            self.add(name, |stem| store.for_word(stem, "!"));
        }
    }

    /// A variable trades bytes with the window while its word runs. A constant one is read where it is.
    pub fn variable_accessors(&mut self, name: &Name, variable: &Variable) {
        let Variable { symbol, ty, order, is_const, .. } = variable;
        let scalar = Scalar::whole(&name.c, ty, *order, Macros::All);
        let Some((fetch, Some(store))) = self.fetch_and_store(&scalar) else { return };
        if !is_const {
            let trade = format!("{{}} {} verify:trade", self.module.size_of(ty));
            for (mut check, suffix) in [(fetch, "@"), (store, "!")] {
                check.forth = format!("{trade} {} {trade}", check.forth.replace("verify:base ", ""));
                check.symbol = Some(symbol.clone());
                self.add(name, |stem| check.for_word(stem, suffix));
            }
        } else if !ty.is_pointer() && fetch.reorder.is_none() {
            let value = format!("*(__typeof__({}) *)fb__symbol(\"{symbol}\")", name.c);
            let read = Check::new(Kind::Fetch, "{}@".into(), scalar.statement(give(ty, &value)));
            let read = Check { symbol: Some(symbol.clone()), ..read };
            self.add(name, |stem| read.for_word(stem, "@"));
        }
    }

    fn fetch_and_store(&self, scalar: &Scalar) -> Option<(Check, Option<Check>)> {
        let is_reversed = scalar.order != self.module.target.order;
        if !scalar.ty.is_scalar() || (scalar.is_long_double() && is_reversed) {
            return None;
        }
        let fetch_code = give(scalar.ty, &scalar.place);
        // A copy into a const field would pass by `scalar_storage_order`.
        let store_code = scalar.store_code().filter(|_| !(scalar.is_const && is_reversed));
        let fetch = self.on_window(scalar, Kind::Fetch, "verify:base {}@", fetch_code.clone());
        let store = store_code.clone().map(|code| self.on_window(scalar, Kind::Store, "verify:base {}!", code));
        let store = store.map(|store| Check { inputs: values_to_store(scalar.ty, &store.inputs), ..store });
        if !scalar.has_invalid_patterns() {
            return Some((fetch, store));
        }
        let round_trip = Check {
            forth: "verify:base {}! verify:base {}@".into(),
            c: scalar.statement(format!("{} {fetch_code}", store_code?)),
            inputs: store.as_ref()?.inputs.clone(),
            ..fetch
        };
        Some((round_trip, store))
    }

    /// A check on a pattern and on its inverse, so that each bit, and so each sign, is seen both ways.
    fn on_window(&self, scalar: &Scalar, kind: Kind, forth: &str, code: String) -> Check {
        let target = &self.module.target;
        let size = match scalar.bits {
            Some(Bits { offset, width }) => (offset % 8 + u64::from(width)).div_ceil(8),
            None => self.module.size_of(scalar.ty),
        };
        let plain = pattern(size as usize + 2 * MARGIN);
        let inverse = plain.iter().map(|byte| !byte).collect();
        let mut check = Check::new(kind, forth.into(), scalar.statement(code));
        check.start = scalar.offset as i64 - MARGIN as i64;
        check.inputs = [plain, inverse].map(|memory| State { memory, ..State::default() }).into();

        let parts = scalar.parts(size);
        if scalar.is_long_double() && target.long_double_digits == 64 {
            let bytes = parts.iter().map(|part| (part.offset as usize / 8, part.width as usize / 8));
            check.padding = bytes.map(|(first, length)| first + X87_BYTES..first + length).collect();
        }
        let own = scalar.c_order.unwrap_or(target.order);
        check.reorder = (scalar.order != own).then_some(Reorder { parts, wanted: scalar.order, own });
        check
    }
}

/// Each window with a value that is too wide or too fine for most types, so that the store must convert it.
fn values_to_store(ty: &Type, windows: &[State]) -> Vec<State> {
    const WIDE: i64 = 0x7E5D_3C1B_9A87_E6C5;
    let numbers: &[i64] = if *ty == Type::Bool { &[0x100, 0, 1] } else { &[WIDE, !WIDE] };
    let (cells, floats) = stack_items(ty);
    let states = numbers.iter().zip([0.1, -12345.678e10].iter().cycle()).zip(windows.iter().cycle());
    let state = |((&number, &real), window): ((&i64, &f64), &State)| State {
        cells: [number, number.swap_bytes()].map(Cell::Number)[..cells].into(),
        floats: [real, 1.0 / real].map(float_bits)[..floats].into(),
        memory: window.memory.clone(),
    };
    states.map(state).collect()
}
