//! The released API of `ltcb-words`.

use std::fmt::Debug;

use ltcb_codec::Family;
use ltcb_words::{Census, Ideal, Model, StemmingRule, Tally, Tokenizer, Vocabulary};

use crate::AutoTraits;

fn root_items() {
    fn tokens(text: &[u8]) -> impl Iterator<Item = &[u8]> + AutoTraits {
        ltcb_words::tokens(text)
    }
    const _: &[Family] = ltcb_words::FAMILIES;
}

fn census() {
    implements! { Census: Clone, Debug, Default, AutoTraits }
    let _: fn(&mut Census, &[u8]) = Census::feed;
    let _: fn(Census) -> Tally = Census::finish;
}

fn ideal() {
    implements! { Ideal: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    fields! { Ideal { model: Model, text_bytes: u64, dict_bytes: u64, vocabulary: u64 } }
    let _: fn(&Ideal) -> u64 = Ideal::total_bytes;
}

fn model() {
    implements! { Model: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    const _: &[Model] = Model::ALL;
    let _: fn(Model) -> &'static str = Model::name;
    const fn in_a_constant(model: Model) -> &'static str {
        model.name()
    }
}

fn stemming_rule() {
    implements! { StemmingRule: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    fields! { StemmingRule { suffix: &'static str, replacement: &'static str } }
}

fn tally() {
    implements! { Tally: Clone, Debug, PartialEq, Eq, AutoTraits }
    fields! { Tally { models: Vec<Ideal>, stemming: Vec<(StemmingRule, u64)> } }
}

fn tokenizer() {
    implements! { Tokenizer: Clone, Debug, Default, AutoTraits }
    fn feed(this: &mut Tokenizer, piece: &[u8], each: impl FnMut(&[u8])) {
        Tokenizer::feed(this, piece, each)
    }
    fn finish(this: Tokenizer, each: impl FnMut(&[u8])) {
        Tokenizer::finish(this, each)
    }
}

fn vocabulary() {
    implements! { Vocabulary: Clone, Debug, Default, AutoTraits }
    let _: fn(&mut Vocabulary, &[u8], u64) -> usize = Vocabulary::add;
    let _: fn(&Vocabulary, &[u8]) -> u64 = Vocabulary::count;
    let _: fn(&Vocabulary) -> usize = Vocabulary::len;
    let _: fn(&Vocabulary) -> bool = Vocabulary::is_empty;
    fn iter(this: &Vocabulary) -> impl ExactSizeIterator<Item = (&[u8], u64)> + AutoTraits {
        Vocabulary::iter(this)
    }
}
