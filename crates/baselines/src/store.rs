//! No compression: exactly 8 bits per character, at the speed of a copy.

use std::io::Write;

use ltcb_codec::{Codec, Family, Result, Stage, check_limit, own_version};

pub(crate) const FAMILY: Family =
    Family::new("store", "A plain copy", own_version, |_| Ok(Stage::codec(Store)));

struct Store;

impl Codec for Store {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        output.try_reserve_exact(input.len())?;
        output.extend_from_slice(input);
        Ok(())
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        check_limit(input.len() as u64, limit)?;
        self.compress(input, output)
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        check_limit(input.len() as u64, limit)?;
        Ok(output.write_all(input)?)
    }
}
