//! Zstandard frames (RFC 8878), through libzstd.

use std::io::Write;
use std::sync::Arc;

use ltcb_codec::{Codec, Error, Family, Key, Params, Result, Stage};
use zstd::zstd_safe::zstd_sys::ZSTD_ErrorCode::ZSTD_error_memory_allocation;
use zstd::zstd_safe::{
    self, CCtx, CParameter, DCtx, DParameter, ErrorCode, InBuffer, OutBuffer, ResetDirective,
};

use crate::context::Kept;
use crate::keys;
use crate::stream::{self, Stream};

pub(crate) const FAMILY: Family = Family::new(
    "zstd",
    "Zstandard: LZ77, then Huffman and FSE codes; level 0 is level 3",
    version,
    build,
)
.with_levels(-(1 << 17), 22, 3)
.with_keys(KEYS)
.with_trainer(train)
.with_magic(b"\x28\xb5\x2f\xfd")
.with_extension("zst");

const MAX_WINDOW_BITS: u32 = if usize::BITS < 64 { 30 } else { 31 };

/// The best that the format can do: four bytes stand for a run of 128K.
const MAX_RATIO: u64 = (128 << 10) / 4;

const KEYS: &[Key] = &[
    Key::integer_or_auto("window", "Window size in bits", 10, MAX_WINDOW_BITS as u64),
    Key::switch("long", "Also look for long, distant matches, as zstd --long does", false),
    Key::switch("check", "Write and verify a checksum of the content", true),
    keys::raw("No checksum, and decode in one call, as zstd -b does"),
    keys::threads("Threads that compress, as zstd -T"),
    Key::TRAINED,
    Key::DICTIONARY,
];

fn version() -> String {
    format!("libzstd {}", zstd_safe::version_string())
}

fn build(params: &Params) -> Result<Stage> {
    let raw = params.switch("raw")?;
    let mut parameters = vec![
        CParameter::CompressionLevel(params.level()?),
        CParameter::ChecksumFlag(params.switch("check")? && !raw),
    ];
    parameters.extend(params.integer_or_auto("window")?.map(CParameter::WindowLog));
    // Left unset, the library turns it on by itself at the strongest settings, as in the tool.
    if params.switch("long")? {
        parameters.push(CParameter::EnableLongDistanceMatching(true));
    }
    let threads = params.integer("threads")?;
    if threads > 1 {
        parameters.push(CParameter::NbWorkers(threads as u32));
    }
    let (dictionary, encoder, decoder) = (params.dictionary(), Kept::new(), Kept::new());
    Ok(Stage::codec(Zstd { parameters, raw, threads, dictionary, encoder, decoder }))
}

struct Zstd {
    parameters: Vec<CParameter>,
    raw: bool,
    threads: usize,
    /// Each context prepares it once.
    dictionary: Option<Arc<[u8]>>,
    // A call that succeeds leaves either context ready for the next frame.
    encoder: Kept<CCtx<'static>>,
    decoder: Kept<DCtx<'static>>,
}

impl Codec for Zstd {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        output.try_reserve_exact(zstd_safe::compress_bound(input.len()))?;
        let create = || self.new_encoder();
        self.encoder
            .with(create, |context| context.compress2(output, input).map(drop).map_err(failed))
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let declared = zstd_safe::get_frame_content_size(input).ok().flatten();
        if let Some(declared) = declared {
            stream::check_declared(declared, limit)?;
            // With room for a whole frame, the library decodes in place and keeps no window.
            if declared / MAX_RATIO <= input.len() as u64 {
                stream::expect_size(output, declared, limit)?;
            }
        }
        let create = || self.new_decoder();
        self.decoder.with(create, |context| {
            if self.raw && declared.is_some() {
                if context.decompress(output, input).is_ok() {
                    return stream::check_declared(output.len() as u64, limit);
                }
                // It is damaged or needs more room. The streaming decoder tells which.
                output.clear();
                context.reset(ResetDirective::SessionOnly).map_err(failed)?;
            }
            stream::run(context, input, output, limit)
        })
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        if let Ok(Some(declared)) = zstd_safe::get_frame_content_size(input) {
            stream::check_declared(declared, limit)?;
        }
        self.decoder
            .with(|| self.new_decoder(), |context| stream::run_to(context, input, output, limit))
    }

    fn compress_threads(&self) -> usize {
        self.threads
    }
}

impl Zstd {
    fn new_encoder(&self) -> Result<CCtx<'static>> {
        let mut context = CCtx::try_create().ok_or(Error::OutOfMemory)?;
        for parameter in &self.parameters {
            context.set_parameter(*parameter).map_err(failed)?;
        }
        if let Some(dictionary) = &self.dictionary {
            context.load_dictionary(dictionary).map_err(failed)?;
        }
        Ok(context)
    }

    fn new_decoder(&self) -> Result<DCtx<'static>> {
        let mut context = DCtx::try_create().ok_or(Error::OutOfMemory)?;
        context.set_parameter(DParameter::WindowLogMax(MAX_WINDOW_BITS)).map_err(failed)?;
        if let Some(dictionary) = &self.dictionary {
            context.load_dictionary(dictionary).map_err(failed)?;
        }
        Ok(context)
    }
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

fn failed(code: ErrorCode) -> Error {
    to_codec_error(code, Error::Failed)
}

fn to_codec_error(code: ErrorCode, otherwise: fn(String) -> Error) -> Error {
    if zstd_safe::is_error_kind(code, ZSTD_error_memory_allocation) {
        return Error::OutOfMemory;
    }
    otherwise(format!("libzstd says: {}", zstd_safe::get_error_name(code)))
}

/// A dictionary in zstd's own format: entropy tables, and then common strings.
fn train(samples: &[&[u8]], max_bytes: usize) -> Result<Vec<u8>> {
    let sizes = Vec::from_iter(samples.iter().map(|sample| sample.len()));
    let mut dictionary = Vec::new();
    dictionary.try_reserve_exact(max_bytes)?;
    zstd_safe::train_from_buffer(&mut dictionary, &samples.concat(), &sizes).map_err(|code| {
        Error::failed(format!("libzstd's trainer says: {}", zstd_safe::get_error_name(code)))
    })?;
    Ok(dictionary)
}

/// For codecs that have no trainer, as the `lz4` tool's manual recommends.
/// The strings alone, and no more of them than a match within `WINDOW` bytes can reach.
#[expect(unsafe_code, reason = "the safe crate does not offer the size of the tables")]
pub(crate) fn train_for_window<const WINDOW: usize>(
    samples: &[&[u8]],
    max_bytes: usize,
) -> Result<Vec<u8>> {
    let whole = train(samples, max_bytes.min(WINDOW))?;
    // SAFETY: it only reads the bytes. An error code is larger than any length.
    let tables =
        unsafe { zstd_safe::zstd_sys::ZDICT_getDictHeaderSize(whole.as_ptr().cast(), whole.len()) };
    Ok(whole.get(tables..).unwrap_or(&whole).to_vec())
}
