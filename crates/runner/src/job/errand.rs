//! A job that makes one call in one direction, and hands back the bytes.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use ltcb_codec::Codec;
use serde::{Deserialize, Serialize};

use super::subject::{Direction, failure};
use super::{Failure, Figures, Message, Outcome, worker};
use crate::os;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Errand {
    /// Decompress to at most this many bytes. With none, compress.
    pub restore_limit: Option<u64>,
    pub output: OsString,
    pub enclosure: Option<Enclosure>,
}

/// All that a confined call may use, apart from its own folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Enclosure {
    pub readable: Vec<OsString>,
    pub may_filter_calls: bool,
}

impl Enclosure {
    /// Confines this thread, and returns what the kernel leaves within reach.
    pub fn enter(&self, scratch: Option<&Path>) -> io::Result<Vec<&'static str>> {
        let readable: Vec<&Path> = self.readable.iter().map(Path::new).collect();
        os::confine(&readable, scratch, self.may_filter_calls)
    }
}

impl Errand {
    pub(super) fn run(&self, codec: &dyn Codec, input: &[u8], scratch: Option<&Path>) -> Outcome {
        let ours = |error: io::Error| Failure::of_circumstance(error.to_string());
        let mut file = File::create(&self.output).map_err(ours)?;
        if let Some(enclosure) = &self.enclosure {
            enclosure.enter(scratch).map_err(ours)?;
        }
        let mut output = Vec::new();
        worker::send(&Message::PassBegan);
        let (direction, called) = match self.restore_limit {
            Some(limit) => (Direction::Decompress, codec.decompress(input, &mut output, limit)),
            None => (Direction::Compress, codec.compress(input, &mut output)),
        };
        worker::send(&Message::PassEnded);
        called.map_err(|error| failure(direction, &error))?;
        file.write_all(&output).map_err(ours)?;
        Ok(Figures::default())
    }
}
