//! Cormack and Horspool's Dynamic Markov Compression (1987).
//!
//! A finite-state machine predicts each bit from how often its two transitions were taken. When a
//! frequent transition leads to a state that others use too, that state is cloned, so that the copy
//! learns what follows this path alone. A full machine starts again.
//!
//! The format is the common header, `mem` in kibibytes as a varint, and one range-coded stream.

use ltcb_codec::{Codec, Family, Key, Params, Result, Stage, own_version, varint};

use crate::adaptive::{self, BitModel};
use crate::header;
use crate::memory::reserved;

pub(crate) const FAMILY: Family =
    Family::new("dmc", "Dynamic Markov Compression", own_version, build)
        .with_keys(&[Key::size(
            "mem",
            "Memory for cloned states, which are dropped when it is full",
            1 << 10,
            MAX_KIBIBYTES << 10,
            // What reproduces Arnold and Bell's Table 5.
            "1M",
        )])
        .self_describing();

const FORMAT_VERSION: u8 = 1;
const MAX_KIBIBYTES: u64 = 2 << 20;
/// A binary tree for each previous byte, numbered as a heap from 1.
const INITIAL_STATES: usize = 256 * 256;
const INITIAL_COUNT: f32 = 0.2;
/// The paper's MIN_CNT1: how often a transition is taken before its target is cloned.
const MIN_COUNT_1: f32 = 2.0;
/// The paper's MIN_CNT2: how often the target must have been reached in other ways.
const MIN_COUNT_2: f32 = 2.0;

fn build(params: &Params) -> Result<Stage> {
    Ok(Stage::codec(Dmc { kibibytes: params.integer::<usize>("mem")? >> 10 }))
}

struct Dmc {
    kibibytes: usize,
}

impl Codec for Dmc {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        header::write(output, FORMAT_VERSION, input.len());
        varint::write(output, self.kibibytes as u64);
        adaptive::encode(Machine::new(self.kibibytes, input.len())?, &[], input, output)
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let length = header::read(&mut input, FORMAT_VERSION, limit)?;
        let kibibytes = header::read_setting(&mut input, 1..=MAX_KIBIBYTES)?;
        adaptive::decode(Machine::new(kibibytes, length)?, &[], input, output, length)
    }
}

/// The transitions on 0 and on 1. Cloning splits counts into fractions. Only the four basic
/// operations touch them, which IEEE 754 rounds alike on every machine.
#[derive(Clone, Copy)]
struct State {
    next: [u32; 2],
    count: [f32; 2],
}

struct Machine {
    states: Vec<State>,
    most_states: usize,
    current: usize,
}

impl Machine {
    fn new(kibibytes: usize, length: usize) -> Result<Self> {
        let clones = ((kibibytes << 10) / size_of::<State>()).min(length.saturating_mul(8));
        let most_states = INITIAL_STATES + clones;
        let mut machine = Self { states: reserved(most_states)?, most_states, current: 0 };
        machine.restart(0);
        Ok(machine)
    }

    /// Goes back to an order-1 model, in the tree of the byte `previous`.
    fn restart(&mut self, previous: u8) {
        let root = |byte: u32| byte << 8 | 1;
        self.states.clear();
        self.states.extend((0..INITIAL_STATES as u32).map(|state| {
            let (tree, node) = (state & !0xff, state & 0xff);
            let follow = |child| if child < 256 { tree | child } else { root(child - 256) };
            State { next: [2 * node, 2 * node + 1].map(follow), count: [INITIAL_COUNT; 2] }
        }));
        self.current = root(previous.into()) as usize;
    }

    fn probability(&self) -> u16 {
        let [zeros, ones] = self.states[self.current].count;
        ((65536.0 * ones / (zeros + ones)) as u16).max(1)
    }

    fn follow(&mut self, bit: usize) {
        let State { next, count } = self.states[self.current];
        let (mut target, taken) = (next[bit] as usize, count[bit]);
        let original = &mut self.states[target];
        let visits = original.count[0] + original.count[1];
        if taken >= MIN_COUNT_1 && visits - taken >= MIN_COUNT_2 {
            let share = taken / visits;
            let clone = State { next: original.next, count: original.count.map(|n| n * share) };
            original.count = [0, 1].map(|bit| original.count[bit] - clone.count[bit]);
            target = self.states.len();
            self.states.push(clone);
        }
        let state = &mut self.states[self.current];
        state.next[bit] = target as u32;
        state.count[bit] += 1.0;
        self.current = target;
    }
}

impl BitModel for Machine {
    fn code_byte(&mut self, history: &[u8], mut code: impl FnMut(u16) -> bool) -> u8 {
        if self.states.len() + 8 > self.most_states {
            self.restart(history.last().copied().unwrap_or(0));
        }
        (0..8).fold(0, |byte, _| {
            let bit = code(self.probability());
            self.follow(bit.into());
            byte << 1 | u8::from(bit)
        })
    }
}
