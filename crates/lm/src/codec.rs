//! `lm` as a codec of the harness.

use std::io::{Read, Write};
use std::num::NonZero;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use ltcb_codec::{Codec, DecodeOptions, Error, Family, Key, ModelFolder, Params, Result, Stage};
use rayon::ThreadPoolBuilder;

use crate::frame::{Coder, SEGMENT_BYTES};
use crate::kernel::Kernel;
use crate::model::Model;
use crate::model::files::DEFAULT_NAME;

/// The codec `lm`.
pub static FAMILIES: &[Family] = &[Family::new(
    "lm",
    "A language model, with what the text itself shows",
    || concat!("ltcb ", env!("CARGO_PKG_VERSION"), ", format 1").into(),
    build,
)
.with_keys(&[
    Key::model(DEFAULT_NAME),
    Key::integer_or_auto(
        "threads",
        "Threads; auto is one a core, up to 8, and a run takes 1",
        1,
        256,
    ),
])
.self_describing()];

const MAX_AUTO_THREADS: usize = 8;

struct Lm {
    threads: usize,
    /// None if it was built only to check its keys.
    coder: Option<Coder>,
}

fn build(params: &Params) -> Result<Stage> {
    let cores = || thread::available_parallelism().map_or(1, NonZero::get).min(MAX_AUTO_THREADS);
    let threads = params.integer_or_auto("threads")?.unwrap_or_else(cores);
    let coder = params.model().map(|folder| load(folder, threads)).transpose()?;
    Ok(Stage::codec(Lm { threads, coder }))
}

fn load(folder: &ModelFolder, threads: usize) -> Result<Coder> {
    /// The harness builds a codec for each direction and thread, and they share the weights.
    static LAST: Mutex<Option<Arc<Model>>> = Mutex::new(None);
    let kernel = Kernel::chosen()?;
    let pool = ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::failed)?;
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    let model = match last.take().filter(|model| model.folder == *folder) {
        Some(model) => model,
        None => Arc::new(pool.install(|| Model::load(kernel, folder)).map_err(Error::failed)?),
    };
    Ok(Coder { kernel, model: last.insert(model).clone(), pool, segment_bytes: SEGMENT_BYTES })
}

impl Lm {
    fn coder(&self) -> Result<&Coder> {
        self.coder.as_ref().ok_or_else(|| Error::failed("lm was given no model"))
    }
}

impl Codec for Lm {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        self.coder()?.compress(input, output)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        output.try_reserve_exact(self.coder()?.read_header(&mut &*input, limit)?)?;
        self.decompress_to(input, output, limit)
    }

    fn decompress_to(&self, input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        self.coder()?.decompress(input, output, limit)
    }

    fn decompress_from(
        &self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        options: DecodeOptions,
    ) -> Result<()> {
        let mut stream = Vec::new();
        input.read_to_end(&mut stream).map_err(Error::of_reading)?;
        let threads = self.threads.min(options.threads.max(1));
        load(&self.coder()?.model.folder, threads)?.decompress(&stream, output, options.limit)
    }

    fn compress_threads(&self) -> usize {
        self.threads
    }

    fn decompress_threads(&self) -> usize {
        self.threads
    }
}
