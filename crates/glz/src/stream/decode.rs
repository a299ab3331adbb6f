//! Takes each chunk through its three stages, on one thread or two.

use std::io::Write;
use std::sync::mpsc;
use std::thread;

use ltcb_codec::{Error, Result};

use super::chunk::{Chunk, Resolver};
use super::expand::Expander;
use super::structure::{Structure, TraitsModel};
use crate::source::Source;

/// For less text than this a second thread costs more than it saves.
const THREADS_FROM_BYTES: u32 = 1 << 18;
/// How many chunks are on their way at once.
const CHUNKS_IN_HAND: usize = 3;

/// Decodes a stream that stands for `bytes` bytes.
pub fn decode<M: TraitsModel>(
    source: &mut Source<'_>,
    (mut structure, mut resolver): (Structure<M>, impl Resolver<M::Traits>),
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
            expander.expand(&chunk.orders)?;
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
                let goes_on = outcome.as_ref().is_ok_and(|chunk| !chunk.is_last);
                if to_expander.send(outcome).is_err() || !goes_on {
                    break;
                }
            }
        };
        thread::Builder::new().spawn_scoped(scope, resolve_all).map_err(Error::failed)?;

        let mut spare: Vec<Chunk<T>> = (0..CHUNKS_IN_HAND).map(|_| Chunk::default()).collect();
        let mut all_read = false;
        loop {
            while !all_read && let Some(mut chunk) = spare.pop() {
                read(&mut chunk)?;
                all_read = chunk.is_last;
                // If the resolver has stopped, its error is on the way.
                let _ = to_resolver.send(chunk);
            }
            let chunk: Chunk<T> = resolved.recv().map_err(Error::failed)??;
            expander.expand(&chunk.orders)?;
            if chunk.is_last {
                return Ok(());
            }
            spare.push(chunk);
        }
    })
}
