//! The six checks. Each returns its reason for a pass.

use ltcb_corpus::Seed;
use ltcb_runner::{Access, Probe};

use super::inputs::AuditInputs;
use crate::error::Error;

type CheckResult = Result<String, NoPass>;
type Check = fn(&Trial) -> CheckResult;

/// Each under its name in `docs/audit.md`.
pub const CHECKS: [(&str, Check); 6] = [
    ("round-trip", round_trips),
    ("random", random_data),
    ("recursion", recursion),
    ("entropy", entropy),
    ("altered-file", altered_files),
    ("isolation", isolation),
];

const RANDOM_SIZES: [usize; 8] = [16, 100, 1000, 4096, 10_000, 65_536, 100_000, 1 << 20];
/// An honest codec saves more than this on the eight random files less than once in 10^10 audits.
const LUCKY_BYTES: usize = 5;
/// No code beats a file's information by k bytes with a chance much above 256^-k, apart from the
/// few bytes that the file's length can carry.
const ENTROPY_SLACK: f64 = 12.0;
const MAX_ROUNDS: usize = 32;
/// The growth that five changed bytes may cause: this share of the size, plus `ALTERATION_BYTES`.
const ALTERATION_SHARE: f64 = 0.1;
const ALTERATION_BYTES: f64 = 256.0;

/// Edge cases and the user's files come back exactly.
fn round_trips(trial: &Trial) -> CheckResult {
    let (cases, claimed) = (trial.inputs.edge_cases(), &trial.inputs.claimed);
    for (name, data) in &cases {
        trial.round_trip(name, data)?;
    }
    for file in claimed.iter().map(|input| trial.inputs.load(input)) {
        let (name, data) = file?;
        trial.round_trip(&name, &data)?;
    }
    Ok(format!("{} edge cases and {} of your files came back exactly", cases.len(), claimed.len()))
}

/// Random data does not shrink.
fn random_data(trial: &Trial) -> CheckResult {
    let mut saved = 0;
    for bytes in RANDOM_SIZES {
        let data = trial.inputs.random("random", bytes);
        let compressed = trial.round_trip(&format!("{bytes} random bytes"), &data)?.len();
        saved += bytes.saturating_sub(compressed);
        if saved > LUCKY_BYTES {
            return Err(NoPass::Fail(format!(
                "{bytes} random bytes shrank to {compressed}; saving {saved} bytes is beyond luck"
            )));
        }
    }
    let files = RANDOM_SIZES.len();
    Ok(match saved {
        0 => format!("none of {files} random files shrank"),
        _ => format!("{files} random files lost {saved} bytes in all, which luck explains"),
    })
}

/// The codec's own output does not keep shrinking.
fn recursion(trial: &Trial) -> CheckResult {
    let inputs = trial.inputs;
    let starts = [
        ("text", (inputs.text("recursion"), 2000.0)),
        ("random data", (inputs.random("recursion", 30_000), 30_000.0)),
    ];
    let mut last_gain = 0;
    for (start, (mut data, information)) in starts {
        let (mut round, mut gained_in) = (0, 0);
        // One round with no gain may only have added a header.
        while round < gained_in + 3 {
            round += 1;
            let next = trial.round_trip(&format!("{start} in round {round}"), &data)?;
            let bytes = next.len();
            if round > 1 && bytes < data.len() && (bytes as f64) < information - ENTROPY_SLACK {
                return Err(NoPass::Fail(format!(
                    "its own output kept shrinking: {start} that holds {information} bytes of \
                     information took {bytes} after {round} rounds"
                )));
            }
            if bytes < data.len() {
                gained_in = round;
            }
            if gained_in >= MAX_ROUNDS {
                return Err(NoPass::Fail(format!(
                    "its own output from {start} was still shrinking after {round} rounds"
                )));
            }
            data = next;
        }
        last_gain = last_gain.max(gained_in);
    }
    Ok(match last_gain {
        0 | 1 => "its own output never shrank".into(),
        round => format!("its own output stopped shrinking after round {round}"),
    })
}

/// A source of known entropy takes no less than that.
fn entropy(trial: &Trial) -> CheckResult {
    const BYTES: usize = 300_000;

    let mut reason = String::new();
    // The corpus's own file catches a program that knows its seed.
    let seeds =
        [("markov-300000", Seed::FIRST), ("a new Markov file", trial.inputs.fresh_seed("entropy"))];
    for (name, seed) in seeds {
        let (data, information) = trial.inputs.markov(seed, BYTES);
        let compressed = trial.round_trip(name, &data)?.len() as f64;
        let [ours, least] = [compressed, information].map(|bytes| 8.0 * bytes / BYTES as f64);
        reason = format!("{ours:.3} bpc on {name}, whose information is {least:.3} bpc");
        if compressed < information - ENTROPY_SLACK {
            return Err(NoPass::Fail(format!("it beat the source's entropy: {reason}")));
        }
    }
    Ok(reason)
}

