//! The primitives on cells. The other words on cells are written in Forth, on these, and inline just as well.

use super::emit::Emitter;
use super::step::Primitive;
use crate::ir::{Builtin, DATA, Effect, FLOATS, RETURNS, Reach};
use crate::sys::caught;
use crate::sys::gate::routine;
use crate::sys::memory::CELL;
use crate::sys::thread::Registers;
use crate::throw::code;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I16, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use std::mem::offset_of;

pub const fn inline(
    name: &'static str,
    comment: &'static str,
    help: &'static str,
    emit: fn(&mut Emitter),
) -> Primitive {
    Primitive { name, comment, effect: Effect::parse(comment), help, reach: Reach::Own, emit }
}

const fn reaching(reach: Reach, primitive: Primitive) -> Primitive {
    Primitive { reach, ..primitive }
}

macro_rules! binary {
    ($instruction:ident) => {
        |e| e.map(|e, [a, b]| e.ins().$instruction(a, b))
    };
}

pub const PRIMITIVES: &[Primitive] = &[
    inline("dup", "( x -- x x )", "Copy the top cell.", |e| e.shuffle(DATA, 1, &[0, 0])),
    inline("drop", "( x -- )", "Discard the top cell.", |e| e.shuffle(DATA, 1, &[])),
    inline("swap", "( x1 x2 -- x2 x1 )", "Exchange the top two cells.", |e| e.shuffle(DATA, 2, &[1, 0])),
    inline("over", "( x1 x2 -- x1 x2 x1 )", "Copy the second cell.", |e| e.shuffle(DATA, 2, &[0, 1, 0])),
    inline("rot", "( x1 x2 x3 -- x2 x3 x1 )", "Bring the third cell to the top.", |e| e.shuffle(DATA, 3, &[1, 2, 0])),
    inline("-rot", "( x1 x2 x3 -- x3 x1 x2 )", "Put the top cell third.", |e| e.shuffle(DATA, 3, &[2, 0, 1])),
    inline("nip", "( x1 x2 -- x2 )", "Discard the second cell.", |e| e.shuffle(DATA, 2, &[1])),
    inline("tuck", "( x1 x2 -- x2 x1 x2 )", "Copy the top cell under the second.", |e| e.shuffle(DATA, 2, &[1, 0, 1])),
    inline("2dup", "( x1 x2 -- x1 x2 x1 x2 )", "Copy the top pair.", |e| e.shuffle(DATA, 2, &[0, 1, 0, 1])),
    inline("2drop", "( x1 x2 -- )", "Discard the top pair.", |e| e.shuffle(DATA, 2, &[])),
    inline("2swap", "( d1 d2 -- d2 d1 )", "Exchange the top two pairs.", |e| e.shuffle(DATA, 4, &[2, 3, 0, 1])),
    inline("2over", "( d1 d2 -- d1 d2 d1 )", "Copy the second pair.", |e| e.shuffle(DATA, 4, &[0, 1, 2, 3, 0, 1])),
    inline(">r", "( x -- ) ( R: -- x )", "Move a cell to the return stack.", |e| e.transfer(DATA, RETURNS, 1)),
    inline("r>", "( -- x ) ( R: x -- )", "Move a cell from the return stack.", |e| e.transfer(RETURNS, DATA, 1)),
    inline("r@", "( -- x ) ( R: x -- x )", "Copy a cell from the return stack.", |e| e.copy_return_item(0)),
    inline("rdrop", "( R: x -- )", "Discard a cell of the return stack.", |e| e.shuffle(RETURNS, 1, &[])),
    inline("2>r", "( d -- ) ( R: -- d )", "Move a pair to the return stack.", |e| e.transfer(DATA, RETURNS, 2)),
    inline("2r>", "( -- d ) ( R: d -- )", "Move a pair from the return stack.", |e| e.transfer(RETURNS, DATA, 2)),
    inline("2r@", "( -- d ) ( R: d -- d )", "Copy a pair from the return stack.", |e| {
        e.copy_return_item(1);
        e.copy_return_item(0)
    }),
    inline("rp@", "( -- addr )", "The address of the top cell of the return stack.", |e| {
        e.flush_stack(RETURNS);
        e.give(|e| e.memory_top(RETURNS))
    }),
    inline("rp!", "( addr -- )", "Make addr the top of the return stack.", |e| {
        let rp = e.pop();
        e.flush_stack(RETURNS);
        e.set_field(offset_of!(Registers, context.rp), rp)
    }),
    inline("i", "( -- n ) ( R: n -- n )", "The index of the innermost loop.", |e| e.copy_return_item(0)),
    inline("j", "( -- n ) ( R: n d -- n d )", "The index of the next outer loop.", |e| e.copy_return_item(2)),
    inline("k", "( -- n ) ( R: n d1 d2 -- n d1 d2 )", "The index of the third loop.", |e| e.copy_return_item(4)),
    inline("unloop", "( R: limit index -- )", "Drop a loop's parameters before EXIT.", |e| e.shuffle(RETURNS, 2, &[])),
    inline("(loop)", "( -- done? ) ( R: limit index -- limit index )", "", |e| {
        let one = e.int(1);
        e.step_loop(one)
    }),
    inline("(+loop)", "( n -- done? ) ( R: limit index -- limit index )", "", |e| {
        let step = e.pop();
        e.step_loop(step)
    }),
    inline("+", "( n1 n2 -- n3 )", "Add.", |e| e.add_or_subtract(false)),
    inline("-", "( n1 n2 -- n3 )", "Subtract n2 from n1.", |e| e.add_or_subtract(true)),
    inline("*", "( n1 n2 -- n3 )", "Multiply.", |e| e.multiply()),
    inline("min", "( n1 n2 -- n3 )", "The lesser number.", binary!(smin)),
    inline("max", "( n1 n2 -- n3 )", "The greater number.", binary!(smax)),
    inline("umin", "( u1 u2 -- u3 )", "The lesser unsigned number.", binary!(umin)),
    inline("umax", "( u1 u2 -- u3 )", "The greater unsigned number.", binary!(umax)),
    inline("negate", "( n1 -- n2 )", "Change the sign.", |e| e.map(|e, [n]| e.ins().ineg(n))),
    inline("abs", "( n -- u )", "The magnitude.", |e| e.map(|e, [n]| e.ins().iabs(n))),
    inline("/", "( n1 n2 -- n3 )", "Divide, rounding down.", |e| {
        e.divide_floored();
        e.shuffle(DATA, 2, &[1])
    }),
    inline("mod", "( n1 n2 -- n3 )", "The remainder, with the sign of n2.", |e| {
        e.divide_floored();
        e.shuffle(DATA, 2, &[0])
    }),
    inline("/mod", "( n1 n2 -- remainder quotient )", "Divide, rounding down.", |e| e.divide_floored()),
    inline("m*", "( n1 n2 -- d )", "Multiply to a double.", |e| e.multiply_wide(true)),
    inline("um*", "( u1 u2 -- ud )", "Multiply unsigned numbers to a double.", |e| e.multiply_wide(false)),
    inline("um/mod", "( ud u -- remainder quotient )", "Divide an unsigned double.", |e| e.divide_wide()),
    inline("and", "( x1 x2 -- x3 )", "Bitwise and.", |e| e.combine(Emitter::mask)),
    inline("or", "( x1 x2 -- x3 )", "Bitwise or.", |e| e.combine(|e, a, b| e.ins().bor(a, b))),
    inline("xor", "( x1 x2 -- x3 )", "Bitwise exclusive or.", binary!(bxor)),
    inline("invert", "( x1 -- x2 )", "Flip every bit.", |e| e.map(|e, [x]| e.ins().bnot(x))),
    inline("lshift", "( x1 u -- x2 )", "Shift left by u bits, taken modulo 64.", binary!(ishl)),
    inline("rshift", "( x1 u -- x2 )", "Shift right by u bits, bringing in zeros.", binary!(ushr)),
    inline("arith-rshift", "( n1 u -- n2 )", "Shift right by u bits, keeping the sign.", binary!(sshr)),
    inline("=", "( x1 x2 -- flag )", "Are they equal?", |e| e.compare(IntCC::Equal)),
    inline("<>", "( x1 x2 -- flag )", "Do they differ?", |e| e.compare(IntCC::NotEqual)),
    inline("<", "( n1 n2 -- flag )", "Is n1 less?", |e| e.compare(IntCC::SignedLessThan)),
    inline(">", "( n1 n2 -- flag )", "Is n1 greater?", |e| e.compare(IntCC::SignedGreaterThan)),
    inline("<=", "( n1 n2 -- flag )", "Is n1 less or equal?", |e| e.compare(IntCC::SignedLessThanOrEqual)),
    inline(">=", "( n1 n2 -- flag )", "Is n1 greater or equal?", |e| e.compare(IntCC::SignedGreaterThanOrEqual)),
    inline("u<", "( u1 u2 -- flag )", "Is u1 less, unsigned?", |e| e.compare(IntCC::UnsignedLessThan)),
    inline("u>", "( u1 u2 -- flag )", "Is u1 greater, unsigned?", |e| e.compare(IntCC::UnsignedGreaterThan)),
    inline("u<=", "( u1 u2 -- flag )", "Is u1 less or equal, unsigned?", |e| e.compare(IntCC::UnsignedLessThanOrEqual)),
    inline("u>=", "( u1 u2 -- flag )", "Is u1 greater or equal, unsigned?", |e| {
        e.compare(IntCC::UnsignedGreaterThanOrEqual)
    }),
    inline("0=", "( x -- flag )", "Is it zero?", |e| e.compare_with_zero(IntCC::Equal)),
    inline("0<>", "( x -- flag )", "Is it other than zero?", |e| e.compare_with_zero(IntCC::NotEqual)),
    inline("@", "( addr -- x )", "Fetch a cell.", |e| e.fetch_as(I64)),
    inline("c@", "( addr -- u )", "Fetch a byte.", |e| e.fetch_as(I8)),
    inline("w@", "( addr -- u )", "Fetch 16 bits, zero-extended.", |e| e.fetch_as(I16)),
    inline("l@", "( addr -- u )", "Fetch 32 bits, zero-extended.", |e| e.fetch_as(I32)),
    inline("!", "( x addr -- )", "Store a cell.", |e| e.store_as(I64)),
    inline("c!", "( x addr -- )", "Store a byte.", |e| e.store_as(I8)),
    inline("w!", "( x addr -- )", "Store 16 bits.", |e| e.store_as(I16)),
    inline("l!", "( x addr -- )", "Store 32 bits.", |e| e.store_as(I32)),
    inline("wbe", "( u1 -- u2 )", "Convert 16 bits from or to big-endian.", |e| e.swap_bytes(I16)),
    inline("lbe", "( u1 -- u2 )", "Convert 32 bits from or to big-endian.", |e| e.swap_bytes(I32)),
    inline("xbe", "( u1 -- u2 )", "Convert 64 bits from or to big-endian.", |e| e.map(|e, [x]| e.ins().bswap(x))),
    inline("wle", "( u1 -- u2 )", "Convert 16 bits from or to little-endian.", |e| {
        e.map(|e, [x]| e.extend(x, 2, false))
    }),
    inline("lle", "( u1 -- u2 )", "Convert 32 bits from or to little-endian.", |e| {
        e.map(|e, [x]| e.extend(x, 4, false))
    }),
    inline("c>s", "( x -- n )", "Extend the sign of 8 bits.", |e| e.map(|e, [x]| e.extend(x, 1, true))),
    inline("w>s", "( x -- n )", "Extend the sign of 16 bits.", |e| e.map(|e, [x]| e.extend(x, 2, true))),
    inline("l>s", "( x -- n )", "Extend the sign of 32 bits.", |e| e.map(|e, [x]| e.extend(x, 4, true))),
    inline("move", "( from to u -- )", "Copy u bytes, which may overlap.", |e| {
        let [from, to, length] = e.pop_all();
        e.call_on_memory(libc::memmove as *const (), &[to, from, length], &[]);
    }),
    inline("fill", "( c-addr u char -- )", "Store char in u bytes.", |e| {
        let [start, length, byte] = e.pop_all();
        e.call_on_memory(libc::memset as *const (), &[start, byte, length], &[]);
    }),
    inline("(memcmp)", "( addr1 addr2 u -- n )", "", |e| {
        e.map(|e, arguments: [Value; 3]| e.call_on_memory(libc::memcmp as *const (), &arguments, &[I64])[0])
    }),
    inline("(memmem)", "( addr1 u1 addr2 u2 -- addr )", "", |e| {
        e.map(|e, arguments: [Value; 4]| e.call_on_memory(libc::memmem as *const (), &arguments, &[I64])[0])
    }),
    inline("(strnlen)", "( addr u1 -- u2 )", "", |e| {
        e.map(|e, arguments: [Value; 2]| e.call_on_memory(libc::strnlen as *const (), &arguments, &[I64])[0])
    }),
    inline("(malloc)", "( u -- addr )", "", |e| e.call_allocator::<1>(libc::malloc as *const ())),
    inline("(realloc)", "( addr1 u -- addr2 )", "", |e| e.call_allocator::<2>(libc::realloc as *const ())),
    inline("(free)", "( addr -- junk )", "", |e| e.call_allocator::<1>(libc::free as *const ())),
    inline("(thread)", "( -- addr )", "", |e| e.give(|e| e.ins().get_pinned_reg(I64))),
    inline("?fnptr", "( x -- x )", "Throw if x is an xt, where C wants a function pointer.", |e| {
        e.map(|e, [x]| {
            e.refuse_xt(x);
            x
        })
    }),
    inline("(?xt)", "( xt -- xt )", "", |e| {
        e.map(|e, [xt]| {
            e.check_xt(xt);
            xt
        })
    }),
    inline("(?raise)", "( flag code -- )", "", |e| {
        let [flag, code] = e.pop_all();
        e.fail_if(flag, |e| e.throw(code))
    }),
    reaching(
        Reach::MayThrow,
        inline("throw", "( n -- )", "Unless n is zero, go back to the latest CATCH with it.", |e| {
            let code = e.pop();
            e.fail_if(code, |e| {
                e.flush();
                e.throw(code)
            });
        }),
    ),
    reaching(
        Reach::Whole,
        inline("execute", "( i*x xt -- j*x )", "Run the word.", |e| {
            let xt = e.pop();
            e.check_xt(xt);
            e.enter(xt)
        }),
    ),
    reaching(
        Reach::Whole,
        inline("catch", "( i*x xt -- j*x n )", "Run the word; n is 0, or what it threw.", |e| e.catch()),
    ),
    reaching(Reach::Whole, inline("sp@", "( -- addr )", "The address of the top cell.", |e| e.give(Emitter::flush))),
    reaching(
        Reach::Whole,
        inline("sp!", "( addr -- )", "Make addr the top of the stack.", |e| {
            let sp = e.pop();
            e.flush();
            e.builder.def_var(e.sp, sp)
        }),
    ),
    reaching(
        Reach::Whole,
        inline("fp@", "( -- addr )", "The address of the top float.", |e| {
            e.flush();
            e.give(|e| e.memory_top(FLOATS))
        }),
    ),
];

