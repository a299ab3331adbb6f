//! LZMA2 in the xz format with a CRC-64, through liblzma.

use std::ffi::CStr;
use std::io::Write;

use liblzma::stream::{self as lzma, Action, Check, Filters, LzmaOptions, Status};
use ltcb_codec::{Codec, DecodeOptions, Error, Family, Key, Params, Result, Stage};

use crate::stream::{self, Stream};

pub(crate) const FAMILY: Family =
    Family::new("xz", "LZMA2: LZ77 with a large window, then range coding", version, build)
        .with_levels(0, 9, 6)
        .with_keys(KEYS)
        .with_magic(b"\xfd7zXZ\0");

const KEYS: &[Key] = &[
    Key::switch("extreme", "Search harder, as xz -e does", false),
    Key::size("dict", "How far back a match may start", 4 << 10, 1536 << 20, "8M")
        .by_level(preset_dict),
];

fn preset_dict(level: i32) -> String {
    let size = match level {
        ..=0 => "256K",
        1 => "1M",
        2 => "2M",
        3 | 4 => "4M",
        5 | 6 => "8M",
        7 => "16M",
        8 => "32M",
        9.. => "64M",
    };
    size.into()
}

#[expect(unsafe_code, reason = "the safe crate does not pass the version on")]
fn version() -> String {
    // SAFETY: liblzma returns a constant C string.
    let version = unsafe { CStr::from_ptr(liblzma_sys::lzma_version_string()) };
    format!("liblzma {}", version.to_string_lossy())
}

fn build(params: &Params) -> Result<Stage> {
    let extreme = if params.switch("extreme")? { lzma::PRESET_EXTREME } else { 0 };
    let preset = params.level()?.unsigned_abs() | extreme;
    Ok(Stage::codec(Xz { preset, dict: params.integer("dict")? }))
}

struct Xz {
    preset: u32,
    dict: u32,
}

impl Codec for Xz {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let mut options = LzmaOptions::new_preset(self.preset).map_err(Error::failed)?;
        let mut filters = Filters::new();
        filters.lzma2(options.dict_size(self.dict));
        let encoder =
            lzma::Stream::new_stream_encoder(&filters, Check::Crc64).map_err(to_codec_error)?;
        stream::run(encoder, input, output, u64::MAX)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        stream::run(decoder()?, input, output, limit)
    }

    fn decompress_to(
        &self,
        input: &[u8],
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> Result<()> {
        stream::run_to(decoder()?, input, output, options.limit)
    }
}

fn decoder() -> Result<lzma::Stream> {
    lzma::Stream::new_stream_decoder(u64::MAX, lzma::CONCATENATED).map_err(to_codec_error)
}

impl Stream for lzma::Stream {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let before = self.total_in();
        let status = self.process_vec(input, output, Action::Finish).map_err(to_codec_error)?;
        *input = &input[(self.total_in() - before) as usize..];
        Ok(status == Status::StreamEnd)
    }
}

fn to_codec_error(error: lzma::Error) -> Error {
    match error {
        lzma::Error::Mem | lzma::Error::MemLimit => Error::OutOfMemory,
        lzma::Error::Data => Error::damaged("the xz stream fails its checks"),
        lzma::Error::Format => Error::damaged("an xz header is missing"),
        lzma::Error::Options => {
            Error::damaged("an xz header has options that liblzma does not know")
        }
        _ => Error::failed(error),
    }
}
