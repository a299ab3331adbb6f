//! The size that each of Mahoney's order-0 models reaches as a real codec.

use ltcb_corpus::Event;
use ltcb_runner::Harness;
use ltcb_words::Model;

use crate::error::{Error, Result};

/// What the codec of each of [`Model::ALL`] writes for `text`, once that has been seen to decode.
pub fn real_sizes(harness: Harness, text: &[u8]) -> Result<Vec<u64>> {
    let length = text.len() as u64;
    harness.with_progress("running each model's codec", length * Model::ALL.len() as u64, || {
        let mut sizes = Vec::new();
        for model in Model::ALL {
            harness.fail_if_cancelled()?;
            sizes.push(round_trip(harness, &format!("words:model={}", model.name()), text)?);
            harness.caller.event(Event::Advanced { done_bytes: length * sizes.len() as u64 });
        }
        Ok(sizes)
    })
}

fn round_trip(harness: Harness, spec: &str, text: &[u8]) -> Result<u64> {
    let codec = harness.registry.build(&harness.registry.parse_one(spec)?)?;
    let (mut packed, mut restored) = (Vec::new(), Vec::new());
    codec
        .compress(text, &mut packed)
        .and_then(|()| codec.decompress(&packed, &mut restored, text.len() as u64))
        .map_err(|error| Error::Failed(format!("{spec} failed: {error}")))?;
    if restored != text {
        return Err(Error::Failed(format!("{spec} did not restore the file")));
    }
    Ok(packed.len() as u64)
}
