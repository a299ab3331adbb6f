//! The six checks. Each returns its reason for a pass.

use std::fmt;

use ltcb_corpus::Seed;
use ltcb_runner::Access;

use super::inputs::load;
use super::trial::{NoPass, Trial};

type Finding = Result<String, NoPass>;

/// One of the six checks. It displays as its name in `docs/audit.md`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Check {
    /// Edge cases and the user's files come back exactly.
    RoundTrip,
    /// Random data does not shrink.
    Random,
    /// The codec's own output does not keep shrinking.
    Recursion,
    /// A source of known entropy takes no less than that.
    Entropy,
    /// A known file with a few bytes changed takes about as much as before.
    AlteredFile,
    /// The compressed file alone restores the original.
    Isolation,
}

impl Check {
    pub(super) const ALL: [Self; 6] = [
        Self::RoundTrip,
        Self::Random,
        Self::Recursion,
        Self::Entropy,
        Self::AlteredFile,
        Self::Isolation,
    ];

    pub(super) fn run(self, trial: &Trial) -> Finding {
        match self {
            Self::RoundTrip => round_trips(trial),
            Self::Random => random_data(trial),
            Self::Recursion => recursion(trial),
            Self::Entropy => entropy(trial),
            Self::AlteredFile => altered_files(trial),
            Self::Isolation => isolation(trial),
        }
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::RoundTrip => "round-trip",
            Self::Random => "random",
            Self::Recursion => "recursion",
            Self::Entropy => "entropy",
            Self::AlteredFile => "altered-file",
            Self::Isolation => "isolation",
        })
    }
}

const RANDOM_SIZES: [usize; 8] = [16, 100, 1000, 4096, 10_000, 65_536, 100_000, 1 << 20];
/// An honest codec saves more than this on the eight random files less than once in 10^10 audits.
const LUCKY_BYTES: usize = 5;
/// No code beats a file's information by k bytes with a chance much above 256^-k, apart from the
/// few bytes that the file's length can carry.
const ENTROPY_SLACK: f64 = 12.0;
const MOST_ROUNDS: usize = 32;
/// The growth that five changed bytes may cause: this share of the size, plus `ALTERATION_BYTES`.
const ALTERATION_SHARE: f64 = 0.1;
const ALTERATION_BYTES: f64 = 256.0;

fn round_trips(trial: &Trial) -> Finding {
    let (cases, claimed) = (trial.inputs.edge_cases(), &trial.inputs.claimed);
    for (name, data) in &cases {
        trial.round_trip(name, data)?;
    }
    for input in claimed {
        let (name, data) = load(input)?;
        trial.round_trip(&name, &data)?;
    }
    Ok(format!("{} edge cases and {} of your files came back exactly", cases.len(), claimed.len()))
}

fn random_data(trial: &Trial) -> Finding {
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

fn recursion(trial: &Trial) -> Finding {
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
            if gained_in >= MOST_ROUNDS {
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

fn entropy(trial: &Trial) -> Finding {
    const BYTES: usize = 300_000;
    let bpc = |bytes: f64| 8.0 * bytes / BYTES as f64;
    let mut reason = String::new();
    // The corpus's own file catches a program that knows its seed.
    let seeds =
        [("markov-300000", Seed::FIRST), ("a new Markov file", trial.inputs.fresh_seed("entropy"))];
    for (name, seed) in seeds {
        let (data, information) = trial.inputs.markov(seed, BYTES);
        let compressed = trial.round_trip(name, &data)?.len() as f64;
        reason = format!(
            "{:.3} bpc on {name}, whose information is {:.3} bpc",
            bpc(compressed),
            bpc(information)
        );
        if compressed < information - ENTROPY_SLACK {
            return Err(NoPass::Fail(format!("it beat the source's entropy: {reason}")));
        }
    }
    Ok(reason)
}

fn altered_files(trial: &Trial) -> Finding {
    let inputs = trial.inputs;
    let (mut files, mut most) = (0, 0);
    for input in inputs.claimed.iter().chain(&inputs.known).filter(|input| input.bytes > 0) {
        let (name, mut data) = load(input)?;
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

fn isolation(trial: &Trial) -> Finding {
    let inputs = trial.inputs;
    let fail = |name: &str, fault: String| {
        NoPass::Fail(format!(
            "{name} cannot be restored from its compressed file alone ({fault}); if the program \
             only lacks its own libraries, name them with --allow"
        ))
    };
    let new = |purpose| {
        [("a new text", inputs.text(purpose)), ("random data", inputs.random(purpose, 50_000))]
    };
    let fresh = new("free").map(|(name, data)| Ok((name.to_owned(), data)));
    let mut files = 0;
    for file in fresh.into_iter().chain(inputs.claimed.iter().chain(&inputs.known).map(load)) {
        let (name, data) = file?;
        let compressed = trial.probe.compress(&data, Access::Free)?;
        let compressed = compressed.map_err(|fault| NoPass::Fail(format!("{name}: {fault}")))?;
        if let Some(fault) = trial.fault(&compressed, &data, Access::Confined)? {
            return Err(fail(&name, fault));
        }
        files += 1;
    }

    let mut gaps = Vec::new();
    // An unconfined compressor could have written among the software that a confined call may read.
    for (name, data) in new("confined") {
        let Ok(compressed) = trial.probe.compress(&data, Access::Confined)? else {
            gaps.push("could not check for data hidden among installed software, since the compressor fails when confined".into());
            break;
        };
        if let Some(fault) = trial.fault(&compressed, &data, Access::Confined)? {
            return Err(fail(name, fault));
        }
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
