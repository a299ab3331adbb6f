//! The binary choices that spell a byte at every level but the default.
//!
//! Common bytes take few choices, so text takes about five and not eight. The first choices are
//! between classes of bytes, so a context that has seen a space has also learnt of a line break.

use std::cmp::Reverse;

use ltcb_codec::Result;
use ltcb_codec::range::{Decoder, Encoder};

use super::weights::Weights;
use crate::adaptive::Model;

/// A slot of a hash table holds a check, and one node fewer than this.
pub(super) const SLOT: usize = 32;

/// Where a choice leads.
#[derive(Clone, Copy, Default)]
pub(super) struct Branch {
    /// A byte if `place` is 0, and otherwise a node.
    pub target: u8,
    /// The node's place in its slot. At 1 a new slot begins.
    pub place: u8,
}

impl Branch {
    pub const ROOT: Self = Self { target: 0, place: 1 };
}

pub(super) struct Tree {
    /// By node and choice.
    branches: [[Branch; 2]; 256],
    /// Each byte's choices, from the highest bit. The limits on weights keep them under 64.
    codes: [u64; 256],
}

/// Two or more bytes that the choices so far have not told apart.
struct Subtree<'a> {
    bytes: &'a [u8],
    weight: u32,
    code: u64,
    depth: u32,
    parent: Option<(u8, usize)>,
}

/// The first choices of a byte, from the highest bit.
fn class(byte: u8) -> u8 {
    match byte {
        b'\t' | b'\n' | b'\r' | b' ' => 0b0000,
        b'A'..=b'Z' => 0b0110,
        b'0'..=b'9' => 0b0101,
        b'a' | b'e' | b'i' | b'o' | b'u' | b'y' => 0b1000,
        b'a'..=b'z' => 0b1100,
        128.. => 0b1110,
        _ => 0b0100,
    }
}

/// Divides sorted bytes by class, or else into halves of equal weight, as Fano did.
fn split<'a>(bytes: &'a [u8], weights: &Weights) -> [&'a [u8]; 2] {
    let (total, mut low) = (weights.sum(bytes), 0);
    let middle = (1..bytes.len()).min_by_key(|&at| {
        low += weights.of(bytes[at - 1]);
        let shared_choices = (class(bytes[at - 1]) ^ class(bytes[at])).leading_zeros();
        (shared_choices, total.abs_diff(2 * low))
    });
    bytes.split_at(middle.unwrap_or(0)).into()
}

impl Tree {
    pub fn new(weights: &Weights) -> Self {
        let mut bytes: Vec<_> = (0..=u8::MAX).filter(|&byte| weights.of(byte) > 0).collect();
        // Letters of like weight divide evenly. Other bytes stay beside those that are like them.
        bytes.sort_by_key(|&byte| {
            (class(byte), Reverse(if byte.is_ascii_lowercase() { weights.of(byte) } else { 0 }))
        });
        let mut tree = Self { branches: [[Branch::default(); 2]; 256], codes: [0; 256] };
        let mut roots = vec![Subtree { bytes: &bytes, weight: 0, code: 0, depth: 0, parent: None }];
        let mut node = 0;
        while let Some(root) = roots.pop() {
            // A slot takes the heaviest nodes below its root, so that most bytes need only one.
            let mut open = vec![root];
            for place in 1..SLOT as u8 {
                open.sort_by_key(|subtree| subtree.weight);
                let Some(subtree) = open.pop() else { break };
                tree.add(Branch { target: node, place }, &subtree, weights, &mut open);
                node += 1;
            }
            roots.append(&mut open);
        }
        tree
    }

    /// Makes `node` the top of `subtree`, and adds to `open` the halves that need more choices.
    fn add<'a>(
        &mut self,
        node: Branch,
        subtree: &Subtree<'a>,
        weights: &Weights,
        open: &mut Vec<Subtree<'a>>,
    ) {
        if let Some((parent, choice)) = subtree.parent {
            self.branches[usize::from(parent)][choice] = node;
        }
        for (choice, bytes) in split(subtree.bytes, weights).into_iter().enumerate() {
            let depth = subtree.depth + 1;
            let code = subtree.code | (choice as u64) << (u64::BITS - depth);
            if let &[byte] = bytes {
                self.branches[usize::from(node.target)][choice].target = byte;
                self.codes[usize::from(byte)] = code;
            } else {
                let parent = Some((node.target, choice));
                open.push(Subtree { bytes, weight: weights.sum(bytes), code, depth, parent });
            }
        }
    }

    #[inline(always)]
    pub fn follow(&self, node: Branch, choice: bool) -> Branch {
        self.branches[usize::from(node.target)][usize::from(choice)]
    }

    #[inline(always)]
    pub fn choices(&self, byte: u8) -> Choices {
        Choices(self.codes[usize::from(byte)])
    }
}

/// The choices of a byte that are still to come.
#[derive(Clone, Copy)]
pub(super) struct Choices(u64);

impl Choices {
    #[inline(always)]
    pub fn take(&mut self) -> bool {
        let choice = self.0 >> 63 == 1;
        self.0 <<= 1;
        choice
    }
}

/// Like a [`BitModel`](crate::adaptive::BitModel), but the bits are the choices of a tree.
pub(super) trait TreeModel {
    fn code_byte(&mut self, tree: &Tree, history: &[u8], code: impl FnMut(u16) -> bool) -> u8;
}

impl<M: TreeModel> Model for (Tree, M) {
    fn encode(&mut self, encoder: &mut Encoder, history: &[u8], byte: u8) {
        let (tree, model) = self;
        let mut choices = tree.choices(byte);
        model.code_byte(tree, history, |probability| {
            let choice = choices.take();
            encoder.encode_bit(choice, probability);
            choice
        });
    }

    fn decode(&mut self, decoder: &mut Decoder, history: &[u8]) -> Result<u8> {
        let (tree, model) = self;
        Ok(model.code_byte(tree, history, |probability| decoder.decode_bit(probability)))
    }
}
