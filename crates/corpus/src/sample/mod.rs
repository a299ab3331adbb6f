//! The files of the `sample` corpus. They use integers only, so they are the same everywhere.

mod c_source;
mod random;
mod records;

use ltcb_codec::did_you_mean;

/// Makes the content of one member, given the size that its manifest states.
pub(crate) type Generator = fn(u64) -> Vec<u8>;

const GENERATORS: [(&str, Generator); 6] = [
    ("markov", crate::source::markov),
    ("sample-prose", |_| include_bytes!("prose.txt").to_vec()),
    ("sample-source", |_| c_source::c_module()),
    ("sample-log", |_| records::server_log()),
    ("sample-json", |_| records::orders()),
    ("sample-table", |_| records::sensor_table()),
];

pub(crate) fn generator(name: &str) -> Result<Generator, String> {
    let found = GENERATORS.iter().find(|(known, _)| *known == name);
    found.map(|(_, generator)| *generator).ok_or_else(|| {
        let hint = did_you_mean(name, GENERATORS.map(|(known, _)| known));
        format!("there is no generator `{name}`{hint}")
    })
}
