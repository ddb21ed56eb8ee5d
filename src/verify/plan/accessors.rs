//! Checks of `@` and `!` words: on patterned memory, with the bytes on either side.

use forthbind_importer::model::{Bits, ByteOrder, Field, FloatKind, Name, Type, Variable};

use super::Plan;
use super::values::{Taker, give, stack_items};
use crate::verify::check::{Check, Kind, Loan, Macros, Shows, Statement};
use crate::verify::padding::{Mask, Unions, value_bits};
use crate::verify::reorder::Reorder;
use crate::verify::stand_ins::WINDOW;
use crate::verify::trial::{Cell, Input, PATTERN, Stacks, both_patterns, float_bits};

/// How many bytes before and after a field are watched: the widest store that could spill.
pub const MARGIN: usize = 16;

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

    /// A variable. It is read as `volatile`, or the compiler would use any value that the header gives it.
    fn variable(name: &str, variable: &'a Variable) -> Self {
        let place = format!("(*(volatile __typeof__({name}) *)&{name})");
        Self { place, const_address: None, ..Self::whole(name, &variable.ty, variable.order, Macros::All) }
    }

    pub fn field(c_type: &str, field: &'a Field, macros: Macros) -> Self {
        let Field { c_path: path, ty, offset, bits, order, c_order, is_const, .. } = field;
        let address = || format!("fb__base + __builtin_offsetof({c_type}, {path})");
        let const_address = (*is_const && bits.is_none()).then(address);
        // A record that is named by way of an object would be as const as that object is.
        let record =
            if c_type.starts_with("__typeof__") { &format!("__typeof__((void)0, *({c_type} *)0)") } else { c_type };
        let place = format!("(({record} *)fb__base)->{path}");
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
        Statement::action(code, self.macros.clone())
    }

    fn store_code(&self) -> Option<String> {
        let (place, value) = (&self.place, Taker::default().take(self.ty, ""));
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
        self.add(name, ("", "@"), Some(fetch));
        self.add(name, ("", "!"), store);
    }

    /// The variable's stand-in holds the window while the word runs.
    pub fn variable_accessors(&mut self, name: &Name, variable: &Variable, address: u64) {
        let scalar = Scalar { is_const: variable.is_const, ..Scalar::variable(&name.c, variable) };
        let (fetch, store) = self.fetch_and_store(&scalar).unzip();
        let on_variable = |mut check: Check| {
            let count = self.module.size_of(&variable.ty) + 2 * MARGIN as u64;
            check.stage.loans.push(Loan { variable: address - MARGIN as u64, size: count, bytes: WINDOW, count });
            Check { forth: check.forth.replace("verify:base ", ""), start: 0, ..check }
        };
        let (fetch, store) = (fetch.map(on_variable), store.flatten().map(on_variable));
        self.add(name, ("", "@"), fetch);
        self.add(name, ("", "!"), store);
    }

    fn fetch_and_store(&self, scalar: &Scalar) -> Option<(Check, Option<Check>)> {
        let is_reversed = scalar.order != self.module.target.order;
        if !scalar.ty.is_scalar() || (scalar.is_long_double() && is_reversed) {
            return None;
        }
        let fetch_code = give(scalar.ty, &scalar.place);
        // A copy into a const field would pass by `scalar_storage_order`.
        let store_code = scalar.store_code().filter(|_| !(scalar.is_const && is_reversed));
        let fetch = self.on_window(scalar, Kind::Fetch, "verify:base {}", fetch_code.clone());
        let store = store_code.clone().map(|code| self.on_window(scalar, Kind::Store, "verify:base {}", code));
        let store = store.map(|store| Check { inputs: values_to_store(scalar.ty, &store.inputs).into(), ..store });
        if !scalar.has_invalid_patterns() {
            return Some((fetch, store));
        }
        let Some(store_code) = store_code else { return valid_only(scalar, fetch).map(|fetch| (fetch, None)) };
        let round_trip = Check {
            forth: "verify:base {stem}! verify:base {}".into(),
            c: scalar.statement(format!("{store_code} {fetch_code}")),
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
        let mut check = Check::new(kind, forth, scalar.statement(code));
        check.shows = Shows::Field;
        check.start = scalar.offset as i64 - MARGIN as i64;
        check.inputs = both_patterns(size as usize + 2 * MARGIN)
            .map(|bytes| Input { memory: bytes.into(), ..Input::default() })
            .into();

        let parts = scalar.parts(size);
        if scalar.is_long_double() {
            check.masks.push(Mask { start: MARGIN, bits: value_bits(self.module, scalar.ty, Unions::AnyMember) });
        }
        let own = scalar.c_order.unwrap_or(target.order);
        check.reorder = (scalar.order != own).then_some(Reorder { parts, wanted: scalar.order, own });
        check
    }
}

/// A fetch of what cannot be stored first, on patterns that are changed to be values of its type.
fn valid_only(scalar: &Scalar, fetch: Check) -> Option<Check> {
    let input = |(input, truth): (&Input, u8)| {
        let mut memory = input.memory.to_vec();
        memory[MARGIN] = truth;
        Input { memory: memory.into(), ..Input::default() }
    };
    let inputs = fetch.inputs.iter().zip([0, 1]).map(input).collect();
    (*scalar.ty == Type::Bool).then_some(Check { inputs, ..fetch })
}

/// Each window with a value that is too wide or too fine for most types, so that the store must convert it.
fn values_to_store(ty: &Type, windows: &[Input]) -> Vec<Input> {
    let numbers: &[i64] = if *ty == Type::Bool { &[0x100, 0, 1] } else { &[PATTERN, !PATTERN] };
    let (cells, floats) = stack_items(ty);
    let samples = numbers.iter().zip([0.1, -12345.678e10].iter().cycle()).zip(windows.iter().cycle());
    let input = |((&number, &real), window): ((&i64, &f64), &Input)| Input {
        stacks: Stacks {
            cells: [number, number.swap_bytes()].map(Cell::Number)[..cells].into(),
            floats: [real, 1.0 / real].map(float_bits)[..floats].into(),
        },
        ..window.clone()
    };
    samples.map(input).collect()
}
