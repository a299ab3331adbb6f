//! The data that an audit feeds to a compressor.

use ltcb_corpus::{Cache, Input, Manifest, Seed, SourceModel};
use ltcb_runner::{Harness, Registry};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};

const STANDARD: [&str; 2] = ["canterbury", "calgary"];

pub struct AuditInputs {
    registry: Registry,
    seed: u64,
    model: SourceModel,
    /// What the user named.
    pub claimed: Vec<Input>,
    /// The built-in sample, and the standard corpora that are in the cache or the mirror.
    pub known: Vec<Input>,
    /// The standard corpora that are not.
    pub absent: Vec<&'static str>,
}

impl AuditInputs {
    /// Takes standard corpora from the cache or the mirror, and from nowhere else.
    pub fn gather(harness: Harness, claimed: Vec<Input>, seed: u64) -> Result<Self> {
        let Harness { cache, caller, .. } = harness;
        let mut known = cache.fetch(&Manifest::find("sample")?, caller)?;
        let mut absent = Vec::new();
        for name in STANDARD {
            let manifest = Manifest::find(name)?;
            let get = if cache.has_mirror() { Cache::fetch } else { Cache::verify };
            match get(cache, &manifest, caller) {
                Ok(inputs) => known.extend(inputs),
                Err(_) => absent.push(name),
            }
        }
        known.retain(|input| claimed.iter().all(|own| own.sha256 != input.sha256));
        let registry = harness.registry.clone();
        Ok(Self { registry, seed, model: SourceModel::markov()?, claimed, known, absent })
    }

    /// SHA-256 of a counter, which no compressor can tell from chance. Each purpose gets its own.
    pub fn random(&self, purpose: &str, bytes: usize) -> Vec<u8> {
        let block = |index: u64| Sha256::digest(format!("{} {purpose} {bytes} {index}", self.seed));
        let blocks = Vec::from_iter((0..=bytes as u64 / 32).map(|index| block(index).0));
        blocks.as_flattened()[..bytes].to_vec()
    }

    pub fn number(&self, purpose: &str) -> u64 {
        self.random(purpose, 8).into_iter().fold(0, |number, byte| number << 8 | u64::from(byte))
    }

    /// A seed that no program has seen.
    pub fn fresh_seed(&self, purpose: &str) -> Seed {
        Seed::new(1 + self.number(purpose) % Seed::PERIOD).unwrap_or(Seed::FIRST)
    }

    /// Output of the paper's source, and the bytes of information in it.
    pub fn markov(&self, seed: Seed, bytes: usize) -> (Vec<u8>, f64) {
        let mut walk = self.model.walk(seed);
        (walk.by_ref().take(bytes).collect(), walk.information() / 8.0)
    }

    /// Lines that any compressor can shrink, different for each seed.
    pub fn text(&self, purpose: &str) -> Vec<u8> {
        let line = |n: u8| format!("crate {} went to quay {} at dawn\n", n / 4, n % 4).into_bytes();
        self.random(purpose, 2000).into_iter().flat_map(line).collect()
    }

    /// Overwrites a few bytes and adds one, all with bytes that the file has. Nothing moves, so
    /// records stay aligned.
    pub fn alter(&self, data: &mut Vec<u8>) {
        let Some(&last) = data.last() else { return };
        for change in 0..4 {
            let at = (self.number(&format!("change {change}")) % data.len() as u64) as usize;
            data[at] = data[at..].iter().copied().find(|byte| *byte != data[at]).unwrap_or(last);
        }
        data.push(last);
    }

    pub fn edge_cases(&self) -> Vec<(&'static str, Vec<u8>)> {
        let counting = |bytes: usize| (0..=255).cycle().take(bytes).collect();
        let text = self.text("a");
        vec![
            ("an empty file", Vec::new()),
            ("one zero byte", vec![0]),
            ("one letter", vec![b'a']),
            ("two bytes", vec![0xff, 0]),
            ("every byte value", counting(256)),
            ("a run of zeros", vec![0; 300_000]),
            ("a run of 0xFF", vec![0xff; 70_000]),
            ("mixed line ends", b"a\r\nb\nc\r\x1a\0 Trailing  \n\n".repeat(9)),
            ("invalid UTF-8", b"\xef\xbb\xbfcaf\xc3\xa9 \xc3( \xed\xa0\x80 \xf0\x9f".to_vec()),
            ("65,535 bytes", counting(65_535)),
            ("65,536 bytes", counting(65_536)),
            ("65,537 bytes", counting(65_537)),
            ("text, noise and text", [text.clone(), self.random("b", 9000), text].concat()),
        ]
    }

    /// A file's name and bytes.
    pub fn load(&self, input: &Input) -> Result<(String, Vec<u8>)> {
        let name = format!("{}/{}", input.corpus, input.name);
        let data = self.registry.read(input).map_err(Error::io(format!("read {name}")))?;
        Ok((name, data))
    }
}
