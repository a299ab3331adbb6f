//! Looks inside one file: the analyses of Mahoney's "About the Test Data", and a codec's grammar.

pub mod cleaning;
pub mod grammar;
pub mod models;
pub mod profile;
pub mod repeats;
pub mod words;

use ltcb_codec::{Codec, Error};

/// What `codec` makes of `data`, once that has been seen to decode.
fn proved_size(codec: &dyn Codec, data: &[u8]) -> Result<u64, Error> {
    let (mut packed, mut restored) = (Vec::new(), Vec::new());
    codec.compress(data, &mut packed)?;
    codec.decompress(&packed, &mut restored, data.len() as u64)?;
    if restored != data {
        return Err(Error::failed("the data did not decompress to itself"));
    }
    Ok(packed.len() as u64)
}
