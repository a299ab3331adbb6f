//! Deflate through zlib's C interface, which zlib-rs has too.

mod api;
mod coder;

use std::io::Write;
use std::sync::Arc;

use ltcb_codec::{Codec, DecodeOptions, Key, Params, Result, Stage, Trainer};

pub(crate) use self::api::{Api, api_of};
use self::coder::{Decoder, Encoder, Wrapper};
use crate::context::Kept;
use crate::{keys, stream, trainer};

pub(crate) const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
pub(crate) const RAW: Key = keys::raw("Bare deflate, with no header or checksum");
pub(crate) const KEYS: &[Key] = &[RAW, Key::TRAINED, Key::DICTIONARY];
pub(crate) const TRAINER: Trainer = trainer::for_window::<{ 32 << 10 }>;

pub(crate) fn build(api: &'static Api, params: &Params) -> Result<Stage> {
    let dictionary = params.dictionary();
    let wrapper = match (params.switch("raw")?, &dictionary) {
        (true, _) => Wrapper::None,
        // The gzip format has no place for a preset dictionary.
        (false, Some(_)) => Wrapper::Zlib,
        (false, None) => Wrapper::Gzip,
    };
    let level = params.level()?;
    let (encoder, decoder) = (Kept::new(), Kept::new());
    Ok(Stage::codec(Deflate { api, level, wrapper, dictionary, encoder, decoder }))
}

struct Deflate {
    api: &'static Api,
    level: i32,
    wrapper: Wrapper,
    dictionary: Option<Arc<[u8]>>,
    /// With a dictionary, it has indexed that and is only ever copied.
    encoder: Kept<Encoder>,
    decoder: Kept<Decoder>,
}

impl Deflate {
    fn with_decoder(&self, work: impl FnOnce(&mut Decoder) -> Result<()>) -> Result<()> {
        self.decoder.with(
            || Decoder::new(self.api, self.wrapper, self.dictionary.clone()),
            |decoder| decoder.reset().and_then(|()| work(decoder)),
        )
    }
}

/// A literal takes at most nine bits, and the rest covers the headers.
fn max_bytes(input_bytes: usize) -> usize {
    input_bytes + input_bytes / 7 + 64
}

impl Codec for Deflate {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if self.api.needs_room_for_all {
            output.try_reserve_exact(max_bytes(input.len()))?;
        }
        self.encoder.with(
            || Encoder::new(self.api, self.level, self.wrapper, self.dictionary.as_deref()),
            |encoder| match self.dictionary {
                Some(_) => stream::encode(&mut encoder.copy()?, input, output),
                None => encoder.reset().and_then(|()| stream::encode(encoder, input, output)),
            },
        )
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        self.with_decoder(|decoder| stream::run(decoder, input, output, limit))
    }

    fn decompress_to(
        &self,
        input: &[u8],
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> Result<()> {
        self.with_decoder(|decoder| stream::run_to(decoder, input, output, options.limit))
    }
}