impl Emitter<'_> {
    pub fn map<const N: usize>(&mut self, make: impl FnOnce(&mut Self, [Value; N]) -> Value) {
        let operands = self.pop_all();
        self.give(|emitter| make(emitter, operands));
    }

    pub fn push_flag(&mut self, condition: Value) {
        self.give(|emitter| emitter.ins().bmask(I64, condition));
    }

    fn compare(&mut self, relation: IntCC) {
        let [a, b] = self.pop_all();
        let condition = self.ins().icmp(relation, a, b);
        self.push_flag(condition);
    }

    fn compare_with_zero(&mut self, relation: IntCC) {
        let value = self.pop();
        let value = self.condition(value);
        let condition = self.ins().icmp_imm_u(relation, value, 0);
        self.push_flag(condition);
    }

    /// `AND` or `OR`. Of two flags it combines the comparisons, so that a branch needs no cell of ones.
    fn combine(&mut self, operation: fn(&mut Self, Value, Value) -> Value) {
        let [a, b] = self.pop_all();
        match self.comparison(a).zip(self.comparison(b)) {
            Some((a, b)) => {
                let condition = operation(self, a, b);
                self.push_flag(condition);
            }
            None => self.give(|emitter| operation(emitter, a, b)),
        }
    }

    /// A flag is -1, and the processor has the 1 of its comparison for less.
    fn add_or_subtract(&mut self, subtracts: bool) {
        self.map(|emitter, [a, b]| {
            let bits = [a, b].map(|cell| emitter.comparison(cell).map(|bit| emitter.ins().uextend(I64, bit)));
            match (bits, subtracts) {
                ([Some(a), Some(b)], true) => emitter.ins().isub(b, a),
                ([_, Some(b)], true) => emitter.ins().iadd(a, b),
                ([_, Some(b)], false) => emitter.ins().isub(a, b),
                ([Some(a), None], false) => emitter.ins().isub(b, a),
                (_, true) => emitter.ins().isub(a, b),
                (_, false) => emitter.ins().iadd(a, b),
            }
        });
    }

    /// One instruction adds a shifted number, in a third of a multiplication's time.
    fn multiply(&mut self) {
        self.map(|emitter, [a, b]| match emitter.constant(b) {
            Some(factor @ (3 | 5 | 9)) => {
                let shifted = emitter.ins().ishl_imm_u(a, i64::from(factor.ilog2()));
                emitter.ins().iadd(a, shifted)
            }
            _ => emitter.ins().imul(a, b),
        });
    }

    /// `AND`, which with a flag chooses between the other cell and zero.
    fn mask(&mut self, a: Value, b: Value) -> Value {
        let choice = |flag, other| self.comparison(flag).map(|condition| (condition, other));
        let Some((condition, other)) = choice(a, b).or_else(|| choice(b, a)) else { return self.ins().band(a, b) };
        let zero = self.int(0);
        self.ins().select(condition, other, zero)
    }

    /// A load that the program asked for. C, other threads and devices must see each such access, once and in order.
    /// Cranelift merges and drops none across a sequence point, which itself costs no instruction.
    pub fn load_exactly(&mut self, width: Type, address: Value) -> Value {
        self.ins().sequence_point();
        self.ins().load(width, MemFlagsData::new(), address, 0)
    }

    pub fn store_exactly(&mut self, value: Value, address: Value) {
        self.ins().sequence_point();
        self.ins().store(MemFlagsData::new(), value, address, 0);
    }

    fn fetch_as(&mut self, width: Type) {
        self.map(|emitter, [address]| {
            let value = emitter.load_exactly(width, address);
            if width == I64 { value } else { emitter.ins().uextend(I64, value) }
        });
    }

    fn store_as(&mut self, width: Type) {
        let [value, address] = self.pop_all();
        let value = if width == I64 { value } else { self.ins().ireduce(width, value) };
        self.store_exactly(value, address);
    }

    fn swap_bytes(&mut self, width: Type) {
        self.map(|emitter, [value]| {
            let low = emitter.ins().ireduce(width, value);
            let swapped = emitter.ins().bswap(low);
            emitter.ins().uextend(I64, swapped)
        });
    }

    /// Adds `step` to the index, and pushes whether it crossed from the limit less one to the limit, or back.
    fn step_loop(&mut self, step: Value) {
        let [limit, index] = self.take(RETURNS, 2)[..] else { unreachable!("two items") };
        let next = self.ins().iadd(index, step);
        self.stacks[RETURNS].items.extend([limit, next]);
        let (before, after) = (self.ins().isub(index, limit), self.ins().isub(next, limit));
        let done = match self.constant(step) {
            Some(1) => self.ins().icmp(IntCC::Equal, next, limit),
            Some(0..) => self.ins().icmp(IntCC::UnsignedLessThan, after, step),
            Some(_) => self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, after, step),
            None => {
                let (changed_sign, against_step) = (self.ins().bxor(before, after), self.ins().bxor(before, step));
                let both = self.ins().band(changed_sign, against_step);
                self.ins().icmp_imm_s(IntCC::SignedLessThan, both, 0)
            }
        };
        self.push_flag(done);
    }

    fn refuse_zero(&mut self, divisor: Value) {
        if self.constant(divisor).is_none_or(|divisor| divisor == 0) {
            let is_zero = self.ins().icmp_imm_s(IntCC::Equal, divisor, 0);
            self.raise_if(is_zero, code::DIVISION_BY_ZERO);
        }
    }

    fn divide_floored(&mut self) {
        let [dividend, divisor] = self.pop_all();
        self.refuse_zero(divisor);
        let (remainder, quotient) = match self.constant(divisor) {
            Some(power @ 1..) if power & (power - 1) == 0 => {
                let shift = i64::from(power.trailing_zeros());
                (self.ins().band_imm_s(dividend, power - 1), self.ins().sshr_imm_u(dividend, shift))
            }
            Some(1..) => {
                // Flipping a negative dividend's bits, and the quotient's back, rounds down.
                let sign = self.ins().sshr_imm_u(dividend, 63);
                let flipped = self.ins().bxor(dividend, sign);
                let quotient = self.ins().udiv(flipped, divisor);
                let quotient = self.ins().bxor(quotient, sign);
                (self.remainder(dividend, divisor, quotient), quotient)
            }
            _ => {
                let truncated = self.ins().sdiv(dividend, divisor);
                let remainder = self.remainder(dividend, divisor, truncated);
                let signs = self.ins().bxor(remainder, divisor);
                let signs_differ = self.ins().sshr_imm_u(signs, 63);
                let correction = self.ins().select(remainder, signs_differ, remainder);
                let addend = self.ins().band(divisor, correction);
                (self.ins().iadd(remainder, addend), self.ins().iadd(truncated, correction))
            }
        };
        self.stacks[DATA].items.extend([remainder, quotient]);
    }

    fn remainder(&mut self, dividend: Value, divisor: Value, quotient: Value) -> Value {
        let product = self.ins().imul(quotient, divisor);
        self.ins().isub(dividend, product)
    }

    fn multiply_wide(&mut self, is_signed: bool) {
        let [a, b] = self.pop_all();
        self.give(|emitter| emitter.ins().imul(a, b));
        self.give(|emitter| if is_signed { emitter.ins().smulhi(a, b) } else { emitter.ins().umulhi(a, b) });
    }

    fn divide_wide(&mut self) {
        let [low, high, divisor] = self.pop_all();
        self.refuse_zero(divisor);
        let quotient = if self.constant(high) == Some(0) {
            self.ins().udiv(low, divisor)
        } else {
            let overflows = self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, high, divisor);
            self.raise_if(overflows, code::OUT_OF_RANGE);
            self.call(routine!(forthbind_divide_wide), &[low, high, divisor], &[I64])[0]
        };
        self.give(|emitter| emitter.remainder(low, divisor, quotient));
        self.push(quotient);
    }

    /// Calls a routine whose last argument is a length. A negative one would wreck memory before it faulted.
    fn call_on_memory(&mut self, routine: *const (), arguments: &[Value], results: &[Type]) -> Vec<Value> {
        let is_negative = self.ins().icmp_imm_s(IntCC::SignedLessThan, arguments[arguments.len() - 1], 0);
        self.raise_if(is_negative, code::BAD_ADDRESS);
        self.note_c_call();
        self.call(routine as usize, arguments, results)
    }

    fn call_allocator<const N: usize>(&mut self, routine: *const ()) {
        self.note_c_call();
        self.map(|emitter, arguments: [Value; N]| emitter.call_keeping_errno(routine as usize, &arguments, &[I64])[0]);
    }

    fn catch(&mut self) {
        let xt = self.pop();
        let sp = self.flush();
        let fields =
            [offset_of!(Registers, context.fp), offset_of!(Registers, context.rp), offset_of!(Registers, outs.newest)];
        let pointers = fields.map(|field| self.field(field));
        // A bad xt goes to EXECUTE, so that it is this CATCH that takes the throw.
        let (is_bad, above) = (self.is_bad_xt(xt), self.add_constant(sp, -(CELL as i64)));
        self.ins().store(MemFlagsData::new(), xt, above, 0);
        let execute = self.int(self.words.xt(self.words.builtin(Builtin::Execute)));
        let arguments = [self.ins().select(is_bad, above, sp), self.ins().select(is_bad, execute, xt)];
        let [new_sp, code] = self.call(routine!(forthbind_catch), &arguments, &[I64, I64])[..] else {
            unreachable!("two results")
        };
        let [thrown, returned, next] = [(); 3].map(|()| self.builder.create_block());
        self.branch(code, thrown, returned);
        self.aside(thrown, |emitter| {
            fields.into_iter().zip(pointers).for_each(|(field, saved)| emitter.set_field(field, saved));
            let (thread, outer) = (emitter.ins().get_pinned_reg(I64), emitter.ins().get_return_address(I64));
            let place = emitter.here();
            emitter.call(caught::keep as *const () as usize, &[thread, code, place, outer], &[]);
            emitter.builder.def_var(emitter.sp, sp);
            emitter.ins().jump(next, &[]);
        });
        self.aside(returned, |emitter| {
            emitter.builder.def_var(emitter.sp, new_sp);
            emitter.ins().jump(next, &[]);
        });
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
        self.push(code);
    }
}
