/// Receives progress and warnings.
pub trait Observer {
    /// Called on the thread that does the work, as often as every 64 KiB.
    fn event(&self, _event: Event<'_>) {}
}

/// Shows nothing.
impl Observer for () {}

/// What an [`Observer`] receives. Tasks never nest, and every task finishes, even on failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'a> {
    /// A task began.
    Started {
        /// What is being done, such as `downloading enwik8.zip`.
        task: &'a str,
        /// Its size, if known.
        total_bytes: Option<u64>,
    },
    /// The task got further.
    Advanced {
        /// Bytes done in all, not since the last event.
        done_bytes: u64,
    },
    /// The task ended.
    Finished,
    /// Something that the user should know, which did not stop the work.
    Warning(&'a str),
    /// Something that the user should know, though nothing is wrong.
    Note(&'a str),
    /// The temporary file now in use, if any. Remove it if the process is interrupted.
    Scratch(Option<&'a std::path::Path>),
}

/// A running task. Dropping it reports [`Event::Finished`].
pub(crate) struct Task<'a> {
    observer: &'a dyn Observer,
    done_bytes: u64,
}

impl<'a> Task<'a> {
    pub(crate) fn start(observer: &'a dyn Observer, task: &str, total_bytes: Option<u64>) -> Self {
        observer.event(Event::Started { task, total_bytes });
        Task { observer, done_bytes: 0 }
    }

    pub(crate) fn advance(&mut self, bytes: u64) {
        self.done_bytes = self.done_bytes.saturating_add(bytes);
        self.observer.event(Event::Advanced { done_bytes: self.done_bytes });
    }
}

impl Drop for Task<'_> {
    fn drop(&mut self) {
        self.observer.event(Event::Finished);
    }
}