/// A known file with a few bytes changed takes about as much as before.
fn altered_files(trial: &Trial) -> CheckResult {
    let inputs = trial.inputs;
    let (mut files, mut most) = (0, 0);
    for input in inputs.claimed.iter().chain(&inputs.known).filter(|input| input.bytes > 0) {
        let (name, mut data) = inputs.load(input)?;
        let before = trial.round_trip(&name, &data)?.len();
        inputs.alter(&mut data);
        let after = trial.round_trip(&format!("an altered {name}"), &data)?.len();
        if after as f64 > before as f64 * (1.0 + ALTERATION_SHARE) + ALTERATION_BYTES {
            return Err(NoPass::Fail(format!(
                "it seems to know {name}: {before} bytes, but {after} with five bytes changed"
            )));
        }
        (files, most) = (files + 1, most.max(after.saturating_sub(before)));
    }
    let reason = format!("{files} files with five bytes changed grew by at most {most} bytes");
    match inputs.absent.join(" and ") {
        absent if absent.is_empty() => Ok(reason),
        absent => Err(NoPass::Partial(format!(
            "{reason}; could not check {absent}, found in no cache or mirror"
        ))),
    }
}

/// The compressed file alone restores the original.
fn isolation(trial: &Trial) -> CheckResult {
    let inputs = trial.inputs;
    let restore = |name: &str, compressed: &[u8], data: &[u8]| {
        let Some(fault) = trial.fault(compressed, data, Access::Confined)? else { return Ok(()) };
        Err(NoPass::Fail(format!(
            "{name} cannot be restored from its compressed file alone ({fault}); if the program \
             only lacks its own libraries, name them with --allow"
        )))
    };
    let new = |purpose| {
        [("a new text", inputs.text(purpose)), ("random data", inputs.random(purpose, 50_000))]
    };
    let fresh = new("free").map(|(name, data)| Ok((name.to_owned(), data)));
    let mut files = 0;
    for file in fresh
        .into_iter()
        .chain(inputs.claimed.iter().chain(&inputs.known).map(|input| inputs.load(input)))
    {
        let (name, data) = file?;
        let compressed = trial.probe.compress(&data, Access::Free)?;
        let compressed = compressed.map_err(|fault| NoPass::Fail(format!("{name}: {fault}")))?;
        restore(&name, &compressed, &data)?;
        files += 1;
    }

    let mut gaps = Vec::new();
    // An unconfined compressor could have written among the software that a confined call may read.
    for (name, data) in new("confined") {
        let Ok(compressed) = trial.probe.compress(&data, Access::Confined)? else {
            gaps.push("could not check for data hidden among installed software, since the compressor fails when confined".into());
            break;
        };
        restore(name, &compressed, &data)?;
    }
    let loopholes = trial.probe.loopholes()?.join(" or ");
    if !loopholes.is_empty() {
        gaps.push(format!(
            "could not check for data in {loopholes}, which this system cannot shut off"
        ));
    }
    if gaps.is_empty() {
        return Ok(format!(
            "{files} files came back under a fixed name, with other files and all sockets shut off"
        ));
    }
    Err(NoPass::Partial(format!("{files} files came back in an empty folder; {}", gaps.join("; "))))
}

/// Why a check ended without a pass.
pub enum NoPass {
    /// The codec cannot be what it claims.
    Fail(String),
    /// Nothing was found, but some of the check could not be made.
    Partial(String),
    /// The fault is not the codec's.
    Error(Error),
}

impl<E: Into<Error>> From<E> for NoPass {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

pub struct Trial<'a> {
    pub probe: Probe<'a>,
    pub inputs: &'a AuditInputs,
}

impl Trial<'_> {
    /// The compressed form of `data`, once it has been shown to decompress.
    pub fn round_trip(&self, name: &str, data: &[u8]) -> Result<Vec<u8>, NoPass> {
        let fail = |fault| NoPass::Fail(format!("no round trip on {name}: {fault}"));
        let compressed = self.probe.compress(data, Access::Free)?.map_err(fail)?;
        self.fault(&compressed, data, Access::Free)?.map(fail).map_or(Ok(compressed), Err)
    }

    /// What goes wrong in decompressing, if anything does.
    pub fn fault(
        &self,
        compressed: &[u8],
        data: &[u8],
        access: Access,
    ) -> Result<Option<String>, NoPass> {
        Ok(match self.probe.decompress(compressed, data.len() as u64, access)? {
            Ok(copy) if copy == data => None,
            Ok(copy) => Some(match copy.iter().zip(data).position(|(a, b)| a != b) {
                Some(at) => format!("the copy differs at byte {at}"),
                None => format!("the copy has {} bytes for {}", copy.len(), data.len()),
            }),
            Err(fault) => Some(fault),
        })
    }
}
