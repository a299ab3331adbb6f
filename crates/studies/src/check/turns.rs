//! An earlier run's programs and libraries, timed again in turns with the new ones.
//!
//! Two turns that follow each other meet the same machine, so their ratio needs no model of its noise.

use std::collections::HashMap;

use ltcb_results::{CodecInfo, Direction, Results};
use ltcb_runner::{Harness, Spec};

/// The logarithm of the new speed over the old, in each pair of turns.
#[derive(Clone, Debug, Default)]
pub struct Gains {
    /// By all bytes over all seconds.
    pub overall: Vec<f64>,
    /// By the geometric mean of the files' speeds.
    pub mean_of_files: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Turns {
    /// By the label that each shares with a new codec.
    old_specs: HashMap<String, Spec>,
    gains: HashMap<String, [Gains; 2]>,
    /// The programs and libraries that have the earlier run's commands and files.
    unchanged: Vec<String>,
}

impl Turns {
    /// Finds the old build of each of `specs`, where that still exists unchanged.
    pub fn new(harness: Harness, earlier: &Results, specs: &[Spec]) -> Self {
        let old_spec = |info: &CodecInfo| {
            let new = specs.iter().find(|spec| spec.label() == info.codec)?;
            // One command twice would hide a change in a file that it loads.
            if new.is_built_in() || info.program.is_some() && new.is_external_codec_of(info) {
                return None;
            }
            let alone = Results::new(earlier.run.clone(), vec![info.clone()], Vec::new());
            let candidates = harness.specs(&alone.description(|_| false)).ok()?;
            let old = candidates.into_iter().find(|spec| spec.is_external_codec_of(info))?;
            Some((info.codec.clone(), old.with_label(format!("{} (earlier)", info.codec))))
        };
        let is_same = |info: &&CodecInfo| specs.iter().any(|new| new.is_external_codec_of(info));
        Self {
            old_specs: earlier.codecs.iter().filter_map(old_spec).collect(),
            unchanged: earlier.codecs.iter().filter(is_same).map(|old| old.codec.clone()).collect(),
            gains: HashMap::new(),
        }
    }

    pub fn is_unchanged(&self, codec: &str) -> bool {
        self.unchanged.iter().any(|label| label == codec)
    }

    /// `specs`, each followed by its old build.
    pub fn with_old_builds(&self, specs: &[Spec]) -> Vec<Spec> {
        let both = |spec| [Some(spec), self.old_specs.get(Spec::label(spec))];
        specs.iter().flat_map(both).flatten().cloned().collect()
    }

    /// Notes the pairs in `results`, and takes the old builds out of them.
    pub fn take_from(&mut self, results: &mut Results) {
        for (codec, old) in &self.old_specs {
            for direction in Direction::BOTH {
                if let Some(found) = gains(results, [old.label(), codec], direction) {
                    let kept = &mut self.gains.entry(codec.clone()).or_default()[direction];
                    kept.overall.extend(found.overall);
                    kept.mean_of_files.extend(found.mean_of_files);
                }
            }
            results.rows.retain(|row| row.codec != old.label());
            results.codecs.retain(|info| info.codec != old.label());
        }
    }

    /// None unless both builds of `codec` were timed on every file.
    pub fn gains(&self, codec: &str) -> Option<&[Gains; 2]> {
        self.gains.get(codec)
    }
}

fn gains(results: &Results, labels: [&str; 2], direction: Direction) -> Option<Gains> {
    let [old, new] = labels.map(|label| {
        let rows = results.rows.iter().filter(|row| row.codec == label && row.original_bytes > 0);
        rows.map(|row| Some(&row.timing(direction)?.samples)).collect::<Option<Vec<_>>>()
    });
    let (old, new) = old.zip(new).filter(|(old, new)| old.len() == new.len())?;
    let turns = 0..old.iter().chain(&new).map(|samples| samples.len()).min()?;
    let total = |files: &[&Vec<f64>], turn: usize| files.iter().map(|file| file[turn]).sum::<f64>();
    let mean_gain = |turn: usize| {
        let gains = old.iter().zip(&new).map(|(old, new)| (old[turn] / new[turn]).ln());
        gains.sum::<f64>() / old.len() as f64
    };
    Some(Gains {
        overall: turns.clone().map(|turn| (total(&old, turn) / total(&new, turn)).ln()).collect(),
        mean_of_files: turns.map(mean_gain).collect(),
    })
}
