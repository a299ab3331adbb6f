use std::cell::Cell;
use std::collections::TryReserveError;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// The result of compressing or decompressing.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a codec or a transform gave up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The compressed data is cut off or altered, or is not in this codec's format.
    #[error("damaged data: {0}")]
    Damaged(String),
    /// The data was written by a later release, in a format that this one does not know.
    #[error(
        "the data is in format version {found}, and this ltcb reads up to {known}: upgrade ltcb"
    )]
    NewerVersion {
        /// The version that the data declares.
        found: u64,
        /// The newest version that this release reads.
        known: u64,
    },
    /// The input is larger than this codec takes.
    #[error("the input is over this codec's limit of {limit} bytes")]
    InputTooLarge {
        /// The largest input, in bytes.
        limit: u64,
    },
    /// The output would be larger than the caller allows.
    #[error("the output would be over the limit of {limit} bytes")]
    OutputTooLarge {
        /// The largest output, in bytes.
        limit: u64,
    },
    /// The data was compressed with a dictionary or a model that is not at hand.
    #[error("it was compressed with {needed}{advice}")]
    Lacks {
        /// What that is, with its hash.
        needed: String,
        /// The end of the message: how to give it, or how what was given differs.
        advice: String,
    },
    /// Memory could not be allocated.
    #[error("out of memory")]
    OutOfMemory,
    /// Writing the output failed. The data itself may be sound.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The library or program behind the codec reported a failure of its own.
    #[error("{0}")]
    Failed(String),
}

impl Error {
    /// An [`Error::Damaged`] with this cause.
    #[cold]
    pub fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }

    /// The data ends too soon.
    #[cold]
    pub fn cut_off() -> Self {
        Self::damaged("it is cut off")
    }

    /// A failure to read the input, which [`Error::Io`] would blame on the output.
    #[cold]
    pub fn of_reading(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::OutOfMemory => Self::OutOfMemory,
            _ => Self::failed(format_args!("reading it failed: {error}")),
        }
    }

    /// An [`Error::Failed`] with this cause.
    #[cold]
    pub fn failed(cause: impl ToString) -> Self {
        Self::Failed(cause.to_string())
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Runs a decoder that may panic on damaged data, and returns the panic as damage, unprinted.
///
/// The first call wraps the process's panic hook, which still gets every other panic.
pub fn catching_damage<T>(decode: impl FnOnce() -> T) -> Result<T> {
    static WRAP_HOOK: Once = Once::new();
    WRAP_HOOK.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_CATCHING.get() {
                hook(panic);
            }
        }));
    });
    let was_catching = IS_CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_CATCHING.set(was_catching);
    outcome.map_err(|_| Error::damaged("it does not decode"))
}
