//! The library codecs, against their contract and against Debian's tools.
#![cfg(test)]

mod contexts;
mod contract;
mod dictionaries;
mod lz4_frames;
mod parameters;
mod raw;
mod tools;
mod transforms;

use ltcb_codec::Family;
use ltcb_testkit::Subject;

fn family(name: &str) -> &'static Family {
    ltcb_testkit::family(ltcb_baselines::FAMILIES, name)
}

/// `specs`, less those of the optional codecs that this build leaves out.
fn built(specs: &str) -> String {
    let is_built = |spec: &&str| {
        let name = spec.split(':').next().unwrap();
        let is_optional = include_str!("../../Cargo.toml").contains(&format!("\n{name} = [\"dep:"));
        !is_optional || ltcb_baselines::FAMILIES.iter().any(|family| family.name == name)
    };
    Vec::from_iter(specs.split_whitespace().filter(is_built)).join(" ")
}

fn of_spec(spec: &str) -> Subject {
    Subject::of_spec(ltcb_baselines::FAMILIES, spec)
}
