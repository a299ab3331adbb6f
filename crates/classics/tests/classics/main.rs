//! The classic coders, against their contract and against the original programs.
#![cfg(test)]

mod compress;
mod formats;
mod grammars;
mod levels;
mod pack;
mod sizes;

use ltcb_codec::Family;
use ltcb_testkit::Subject;

fn family(name: &str) -> &'static Family {
    ltcb_classics::FAMILIES.iter().find(|family| family.name == name).unwrap()
}

fn subject(name: &str, pairs: &[(&str, &str)]) -> Subject {
    Subject::new(family(name), None, pairs)
}
