//! The contexts that have occurred, and the bytes that followed each.

use std::iter::successors;
use std::ops::Range;

use ltcb_codec::Result;

use crate::memory::reserved;

/// The context of order 0.
const ROOT: u32 = 0;

/// A byte that has followed a context.
#[derive(Clone, Copy, Default)]
pub(super) struct Follower {
    pub byte: u8,
    /// Never 0.
    pub count: u16,
    /// The longest context once this byte is coded.
    next: u32,
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// Where its followers start. They have room up to the next power of two.
    first: u32,
    /// The vine pointer: this context without its oldest byte.
    vine: u32,
    distinct: u16,
    order: u8,
}

impl Context {
    fn span(self) -> Range<usize> {
        self.first as usize..self.first as usize + usize::from(self.distinct)
    }
}

pub(super) struct Trie {
    contexts: Vec<Context>,
    followers: Vec<Follower>,
    /// The longest context of the next byte.
    current: u32,
    order: usize,
    memory: usize,
}

impl Trie {
    /// A model of at most about `memory` bytes, for an input of `length`.
    pub fn new(order: usize, memory: usize, length: usize) -> Result<Self> {
        // A byte adds at most a context and a follower at each order. A list of followers moves
        // when it doubles, so with its old copies it takes under four times the room that it needs.
        // The byte that fills the memory may still move one list of 256 at each order.
        let additions = length.saturating_mul(order + 1);
        let most_contexts = additions.min(memory / size_of::<Context>()) + order + 1;
        let most_followers =
            additions.saturating_mul(4).min(memory / size_of::<Follower>()) + 256 * (order + 1);
        let (mut contexts, followers) = (reserved(most_contexts)?, reserved(most_followers)?);
        contexts.push(Context::default());
        Ok(Self { contexts, followers, current: ROOT, order, memory })
    }

    /// The followers of each context of the next byte, from the longest down to order 0.
    pub fn contexts(&self) -> impl Iterator<Item = &[Follower]> {
        let shorter =
            |context: &&Context| (context.order > 0).then(|| &self.contexts[context.vine as usize]);
        successors(self.contexts.get(self.current as usize), shorter)
            .map(|context| &self.followers[context.span()])
    }

    /// Moves past `byte`. If a context had seen it, `found` is how many longer ones had not, and
    /// its place among that context's followers.
    pub fn update(&mut self, byte: u8, found: Option<(usize, usize)>) {
        let orders = usize::from(self.contexts[self.current as usize].order) + 1;
        self.current = self.learn(self.current, byte, found.unwrap_or((orders, 0)));
        if size_of_val(&*self.contexts) + size_of_val(&*self.followers) > self.memory {
            self.followers.clear();
            self.contexts.clear();
            self.contexts.push(Context::default());
            self.current = ROOT;
        }
    }

    /// Adds `byte` to `escapes` contexts from `id` down, and counts it in the one after them.
    /// Returns the context that follows `id`.
    fn learn(&mut self, id: u32, byte: u8, (escapes, index): (usize, usize)) -> u32 {
        let context = self.contexts[id as usize];
        if escapes == 0 {
            return self.count_again(context, index);
        }
        let mut next = match context.order {
            0 => ROOT,
            _ => self.learn(context.vine, byte, (escapes - 1, index)),
        };
        if usize::from(context.order) < self.order {
            let longer = Context { vine: next, order: context.order + 1, ..Context::default() };
            next = self.contexts.len() as u32;
            self.contexts.push(longer);
        }
        self.append(id, Follower { byte, count: 1, next });
        next
    }

    fn count_again(&mut self, context: Context, index: usize) -> u32 {
        let followers = &mut self.followers[context.span()];
        followers[index].count += 1;
        if followers[index].count == u16::MAX {
            followers.iter_mut().for_each(|follower| follower.count = follower.count.div_ceil(2));
        }
        followers[index].next
    }

    fn append(&mut self, id: u32, follower: Follower) {
        let context = &mut self.contexts[id as usize];
        let distinct = usize::from(context.distinct);
        if distinct == 0 || distinct.is_power_of_two() {
            let first = self.followers.len();
            self.followers.extend_from_within(context.span());
            self.followers.resize(first + (2 * distinct).max(1), Follower::default());
            context.first = first as u32;
        }
        self.followers[context.span().end] = follower;
        context.distinct += 1;
    }
}
