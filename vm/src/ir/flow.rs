//! Follows the stacks through a body's branches.
//!
//! The analyses work on any list of [`Node`]s, so that the JIT's steps and a checker's can share them.

use super::{Counts, DATA, Effect, FLOATS, Label, RETURNS, Reach, STACKS};
use std::array::from_fn;

/// Where control goes after a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Next,
    /// To the next node; branches to this label come here.
    Label(Label),
    Jump(Label),
    /// To the label or to the next node.
    Branch(Label),
    Return,
    /// Nowhere in this body, as after a throw.
    Stop,
}

impl Flow {
    pub fn falls_through(self) -> bool {
        matches!(self, Self::Next | Self::Label(_) | Self::Branch(_))
    }

    pub fn target(self) -> Option<usize> {
        if let Self::Jump(label) | Self::Branch(label) = self { Some(label as usize) } else { None }
    }
}

pub trait Node {
    fn flow(&self) -> Flow;
    fn effect(&self) -> Effect;
    fn reach(&self) -> Reach;
}

/// Where each label stands in `nodes`.
pub fn label_positions(nodes: &[impl Node], labels: Label) -> Vec<usize> {
    let mut positions = vec![0; labels as usize];
    for (at, node) in nodes.iter().enumerate() {
        if let Flow::Label(label) = node.flow() {
            positions[label as usize] = at;
        }
    }
    positions
}

pub struct Depths {
    /// The greatest depth of any stack.
    pub highest: i64,
    /// Whether paths of unequal depth join.
    pub varies: [bool; 3],
    /// How many of the caller's items some path reaches.
    pub deepest: Counts,
    /// The depths at the first return.
    end: Option<[i64; 3]>,
    /// The returns at which the return stack is known to be out of balance, with its depth there.
    pub unbalanced_returns: Vec<(usize, i64)>,
}

impl Depths {
    /// The effect that all paths have, if they agree and one returns.
    pub fn fixed_effect(&self) -> Option<Effect> {
        let (end, takes) = (self.end?, self.deepest);
        let gives = from_fn(|stack| (i64::from(takes[stack]) + end[stack]) as u32);
        (self.varies == [false; 3]).then_some(Effect { takes, gives })
    }
}

/// Follows the depths, relative to the start. A node that `stops` ends its path.
pub fn depths<N: Node>(nodes: &[N], labels: Label, stops: impl Fn(&N) -> bool) -> Depths {
    let mut found =
        Depths { highest: 0, varies: [false; 3], deepest: [0; 3], end: None, unbalanced_returns: Vec::new() };
    let positions = label_positions(nodes, labels);
    let mut at_labels: Vec<Option<[i64; 3]>> = vec![None; labels as usize];
    let (mut paths, mut returns_vary_at_label) = (vec![(0, [0; 3])], false);
    while let Some((start, mut depth)) = paths.pop() {
        for (at, node) in nodes.iter().enumerate().skip(start) {
            let known = match node.flow() {
                Flow::Label(label) => Some(&mut at_labels[label as usize]),
                Flow::Return => Some(&mut found.end),
                _ if stops(node) => break,
                _ => None,
            };
            if node.flow() == Flow::Return && depth[RETURNS] != 0 {
                found.unbalanced_returns.push((at, depth[RETURNS]));
            }
            match known {
                Some(Some(known)) => {
                    found.varies = from_fn(|stack| found.varies[stack] || known[stack] != depth[stack]);
                    returns_vary_at_label |= node.flow().falls_through() && known[RETURNS] != depth[RETURNS];
                    break;
                }
                Some(unknown) => *unknown = Some(depth),
                None => {}
            }
            let effect = node.effect();
            for stack in STACKS {
                depth[stack] -= i64::from(effect.takes[stack]);
                found.deepest[stack] = found.deepest[stack].max(u32::try_from(-depth[stack]).unwrap_or(0));
                depth[stack] += i64::from(effect.gives[stack]);
                found.highest = found.highest.max(depth[stack]);
            }
            paths.extend(node.flow().target().map(|label| (positions[label], depth)));
            if !node.flow().falls_through() {
                break;
            }
        }
    }
    // After a join of unequal depths, as in `N>R`, the depth at a return is not known.
    if returns_vary_at_label {
        found.unbalanced_returns.clear();
    }
    found.unbalanced_returns.sort_unstable();
    found
}

