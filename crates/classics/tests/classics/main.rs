//! The classic coders, against their contract and against the original programs.
#![cfg(test)]

mod compress;

use ltcb_codec::Family;

fn family(name: &str) -> &'static Family {
    ltcb_classics::FAMILIES.iter().find(|family| family.name == name).unwrap()
}
