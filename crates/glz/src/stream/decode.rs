//! Takes each chunk of the character model, or of version 1's class model, through three stages, on
//! one thread or two.
//!
//! 1. [`Chunk::read`] decodes the grammar's structure into steps.
//! 2. A [`Resolver`] decodes which symbol each reference means, and lists the strings to copy.
//! 3. The [`Expander`] copies those strings to the output.
//!
//! No stage needs the results of a later one, so they can work on different chunks at once.

use std::io::Write;
use std::sync::mpsc;
use std::thread;

use ltcb_codec::{Error, Result};

use super::chunk::{Chunk, Resolver};
use super::expand::Expander;
use super::structure::{AttributeModel, Structure};
use crate::source::Source;

/// For less text than this a second thread costs more than it saves.
const THREADS_FROM_BYTES: u32 = 1 << 18;
/// How many chunks are being decoded at once: one for each stage.
const CHUNKS_IN_FLIGHT: usize = 3;

/// Decodes a stream that stands for `bytes` bytes.
pub fn decode<M: AttributeModel>(
    source: &mut Source<'_>,
    (mut structure, mut resolver): (Structure<M>, impl Resolver<M::Attributes>),
    bytes: u32,
    threads: usize,
    output: &mut dyn Write,
) -> Result<()> {
    let mut expander = Expander::new(output);
    if threads > 1 && bytes >= THREADS_FROM_BYTES {
        on_two_threads(|chunk| chunk.read(source, &mut structure), resolver, &mut expander)?;
    } else {
        let mut chunk = Chunk::default();
        while !chunk.is_last {
            chunk.read(source, &mut structure)?;
            resolver.resolve(&mut chunk)?;
            expander.expand(&chunk.copy_list)?;
        }
    }
    expander.finish()
}

/// The middle stage, which is the longest, gets the second thread. This one keeps the input and the
/// output, so neither has to be `Send`.
fn on_two_threads<T: Default + Send>(
    mut read: impl FnMut(&mut Chunk<T>) -> Result<()>,
    mut resolver: impl Resolver<T>,
    expander: &mut Expander<'_>,
) -> Result<()> {
    let (to_resolver, unresolved) = mpsc::channel::<Chunk<T>>();
    let (to_expander, resolved) = mpsc::channel();
    thread::scope(move |scope| {
        let resolve_all = move || {
            for mut chunk in unresolved {
                let outcome = resolver.resolve(&mut chunk).map(|()| chunk);
                let has_more = outcome.as_ref().is_ok_and(|chunk| !chunk.is_last);
                if to_expander.send(outcome).is_err() || !has_more {
                    break;
                }
            }
        };
        thread::Builder::new().spawn_scoped(scope, resolve_all).map_err(Error::failed)?;

        let mut spare: Vec<Chunk<T>> = (0..CHUNKS_IN_FLIGHT).map(|_| Chunk::default()).collect();
        let mut all_read = false;
        loop {
            // Read ahead into every spare chunk, so that the resolver does not wait.
            while !all_read && let Some(mut chunk) = spare.pop() {
                read(&mut chunk)?;
                all_read = chunk.is_last;
                // If the resolver has stopped, its error is on the way.
                let _ = to_resolver.send(chunk);
            }
            // Chunks come back in order. Once expanded, a chunk's buffers are used again.
            let chunk: Chunk<T> = resolved.recv().map_err(Error::failed)??;
            expander.expand(&chunk.copy_list)?;
            if chunk.is_last {
                return Ok(());
            }
            spare.push(chunk);
        }
    })
}
