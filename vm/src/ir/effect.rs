//! Stack effects.

pub const DATA: usize = 0;
pub const FLOATS: usize = 1;
pub const RETURNS: usize = 2;
pub const STACKS: [usize; 3] = [DATA, FLOATS, RETURNS];

/// A number for each stack.
pub type Counts = [u32; 3];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effect {
    pub takes: Counts,
    pub gives: Counts,
}

/// How much an operation needs of the stacks, beyond its effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Only its own items.
    Own,
    /// It may throw, and then the items go to memory, where `CATCH` finds them.
    MayThrow,
    /// It may use any item of the data and float stacks, and leaves their depths unknown.
    Whole,
}

impl Effect {
    pub fn on(stack: usize, takes: u32, gives: u32) -> Self {
        let mut effect = Self::default();
        (effect.takes[stack], effect.gives[stack]) = (takes, gives);
        effect
    }

    /// Counts the items of stack comments such as `( n -- ) ( F: -- r )`. `d` and `ud` are two cells, and `i*x` is none.
    /// The tables of words call it while they are compiled.
    pub const fn parse(comments: &str) -> Self {
        let mut effect = Self { takes: [0; 3], gives: [0; 3] };
        let (mut rest, mut stack, mut is_result) = (comments.as_bytes(), DATA, false);
        while !rest.is_empty() {
            let (item, after) = first_item(rest);
            rest = after;
            let size = match item {
                b"d" | b"ud" => 2,
                b"" | b"(" | b")" | b"--" | b"F:" | b"R:" | [_, b'*', b'x'] => 0,
                _ => 1,
            };
            match item {
                b"(" => (stack, is_result) = (DATA, false),
                b"F:" => stack = FLOATS,
                b"R:" => stack = RETURNS,
                b"--" => is_result = true,
                _ if is_result => effect.gives[stack] += size,
                _ => effect.takes[stack] += size,
            }
        }
        effect
    }

    pub fn touches(&self, stack: usize) -> bool {
        self.takes[stack] + self.gives[stack] != 0
    }
}

/// The text up to the first space, less the digits that number an item, and the text after that space.
const fn first_item(text: &[u8]) -> (&[u8], &[u8]) {
    let mut length = 0;
    while length < text.len() && text[length] != b' ' {
        length += 1;
    }
    let (mut item, rest) = text.split_at(length);
    while let [name @ .., b'0'..=b'9'] = item
        && !name.is_empty()
    {
        item = name;
    }
    (item, if let [_, after @ ..] = rest { after } else { rest })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_comment_counts_for_its_own_stack() {
        let effect = Effect::parse("( addr -- flag ) ( F: r1 r2 -- ) ( R: -- x )");
        assert_eq!(effect, Effect { takes: [1, 2, 0], gives: [1, 0, 1] });
    }

    #[test]
    fn a_double_is_two_cells_whatever_its_number() {
        assert_eq!(Effect::parse("( ud1 d22 -- done? )"), Effect::on(DATA, 4, 1));
    }

    #[test]
    fn any_number_of_items_is_none_and_a_number_is_one() {
        assert_eq!(Effect::parse("( i*x xt -- j*x  0 )"), Effect::on(DATA, 1, 1));
    }

    #[test]
    fn a_stack_is_touched_even_if_its_depth_stays() {
        let effect = Effect::parse("( -- n ) ( R: n -- n )");
        assert_eq!(STACKS.map(|stack| effect.touches(stack)), [true, false, true]);
    }
}
