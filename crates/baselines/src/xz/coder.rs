//! A liblzma stream that can start again in the memory that it already has.

#![expect(unsafe_code, reason = "the safe `liblzma` crate cannot start a stream again")]

use std::{mem, ptr};

use liblzma_sys::{self as lzma, lzma_filter, lzma_mt, lzma_ret, lzma_stream};
use ltcb_codec::{Error, Result};

use crate::stream::Stream;

const CHECK: lzma::lzma_check = lzma::LZMA_CHECK_CRC64;

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Xz {
        threads: u32,
    },
    RawLzma2,
    /// The `.lzma` file, which liblzma calls "alone".
    Lzma,
    RawLzma1,
}

#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub(super) preset: u32,
    pub(super) dict: u32,
    pub(super) format: Format,
}

/// All zeros, or initialised by the library. Nothing points back at it, so it may move.
pub(super) struct Coder(lzma_stream);

// SAFETY: it owns the library's state, which is tied to no thread.
unsafe impl Send for Coder {}

impl Coder {
    pub(super) fn new() -> Result<Self> {
        // SAFETY: it holds only integers and raw pointers, and `LZMA_STREAM_INIT` is all zeros.
        Ok(Self(unsafe { mem::zeroed() }))
    }

    pub(super) fn start_encoding(&mut self, settings: Settings) -> Result<()> {
        // SAFETY: the stream is valid, and the library copies what it needs of the filters.
        with_filters(settings, |filters| unsafe {
            let stream = &mut self.0;
            match settings.format {
                Format::Xz { threads: 1 } => {
                    lzma::lzma_stream_encoder(stream, filters.as_ptr(), CHECK)
                }
                Format::Xz { threads } => {
                    let mut options = threading(threads);
                    (options.filters, options.check) = (filters.as_ptr(), CHECK);
                    lzma::lzma_stream_encoder_mt(stream, &options)
                }
                Format::Lzma => lzma::lzma_alone_encoder(stream, filters[0].options.cast()),
                Format::RawLzma1 | Format::RawLzma2 => {
                    lzma::lzma_raw_encoder(stream, filters.as_ptr())
                }
            }
        })
    }

    pub(super) fn start_decoding(&mut self, settings: Settings) -> Result<()> {
        // SAFETY: the stream is valid, and the library copies what it needs of the filters.
        with_filters(settings, |filters| unsafe {
            let stream = &mut self.0;
            match settings.format {
                Format::Xz { threads: 1 } => {
                    lzma::lzma_stream_decoder(stream, u64::MAX, lzma::LZMA_CONCATENATED)
                }
                Format::Xz { threads } => {
                    let mut options = threading(threads);
                    options.flags = lzma::LZMA_CONCATENATED;
                    (options.memlimit_threading, options.memlimit_stop) = (u64::MAX, u64::MAX);
                    lzma::lzma_stream_decoder_mt(stream, &options)
                }
                Format::Lzma => lzma::lzma_alone_decoder(stream, u64::MAX),
                Format::RawLzma1 | Format::RawLzma2 => {
                    lzma::lzma_raw_decoder(stream, filters.as_ptr())
                }
            }
        })
    }
}

fn threading(threads: u32) -> lzma_mt {
    // SAFETY: it holds only integers and raw pointers, and zero is the default of each.
    let mut options: lzma_mt = unsafe { mem::zeroed() };
    options.threads = threads;
    options
}

/// Calls `start` with a list of one filter.
fn with_filters(settings: Settings, start: impl FnOnce(&[lzma_filter]) -> lzma_ret) -> Result<()> {
    // SAFETY: it holds only integers and raw pointers.
    let mut options: lzma::lzma_options_lzma = unsafe { mem::zeroed() };
    // SAFETY: it only fills in the options.
    if unsafe { lzma::lzma_lzma_preset(&mut options, settings.preset) } != 0 {
        return Err(Error::failed("liblzma does not know this level"));
    }
    options.dict_size = settings.dict;
    let id = match settings.format {
        Format::Xz { .. } | Format::RawLzma2 => lzma::LZMA_FILTER_LZMA2,
        Format::Lzma | Format::RawLzma1 => lzma::LZMA_FILTER_LZMA1,
    };
    let filters = [
        lzma_filter { id, options: (&raw mut options).cast() },
        lzma_filter { id: lzma::LZMA_VLI_UNKNOWN, options: ptr::null_mut() },
    ];
    has_ended(start(&filters)).map(drop)
}

impl Stream for Coder {
    fn step(&mut self, input: &mut &[u8], output: &mut Vec<u8>) -> Result<bool> {
        let spare = output.spare_capacity_mut();
        let (stream, room) = (&mut self.0, spare.len());
        (stream.next_in, stream.avail_in) = (input.as_ptr(), input.len());
        (stream.next_out, stream.avail_out) = (spare.as_mut_ptr().cast(), room);
        // SAFETY: the stream points at live buffers of the sizes given, and the library refuses one
        // that was not started. It has written every byte by which it lowers `avail_out`.
        let code = unsafe {
            let code = lzma::lzma_code(stream, lzma::LZMA_FINISH);
            output.set_len(output.len() + (room - stream.avail_out));
            code
        };
        *input = &input[input.len() - stream.avail_in..];
        has_ended(code)
    }
}

impl Drop for Coder {
    fn drop(&mut self) {
        // SAFETY: the stream is valid, and is not used again.
        unsafe { lzma::lzma_end(&mut self.0) };
    }
}

fn has_ended(code: lzma_ret) -> Result<bool> {
    match code {
        lzma::LZMA_STREAM_END => Ok(true),
        lzma::LZMA_OK | lzma::LZMA_BUF_ERROR => Ok(false),
        lzma::LZMA_MEM_ERROR | lzma::LZMA_MEMLIMIT_ERROR => Err(Error::OutOfMemory),
        lzma::LZMA_DATA_ERROR => Err(Error::damaged("the xz stream fails its checks")),
        lzma::LZMA_FORMAT_ERROR => Err(Error::damaged("an xz header is missing")),
        lzma::LZMA_OPTIONS_ERROR => {
            Err(Error::damaged("an xz header has options that liblzma does not know"))
        }
        _ => Err(Error::failed(format!("liblzma returned error {code}"))),
    }
}
