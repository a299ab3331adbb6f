//! The released API of `ltcb-glz`.

use std::collections::BTreeMap;
use std::convert::identity;
use std::fmt::Debug;
use std::io::{Read, Write};

use ltcb_codec::{Codec, Family, Params};
use ltcb_glz::{
    Choice, DecodeOptions, DictionarySize, Error, Model, Options, Result, Rule, Score, Statistics,
};

use crate::AutoTraits;

fn root_items() {
    const _: &[Family] = ltcb_glz::FAMILIES;
    fn compress(input: impl Read, output: impl Write, options: &Options) -> Result<()> {
        ltcb_glz::compress(input, output, options)
    }
    let _: fn(&[u8], &mut Vec<u8>, &Options) -> Result<()> = ltcb_glz::compress_slice;
    fn decompress(input: impl Read, output: impl Write, options: DecodeOptions) -> Result<()> {
        ltcb_glz::decompress(input, output, options)
    }
}

/// These are `ltcb-codec`'s own types, whose members are pinned there.
fn reexports<T>() {
    let _: fn(DecodeOptions) -> ltcb_codec::DecodeOptions = identity;
    let _: fn(Error) -> ltcb_codec::Error = identity;
    let _: fn(Result<T>) -> ltcb_codec::Result<T> = identity;
}

fn choice() {
    implements! { Choice: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    exhaustive! { Choice { Auto, On, Off } }
}

fn model() {
    implements! { Model: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    variants! { Model { Auto, Classes, Characters } }
}

fn options() {
    implements! { Options: Clone, Debug, Default, PartialEq, Codec, AutoTraits }
    fields! { Options {
        cost: f32, power: f32, score: Score, passes: u32, rounds: u32, words: bool, instances: bool,
        mtf: bool, ergodic: bool, space: bool, order1: bool, model: Model, caps: Choice,
        utf8: Choice, delta: Choice, threads: usize,
    } }
    let _: fn(&Params) -> Result<Options> = Options::from_params;
    let _: fn(u32) -> Options = Options::level;
}

fn score() {
    implements! { Score: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    variants! { Score { Rsr, MostCompressive, MostFrequent, LongestFirst } }
}

fn dictionary_size() {
    implements! { DictionarySize: Clone, Copy, Debug, Default, PartialEq, Eq, AutoTraits }
    fields! { DictionarySize { sent: u64, created: u64, deleted: u64 } }
}

fn rule() {
    implements! { Rule: Clone, Debug, PartialEq, AutoTraits }
    fields! { Rule { text: Vec<u8>, is_cut: bool, symbols: u64, instances: u64, profit_bits: f64 } }
}

fn statistics() {
    implements! { Statistics: Clone, Debug, PartialEq, AutoTraits }
    fields! { Statistics {
        terminals: u64, rules: u64, main_symbols: u64, rule_lengths: BTreeMap<u64, u64>,
        instances: BTreeMap<u64, u64>, dictionary: Vec<DictionarySize>, largest_dictionary: u64,
        most_profitable: Vec<Rule>,
    } }
    const _: u64 = Statistics::LARGEST_INPUT;
    let _: fn(&[u8], &Options, usize) -> Result<Statistics> = Statistics::of;
}
