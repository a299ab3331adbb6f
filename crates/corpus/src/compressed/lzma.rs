//! The three formats of liblzma: xz, lzip and the older `.lzma`.

use std::io::{self, BufRead};

use liblzma::stream::{Action, Error as LzmaError, Status, Stream};
use ltcb_codec::Error;

use super::format::Format;
use super::source::{Source, carrying, cut_off, damaged};

pub(super) struct Lzma {
    /// None once it has ended.
    stream: Option<Stream>,
}

impl Lzma {
    pub(super) fn new(format: Format) -> io::Result<Self> {
        let stream = match format {
            Format::Xz => Stream::new_stream_decoder(u64::MAX, 0),
            Format::Lzip => Stream::new_lzip_decoder(u64::MAX, 0),
            _ => Stream::new_lzma_decoder(u64::MAX),
        };
        Ok(Self { stream: Some(stream.map_err(explain)?) })
    }

    pub(super) fn read(&mut self, source: &mut Source<'_>, output: &mut [u8]) -> io::Result<usize> {
        while let Some(stream) = &mut self.stream {
            let (read_before, written_before) = (stream.total_in(), stream.total_out());
            let status =
                stream.process(source.fill_buf()?, output, Action::Run).map_err(explain)?;
            let read = (stream.total_in() - read_before) as usize;
            let written = (stream.total_out() - written_before) as usize;
            source.consume(read);
            if status == Status::StreamEnd {
                self.stream = None;
            } else if read == 0 && written == 0 {
                return Err(cut_off());
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}

fn explain(error: LzmaError) -> io::Error {
    match error {
        LzmaError::Mem | LzmaError::MemLimit => carrying(Error::OutOfMemory),
        LzmaError::Options => {
            carrying(Error::failed("it uses an option that liblzma does not read"))
        }
        _ => damaged("the stream fails liblzma's checks"),
    }
}
