//! The files of the `sample` corpus. They use integers only, so they are the same everywhere.

mod records;
mod source;

use ltcb_codec::did_you_mean;

/// Makes the content of one member, given the size that its manifest states.
pub(crate) type Generator = fn(u64) -> Vec<u8>;

const GENERATORS: [(&str, Generator); 6] = [
    ("markov", crate::source::markov),
    ("sample-prose", |_| include_bytes!("prose.txt").to_vec()),
    ("sample-source", |_| source::c_module()),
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

const NOUNS: [&str; 24] = [
    "lamp", "rope", "chart", "barrel", "lens", "anchor", "ledger", "wick", "crate", "buoy", "sail",
    "compass", "kettle", "ladder", "hinge", "oar", "flag", "bell", "net", "pump", "chain", "stove",
    "blanket", "gauge",
];

/// A linear congruential generator with Knuth's MMIX constants. It is written out because the
/// manifest's checksums depend on its every bit, which no library promises across versions.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (((self.0 >> 32) * u64::from(bound)) >> 32) as u32
    }

    /// Like `below`, but small numbers are far likelier, as in most real data.
    fn skewed(&mut self, bound: u32) -> u32 {
        let bound = self.below(bound) + 1;
        self.below(bound)
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.skewed(choices.len() as u32) as usize]
    }
}
