//! Prediction by partial matching with escape method C, after Moffat (1990).
//!
//! A byte is coded in the longest context that has seen it. Each longer one codes an escape, whose
//! count is the number of different bytes that it has seen. Bytes that a longer context offered are
//! left out of the shorter ones (exclusion), and only the contexts that were consulted count the
//! byte (update exclusion). Below order 0, all remaining bytes are equally likely.
//!
//! The format is the common header, `order` and `mem` in kibibytes as varints, and one range-coded
//! stream.

mod trie;

use std::sync::Arc;

use ltcb_codec::range::{Decoder, Encoder};
use ltcb_codec::{Codec, Error, Family, Key, Params, Result, Stage, own_version, varint};

use self::trie::{Follower, Trie};
use crate::adaptive::{self, Model};
use crate::header;

pub(crate) const FAMILY: Family =
    Family::new("ppmc", "Prediction by partial matching, escape method C", own_version, build)
        .with_keys(&[
            Key::integer("order", "The longest context, in bytes", 0, MAX_ORDER, "5"),
            Key::size(
                "mem",
                "Memory for the model, which starts again when full",
                1 << 10,
                MAX_KIBIBYTES << 10,
                "256M",
            ),
            Key::DICTIONARY,
        ])
        .self_describing();

const FORMAT_VERSION: u8 = 1;
const MAX_ORDER: u64 = 16;
const MAX_KIBIBYTES: u64 = 2 << 20;

fn build(params: &Params) -> Result<Stage> {
    let kibibytes = params.integer::<usize>("mem")? >> 10;
    let primer = params.dictionary().unwrap_or_default();
    Ok(Stage::codec(Ppmc { order: params.integer("order")?, kibibytes, primer }))
}

struct Ppmc {
    order: usize,
    kibibytes: usize,
    primer: Arc<[u8]>,
}

impl Codec for Ppmc {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        header::write(output, FORMAT_VERSION, input.len());
        varint::write(output, self.order as u64);
        varint::write(output, self.kibibytes as u64);
        let model = Trie::new(self.order, self.kibibytes << 10, self.primer.len() + input.len())?;
        adaptive::encode(model, &self.primer, input, output)
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let length = header::read(&mut input, FORMAT_VERSION, limit)?;
        let order = header::read_setting(&mut input, 0..=MAX_ORDER)?;
        let kibibytes = header::read_setting(&mut input, 1..=MAX_KIBIBYTES)?;
        let model = Trie::new(order, kibibytes << 10, length.saturating_add(self.primer.len()))?;
        adaptive::decode(model, &self.primer, input, output, length)
    }
}

/// The bytes that longer contexts have ruled out.
struct Exclusions([bool; 256]);

impl Exclusions {
    const NONE: Self = Self([false; 256]);

    fn add(&mut self, followers: &[Follower]) {
        followers.iter().for_each(|follower| self.0[usize::from(follower.byte)] = true);
    }

    fn count(&self, follower: &Follower) -> u32 {
        if self.0[usize::from(follower.byte)] { 0 } else { follower.count.into() }
    }

    fn total(&self, followers: &[Follower]) -> u32 {
        followers.iter().map(|follower| self.count(follower)).sum()
    }

    /// The alphabet of order -1.
    fn remaining(&self) -> impl Iterator<Item = u8> {
        (0..=u8::MAX).filter(|&byte| !self.0[usize::from(byte)])
    }
}

/// Method C's count for the escape.
fn escape_count(followers: &[Follower]) -> u32 {
    followers.len() as u32
}

impl Model for Trie {
    fn encode(&mut self, encoder: &mut Encoder, _: &[u8], byte: u8) {
        let mut excluded = Exclusions::NONE;
        let found = self.contexts().enumerate().find_map(|(escapes, followers)| {
            let (seen, escape) = (excluded.total(followers), escape_count(followers));
            // If every byte here is excluded, the escape is certain and costs nothing.
            if seen == 0 {
                return None;
            }
            let Some(index) = followers.iter().position(|follower| follower.byte == byte) else {
                encoder.encode(seen, escape, seen + escape);
                excluded.add(followers);
                return None;
            };
            let start = excluded.total(&followers[..index]);
            encoder.encode(start, followers[index].count.into(), seen + escape);
            Some((escapes, index))
        });
        if found.is_none() {
            let rank = excluded.remaining().take_while(|&other| other < byte).count();
            encoder.encode_uniform(rank as u32, excluded.remaining().count() as u32);
        }
        self.update(byte, found);
    }

    fn decode(&mut self, decoder: &mut Decoder, _: &[u8]) -> Result<u8> {
        let mut excluded = Exclusions::NONE;
        let found = self.contexts().enumerate().find_map(|(escapes, followers)| {
            let (seen, escape) = (excluded.total(followers), escape_count(followers));
            if seen == 0 {
                return None;
            }
            let (target, mut start) = (decoder.target(seen + escape), 0);
            for (index, follower) in followers.iter().enumerate() {
                let count = excluded.count(follower);
                if target < start + count {
                    decoder.consume(start, count);
                    return Some((follower.byte, (escapes, index)));
                }
                start += count;
            }
            decoder.consume(seen, escape);
            excluded.add(followers);
            None
        });
        let byte = match found {
            Some((byte, _)) => byte,
            None => {
                let rank = decoder.decode_uniform(excluded.remaining().count() as u32);
                let byte = excluded.remaining().nth(rank as usize);
                byte.ok_or_else(|| Error::damaged("it escapes past every byte"))?
            }
        };
        self.update(byte, found.map(|(_, place)| place));
        Ok(byte)
    }
}