/// How many items every path touches, from the start and from each label; at a label, up to `most`.
///
/// Only these may be fetched ahead of their use. Reading any other could fault on a stack that is legitimately shallow.
pub fn needs(nodes: &[impl Node], labels: Label, most: u32) -> (Counts, Vec<Counts>) {
    let mut at_labels = vec![[0u32; 3]; labels as usize];
    loop {
        let (mut need, mut changed) = ([0u32; 3], false);
        for node in nodes.iter().rev() {
            need = match node.flow() {
                Flow::Jump(label) => at_labels[label as usize],
                Flow::Branch(label) => from_fn(|stack| need[stack].min(at_labels[label as usize][stack])),
                _ if !node.flow().falls_through() || node.reach() != Reach::Own => [0; 3],
                _ => need,
            };
            let Effect { takes, gives } = node.effect();
            need = from_fn(|stack| takes[stack] + need[stack].saturating_sub(gives[stack]));
            if let Flow::Label(label) = node.flow() {
                need = need.map(|count| count.min(most));
                changed |= std::mem::replace(&mut at_labels[label as usize], need) != need;
            }
        }
        if !changed {
            return (need, at_labels);
        }
    }
}

/// How many items of each stack are in registers at each label, given what each `needs`; none for a label that no path
/// reaches.
pub fn cached_at_labels(nodes: &[impl Node], needs: &[Counts], at_start: Counts, most: u32) -> Vec<Option<Counts>> {
    let mut at_labels: Vec<Option<Counts>> = vec![None; needs.len()];
    loop {
        let mut changed = false;
        let mut arrive = |label: usize, cached: Option<Counts>| {
            if let Some(cached) = cached {
                let known = at_labels[label].unwrap_or([most, most, u32::MAX]);
                let joined = from_fn(|stack| known[stack].min(cached[stack].max(needs[label][stack])));
                changed |= at_labels[label].replace(joined) != Some(joined);
            }
            at_labels[label]
        };
        let mut cached = Some(at_start);
        for node in nodes {
            if let Flow::Label(label) = node.flow() {
                cached = arrive(label as usize, cached);
            }
            let Effect { takes, gives } = node.effect();
            cached = cached.map(|mut cached| {
                if node.reach() == Reach::Whole {
                    (cached[DATA], cached[FLOATS]) = (0, 0);
                }
                from_fn(|stack| cached[stack].saturating_sub(takes[stack]) + gives[stack])
            });
            if let Some(label) = node.flow().target() {
                arrive(label, cached);
            }
            cached = cached.filter(|_| node.flow().falls_through());
        }
        if !changed {
            return at_labels;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Node for (Flow, &str) {
        fn flow(&self) -> Flow {
            self.0
        }

        fn effect(&self) -> Effect {
            Effect::parse(self.1)
        }

        fn reach(&self) -> Reach {
            if self.1.contains('*') { Reach::Whole } else { Reach::Own }
        }
    }

    /// `IF first ELSE second THEN`
    fn choice<'a>(first: &'a str, second: &'a str) -> [(Flow, &'a str); 7] {
        [
            (Flow::Branch(0), "( flag -- )"),
            (Flow::Next, first),
            (Flow::Jump(1), ""),
            (Flow::Label(0), ""),
            (Flow::Next, second),
            (Flow::Label(1), ""),
            (Flow::Return, ""),
        ]
    }

    #[test]
    fn branches_that_agree_have_the_effect_of_the_deepest() {
        let found = depths(&choice("( a b -- c )", "( a -- )"), 2, |_| false);
        assert_eq!(found.fixed_effect(), Some(Effect::on(DATA, 3, 1)));
    }

    #[test]
    fn branches_that_differ_have_no_effect_unless_one_stops() {
        let nodes = choice("( F: -- r )", "");
        let found = depths(&nodes, 2, |_| false);
        assert_eq!((found.varies, found.fixed_effect()), ([false, true, false], None));
        assert_eq!(depths(&nodes, 2, |node| node.1.contains("F:")).fixed_effect(), Some(Effect::on(DATA, 1, 0)));
    }

    #[test]
    fn a_loop_that_leaves_an_item_each_round_varies() {
        let nodes = [(Flow::Label(0), ""), (Flow::Next, "( -- x flag )"), (Flow::Branch(0), "( flag -- )")];
        assert_eq!(depths(&nodes, 1, |_| false).varies, [true, false, false]);
    }

    #[test]
    fn a_return_with_an_item_on_the_return_stack_is_named() {
        let nodes = [(Flow::Next, "( R: -- x )"), (Flow::Return, "")];
        assert_eq!(depths(&nodes, 0, |_| false).unbalanced_returns, [(1, 1)]);
    }

    #[test]
    fn only_what_every_path_touches_is_needed() {
        assert_eq!(needs(&choice("( a b -- c )", "( a -- )"), 2, 8), ([2, 0, 0], vec![[1, 0, 0], [0; 3]]));
    }

    #[test]
    fn an_unknown_call_leaves_nothing_in_registers_at_the_join() {
        let cached = |first| cached_at_labels(&choice(first, ""), &[[0; 3]; 2], [3, 0, 0], 8)[1];
        assert_eq!((cached(""), cached("( i*x -- j*x )")), (Some([2, 0, 0]), Some([0; 3])));
    }
}
