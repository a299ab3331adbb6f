use std::collections::HashMap;

use anyhow::Result;
use ltcb_codec::parse_size;
use ltcb_report::Table;
use ltcb_results::Results;
use ltcb_studies::leaderboard;

use super::recorded::find;

#[derive(clap::Args)]
pub struct DecompressorOption {
    /// The size of a codec's zipped decompressor, which counts in its rank on enwik9. May be repeated
    #[arg(long = "decompressor", value_name = "CODEC=BYTES", value_parser = codec_and_size)]
    decompressors: Vec<(String, u64)>,
}

impl DecompressorOption {
    /// By the codecs' labels in `results`.
    pub fn sizes<'a>(&self, results: &'a Results) -> Result<HashMap<&'a str, u64>> {
        let labels = results.labels();
        let sized = self.decompressors.iter();
        sized.map(|(typed, bytes)| Ok((find("codec", typed, &labels)?, *bytes))).collect()
    }

    /// A table for enwik8 and one for enwik9, if they were measured.
    pub fn leaderboards(&self, results: &Results) -> Result<Vec<Table>> {
        Ok(leaderboard::tables(results, &self.sizes(results)?)?)
    }
}

fn codec_and_size(text: &str) -> Result<(String, u64), String> {
    let (codec, size) = text.rsplit_once('=').ok_or("write it like xz:9=36752")?;
    Ok((codec.to_owned(), parse_size(size).map_err(|error| error.to_string())?))
}
