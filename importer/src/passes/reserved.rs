//! The words that no binding may hide. The list is fixed: a change would rename users' words.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

/// Those words of Forth 2012 that a C name, with or without `/`, `>`, `@` or `!`, can spell.
const FORTH_2012: &str = "
    abort abs accept again ahead align aligned allocate allot also and assembler base begin bin bl blank blk block
    buffer bye case catch cells char chars cmove code compare constant count cr create dabs decimal defer definitions
    depth dfalign dfaligned dfloats dmax dmin dnegate do drop dump dup editor ekey else emit endcase endof erase
    evaluate execute exit fabs facos facosh falign faligned falog false fasin fasinh fatan fatan2 fatanh fconstant
    fcos fcosh fdepth fdrop fdup fexp fexpm1 fill find fliteral fln flnp1 floats flog floor flush fmax fmin fnegate
    forget forth fover free frot fround fsin fsincos fsinh fsqrt fswap ftan ftanh ftrunc fvalue fvariable here hex
    hold holds i if immediate include included invert is j key leave list literal load loop lshift marker max min mod
    move ms negate nip of only or order over pad page parse pick postpone precision previous quit recurse refill
    repeat replaces represent require required resize roll rot rshift scr search see sfalign sfaligned sfloats sign
    sliteral source space spaces state substitute swap synonym then throw thru to true tuck type unescape unloop
    until unused update value variable while within word wordlist words xemit xhold xkey xor
    /mod /string >body >float >in >number >r c@ c! defer@ defer! df@ df! f@ f! r@ sf@ sf!";

const MEMORY_ACCESS: &str = "w@ w! l@ l! x@ x! wbe wle lbe lle xbe xle";

const BROUGHT_ALONG: &str = "enum zcount errno";

pub const LONGEST_RESERVED: usize = "definitions".len();

pub fn is_reserved(word: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        [FORTH_2012, MEMORY_ACCESS, BROUGHT_ALONG].into_iter().flat_map(str::split_whitespace).collect()
    });
    WORDS.contains(word.to_ascii_lowercase().as_str())
}
