//! Whether a sample is easier or harder than the rest of the data, by a codec that is quick enough
//! to see far more of it. Statisticians call its use a ratio estimator.

use std::time::Instant;

use ltcb_runner::Harness;

use super::data::Data;
use super::sample::{Draw, Sample};
use crate::error::Result;

const CODEC: &str = "zstd:1";
/// It is of no use unless it sees all the data, or this many times the sample.
const MIN_REACH: f64 = 3.0;

pub struct Guide {
    /// What it compresses each part of the sample to.
    pub sizes: Vec<f64>,
    /// Its ratio on the wider draw, over that on the sample.
    pub correction: f64,
    /// The share of the data in that draw.
    pub share: f64,
}

impl Guide {
    /// None if it would see too little in `seconds`. `draw` is the one that gave `sample`.
    pub fn new(
        harness: Harness,
        data: &Data,
        sample: &Sample,
        draw: Draw,
        seconds: f64,
    ) -> Result<Option<Self>> {
        let registry = harness.registry;
        let codec = registry.parse_one(CODEC).and_then(|spec| registry.build(&spec));
        // An excerpt is no fair guide to a whole file.
        let Some(codec) =
            codec.ok().filter(|_| sample.inputs.len() > 1 && sample.extent.doublings == 0.0)
        else {
            return Ok(None);
        };
        let mut output = Vec::new();
        let mut size = |message: &[u8]| {
            output.clear();
            codec.compress(message, &mut output).map_or(message.len(), |()| output.len()) as f64
        };
        let (began, own, all) = (Instant::now(), sample.extent.bytes as f64, data.bytes as f64);
        let mut sizes = vec![0.0; sample.inputs.len()];
        sample.each(harness, |part, message| sizes[part] += size(message))?;
        let reach = (own * seconds / began.elapsed().as_secs_f64()).min(all);
        if reach < all.min(MIN_REACH * own) {
            return Ok(None);
        }
        let (mut original, mut compressed) = (0.0, 0.0);
        Draw { bytes: reach as u64, ..draw }.each(harness, data, None, |stretch| {
            for message in stretch {
                original += message.bytes.len() as f64;
                compressed += size(message.bytes);
            }
            Ok(())
        })?;
        let correction = original / compressed / (own / sizes.iter().sum::<f64>());
        Ok(correction.is_finite().then_some(Self { sizes, correction, share: original / all }))
    }
}
