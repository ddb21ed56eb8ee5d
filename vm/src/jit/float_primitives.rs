//! The primitives on floats.

use super::emit::Emitter;
use super::primitives::inline;
use super::step::Primitive;
use crate::ir::FLOATS;
use crate::sys::gate::routine;
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

macro_rules! instruction {
    ($name:ident($($operand:ident),+)) => {
        |e| e.map_floats(|e, [$($operand),+]| e.ins().$name($($operand),+))
    };
}

/// A function of `libm` with so many arguments.
macro_rules! libm {
    ($name:ident, $count:literal) => {
        |e| e.map_floats::<$count>(|e, operands| e.call_keeping_errno(routine!($name), &operands, &[F64])[0])
    };
}

pub const PRIMITIVES: &[Primitive] = &[
    inline("fdup", "( F: r -- r r )", "Copy the top float.", |e| e.shuffle(FLOATS, 1, &[0, 0])),
    inline("fdrop", "( F: r -- )", "Discard the top float.", |e| e.shuffle(FLOATS, 1, &[])),
    inline("fswap", "( F: r1 r2 -- r2 r1 )", "Exchange the top two floats.", |e| e.shuffle(FLOATS, 2, &[1, 0])),
    inline("fover", "( F: r1 r2 -- r1 r2 r1 )", "Copy the second float.", |e| e.shuffle(FLOATS, 2, &[0, 1, 0])),
    inline("frot", "( F: r1 r2 r3 -- r2 r3 r1 )", "Bring the third float to the top.", |e| {
        e.shuffle(FLOATS, 3, &[1, 2, 0])
    }),
    inline("f+", "( F: r1 r2 -- r3 )", "Add.", instruction!(fadd(a, b))),
    inline("f-", "( F: r1 r2 -- r3 )", "Subtract r2 from r1.", instruction!(fsub(a, b))),
    inline("f*", "( F: r1 r2 -- r3 )", "Multiply.", instruction!(fmul(a, b))),
    inline("f/", "( F: r1 r2 -- r3 )", "Divide r1 by r2.", instruction!(fdiv(a, b))),
    inline("fmin", "( F: r1 r2 -- r3 )", "The lesser float.", instruction!(fmin(a, b))),
    inline("fmax", "( F: r1 r2 -- r3 )", "The greater float.", instruction!(fmax(a, b))),
    inline("fnegate", "( F: r1 -- r2 )", "Change the sign.", instruction!(fneg(a))),
    inline("fabs", "( F: r1 -- r2 )", "The magnitude.", instruction!(fabs(a))),
    inline("fsqrt", "( F: r1 -- r2 )", "The square root.", instruction!(sqrt(a))),
    inline("floor", "( F: r1 -- r2 )", "Round down.", instruction!(floor(a))),
    inline(
        "fround",
        "( F: r1 -- r2 )",
        "Round to the nearest integer, a tie to the even one.",
        instruction!(nearest(a)),
    ),
    inline("ftrunc", "( F: r1 -- r2 )", "Round towards zero.", instruction!(trunc(a))),
    inline("f<", "( -- flag ) ( F: r1 r2 -- )", "Is r1 less?", |e| e.compare_floats(FloatCC::LessThan)),
    inline("f<=", "( -- flag ) ( F: r1 r2 -- )", "Is r1 less or equal?", |e| {
        e.compare_floats(FloatCC::LessThanOrEqual)
    }),
    inline("f=", "( -- flag ) ( F: r1 r2 -- )", "Are they equal?", |e| e.compare_floats(FloatCC::Equal)),
    inline("s>f", "( n -- ) ( F: -- r )", "Convert a cell.", |e| {
        e.cell_to_float(|e, n| e.ins().fcvt_from_sint(F64, n))
    }),
    inline("f>s", "( -- n ) ( F: r -- )", "Convert to a cell, towards zero.", |e| {
        e.float_to_cell(|e, r| e.ins().fcvt_to_sint_sat(I64, r))
    }),
    inline("f@", "( addr -- ) ( F: -- r )", "Fetch a float.", |e| {
        e.cell_to_float(|e, address| e.load_exactly(F64, address))
    }),
    inline("f!", "( addr -- ) ( F: r -- )", "Store a float.", |e| {
        let (address, value) = (e.pop(), e.pop_from(FLOATS));
        e.store_exactly(value, address);
    }),
    inline("long-f@", "( addr -- ) ( F: -- r )", "Fetch a C long double, rounded.", |e| {
        e.cell_to_float(|e, address| {
            e.note_c_call();
            e.call(routine!(forthbind_long_fetch), &[address], &[F64])[0]
        })
    }),
    inline("long-f!", "( addr -- ) ( F: r -- )", "Store a C long double.", |e| {
        let arguments = [e.pop(), e.pop_from(FLOATS)];
        e.note_c_call();
        e.call(routine!(forthbind_long_store), &arguments, &[]);
    }),
    inline("f>bits", "( -- x ) ( F: r -- )", "The bits of a double.", |e| {
        e.float_to_cell(|e, r| e.ins().bitcast(I64, MemFlagsData::new(), r))
    }),
    inline("bits>f", "( x -- ) ( F: -- r )", "The double with these bits.", |e| {
        e.cell_to_float(|e, x| e.ins().bitcast(F64, MemFlagsData::new(), x))
    }),
    inline("sf>bits", "( -- u ) ( F: r -- )", "The bits of r rounded to a single.", |e| {
        e.float_to_cell(|e, r| {
            let single = e.ins().fdemote(F32, r);
            let bits = e.ins().bitcast(I32, MemFlagsData::new(), single);
            e.ins().uextend(I64, bits)
        })
    }),
    inline("bits>sf", "( u -- ) ( F: -- r )", "The single with these bits.", |e| {
        e.cell_to_float(|e, x| {
            let bits = e.ins().ireduce(I32, x);
            let single = e.ins().bitcast(F32, MemFlagsData::new(), bits);
            e.ins().fpromote(F64, single)
        })
    }),
    inline("f**", "( F: r1 r2 -- r3 )", "Raise r1 to the power r2.", libm!(pow, 2)),
    inline("fmod", "( F: r1 r2 -- r3 )", "The remainder, with the sign of r1.", libm!(fmod, 2)),
    inline("fatan2", "( F: y x -- r )", "The angle of the point.", libm!(atan2, 2)),
    inline("fexp", "( F: r1 -- r2 )", "Raise e to r1.", libm!(exp, 1)),
    inline("fexpm1", "( F: r1 -- r2 )", "Raise e to r1, and subtract one.", libm!(expm1, 1)),
    inline("fln", "( F: r1 -- r2 )", "The natural logarithm.", libm!(log, 1)),
    inline("flnp1", "( F: r1 -- r2 )", "The natural logarithm of r1 plus one.", libm!(log1p, 1)),
    inline("flog", "( F: r1 -- r2 )", "The logarithm to base ten.", libm!(log10, 1)),
    inline("fsin", "( F: r1 -- r2 )", "The sine, of radians.", libm!(sin, 1)),
    inline("fcos", "( F: r1 -- r2 )", "The cosine.", libm!(cos, 1)),
    inline("ftan", "( F: r1 -- r2 )", "The tangent.", libm!(tan, 1)),
    inline("fasin", "( F: r1 -- r2 )", "The arc sine.", libm!(asin, 1)),
    inline("facos", "( F: r1 -- r2 )", "The arc cosine.", libm!(acos, 1)),
    inline("fatan", "( F: r1 -- r2 )", "The arc tangent.", libm!(atan, 1)),
    inline("fsinh", "( F: r1 -- r2 )", "The hyperbolic sine.", libm!(sinh, 1)),
    inline("fcosh", "( F: r1 -- r2 )", "The hyperbolic cosine.", libm!(cosh, 1)),
    inline("ftanh", "( F: r1 -- r2 )", "The hyperbolic tangent.", libm!(tanh, 1)),
    inline("fasinh", "( F: r1 -- r2 )", "The inverse hyperbolic sine.", libm!(asinh, 1)),
    inline("facosh", "( F: r1 -- r2 )", "The inverse hyperbolic cosine.", libm!(acosh, 1)),
    inline("fatanh", "( F: r1 -- r2 )", "The inverse hyperbolic tangent.", libm!(atanh, 1)),
];

impl Emitter<'_> {
    fn map_floats<const N: usize>(&mut self, make: impl FnOnce(&mut Self, [Value; N]) -> Value) {
        let operands = self.take(FLOATS, N).try_into().expect("N items");
        let result = make(self, operands);
        self.push_float(result);
    }

    fn compare_floats(&mut self, relation: FloatCC) {
        let operands = self.take(FLOATS, 2);
        let condition = self.ins().fcmp(relation, operands[0], operands[1]);
        self.push_flag(condition);
    }

    fn cell_to_float(&mut self, convert: impl FnOnce(&mut Self, Value) -> Value) {
        let cell = self.pop();
        let float = convert(self, cell);
        self.push_float(float);
    }

    fn float_to_cell(&mut self, convert: impl FnOnce(&mut Self, Value) -> Value) {
        let float = self.pop_from(FLOATS);
        self.give(|emitter| convert(emitter, float));
    }
}
