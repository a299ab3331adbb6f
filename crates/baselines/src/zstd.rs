//! Zstandard frames (RFC 8878), through libzstd.

use std::io::Write;

use ltcb_codec::{Codec, DecodeOptions, Error, Family, Key, Params, Result, Stage};
use zstd::zstd_safe::zstd_sys::ZSTD_ErrorCode::ZSTD_error_memory_allocation;
use zstd::zstd_safe::{self, CCtx, CParameter, DCtx, DParameter, ErrorCode, InBuffer, OutBuffer};

use crate::stream::{self, Stream};

pub(crate) const FAMILY: Family =
    Family::new("zstd", "Zstandard: LZ77, then Huffman and FSE codes", version, build)
        .with_levels(-(1 << 17), 22, 3)
        .with_keys(KEYS)
        .with_magic(b"\x28\xb5\x2f\xfd");

const MAX_WINDOW_BITS: u32 = if usize::BITS < 64 { 30 } else { 31 };

const KEYS: &[Key] = &[
    Key::integer_or_auto("window", "Window size in bits", 10, MAX_WINDOW_BITS as u64),
    Key::switch("long", "Also look for long, distant matches, as zstd --long does", false),
    Key::switch("check", "Write and verify a checksum of the content", true),
];

fn version() -> String {
    format!("libzstd {}", zstd_safe::version_string())
}

fn build(params: &Params) -> Result<Stage> {
    let mut parameters = vec![
        CParameter::CompressionLevel(params.level()?),
        CParameter::ChecksumFlag(params.switch("check")?),
    ];
    parameters.extend(params.integer_or_auto("window")?.map(CParameter::WindowLog));
    // Left unset, the library turns it on by itself at the strongest settings, as in the tool.
    if params.switch("long")? {
        parameters.push(CParameter::EnableLongDistanceMatching(true));
    }
    Ok(Stage::codec(Zstd { parameters }))
}

struct Zstd {
    parameters: Vec<CParameter>,
}

impl Codec for Zstd {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let failed = |code| to_codec_error(code, Error::Failed);
        let mut context = CCtx::try_create().ok_or(Error::OutOfMemory)?;
        for parameter in &self.parameters {
            context.set_parameter(*parameter).map_err(failed)?;
        }
        output.try_reserve_exact(zstd_safe::compress_bound(input.len()))?;
        context.compress2(output, input).map(drop).map_err(failed)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        // With room for a whole frame, the library decodes in place and keeps no window.
        if let Ok(Some(declared)) = zstd_safe::get_frame_content_size(input) {
            stream::expect_size(output, declared, limit)?;
        }
        stream::run(decoder()?, input, output, limit)
    }

    fn decompress_to(
        &self,
        input: &[u8],
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> Result<()> {
        if let Ok(Some(declared)) = zstd_safe::get_frame_content_size(input) {
            stream::check_declared(declared, options.limit)?;
        }
        stream::run_to(decoder()?, input, output, options.limit)
    }
}

fn decoder() -> Result<DCtx<'static>> {
    let mut context = DCtx::try_create().ok_or(Error::OutOfMemory)?;
    context
        .set_parameter(DParameter::WindowLogMax(MAX_WINDOW_BITS))
        .map_err(|code| to_codec_error(code, Error::Failed))?;
    Ok(context)
}

impl Stream for DCtx<'_> {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let mut source = InBuffer::around(input);
        let filled = output.len();
        let wanted = self
            .decompress_stream(&mut OutBuffer::around_pos(output, filled), &mut source)
            .map_err(|code| to_codec_error(code, Error::Damaged))?;
        *input = &input[source.pos()..];
        Ok(wanted == 0)
    }

    /// The context starts the next frame by itself.
    fn next_member(&mut self) -> Result<()> {
        Ok(())
    }
}

fn to_codec_error(code: ErrorCode, otherwise: fn(String) -> Error) -> Error {
    if zstd_safe::is_error_kind(code, ZSTD_error_memory_allocation) {
        return Error::OutOfMemory;
    }
    otherwise(format!("libzstd says: {}", zstd_safe::get_error_name(code)))
}
