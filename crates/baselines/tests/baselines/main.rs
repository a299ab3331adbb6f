//! The library codecs, against their contract and against Debian's tools.
#![cfg(test)]

mod contexts;
mod contract;
mod dictionaries;
mod lz4_frames;
mod other_tools;
mod parameters;
mod raw;
mod threads;
mod tools;

use ltcb_codec::Family;
use ltcb_testkit::Subject;

fn family(name: &str) -> &'static Family {
    ltcb_baselines::FAMILIES.iter().find(|family| family.name == name).unwrap()
}

fn subject(name: &str, level: i32, pairs: &[(&str, &str)]) -> Subject {
    Subject::new(family(name), Some(level), pairs)
}

fn of_spec(spec: &str) -> Subject {
    Subject::of_spec(ltcb_baselines::FAMILIES, spec)
}
