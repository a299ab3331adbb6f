//! Density's three algorithms, through density-rs.
//!
//! The library's stream does not hold the original's length, so that goes first, as a varint.

use density_rs::algorithms::chameleon::chameleon::Chameleon;
use density_rs::algorithms::cheetah::cheetah::Cheetah;
use density_rs::algorithms::lion::lion::Lion;
use density_rs::codec::codec::Codec as Algorithm;
use ltcb_codec::{Codec, Error, Family, Params, Result, Stage, catching_damage, varint};

use crate::context::Kept;
use crate::room;

pub(crate) const FAMILY: Family = Family::new(
    "density",
    "Hashes of four-byte words: 1 is Chameleon, 2 Cheetah and 3 Lion",
    || "density-rs 0.16.6".into(),
    build,
)
.with_levels(1, 3, 1);

/// Lion writes its six-byte signatures as eight bytes, which its bound does not allow for.
const SIGNATURE_BYTES: usize = 8;
/// The best that the format can do: Cheetah predicts four bytes with two bits.
const MAX_RATIO: u64 = 16;

fn build(params: &Params) -> Result<Stage> {
    Ok(match params.level()? {
        1 => Stage::codec(Density::new(Chameleon::new)),
        2 => Stage::codec(Density::new(Cheetah::new)),
        _ => Stage::codec(Density::new(Lion::new)),
    })
}

struct Density<A> {
    create: fn() -> A,
    tables: Kept<A>,
}

impl<A: Algorithm> Density<A> {
    fn new(create: fn() -> A) -> Self {
        Self { create, tables: Kept::new() }
    }

    fn with_clear_tables(&self, work: impl FnOnce(&mut A) -> Result<()>) -> Result<()> {
        let create = || Ok((self.create)());
        self.tables.with(create, |algorithm| {
            algorithm.clear_state();
            work(algorithm)
        })
    }
}

impl<A: Algorithm + Send> Codec for Density<A> {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        varint::write(output, input.len() as u64);
        self.with_clear_tables(|algorithm| {
            let bound = A::safe_encode_buffer_size(input.len()) + SIGNATURE_BYTES;
            let failed = |_| Error::failed("density could not encode it");
            room::append(output, bound, |room| algorithm.encode(input, room).map_err(failed))
        })
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let invalid = || Error::damaged("it does not decode");
        let length = varint::read(&mut input)?;
        if length / MAX_RATIO > input.len() as u64 {
            return Err(invalid());
        }
        self.with_clear_tables(|algorithm| {
            room::decode_declared(output, length, limit, |room| {
                catching_damage(|| algorithm.decode(input, room))?.map_err(|_| invalid())
            })
        })
    }
}
