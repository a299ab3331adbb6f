//! The word models and the transforms, against their contracts, the papers and other readings of them.
#![cfg(test)]

mod caps;
mod dict;
mod formats;
mod gains;
mod lines;
mod models;

use ltcb_codec::Family;
use ltcb_testkit::{Subject, test_data, wrapped};
use proptest::prelude::Strategy;
use proptest::{collection, sample};

fn family(name: &str) -> &'static Family {
    ltcb_testkit::family(ltcb_words::FAMILIES, name)
}

fn spec(spec: &str) -> Subject {
    let families = [ltcb_words::FAMILIES, ltcb_baselines::FAMILIES, ltcb_classics::FAMILIES];
    Subject::of_spec(&families.concat(), spec)
}

fn size(text: &str, input: &[u8]) -> f64 {
    spec(text).compress(input).len() as f64
}

fn data(path: &str) -> Vec<u8> {
    std::fs::read(test_data(&format!("data/{path}"))).unwrap()
}

/// Words, their relatives, flags and high bytes, run together in every way.
fn tricky_text() -> impl Strategy<Value = Vec<u8>> {
    const PARTS: &str = "rotate|rotating|Rotate|s|ed|fly|flies|running|run|A|XML|b| | | |.|)|\n|\
        \x01|\x02|\x03|\x04|\x05|é|слово|словами|abcdefghijklmnopqrstuvwxyzabcdef";
    let parts = PARTS.split('|').map(str::as_bytes).chain([&[0x80][..], &[0xff]]);
    collection::vec(sample::select(Vec::from_iter(parts)), 0..300).prop_map(|parts| parts.concat())
}
