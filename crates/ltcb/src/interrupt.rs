//! Ctrl-C and SIGTERM, for work that has something to clean up.

use std::io;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// True while no [`Deferred`] exists, when a signal ends the process at once as usual.
static IMMEDIATE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(AtomicBool::new(true)));
static REGISTERED: AtomicBool = AtomicBool::new(false);

/// While this exists, a signal only raises [`Deferred::flag`].
pub struct Deferred {
    was_immediate: bool,
}

impl Deferred {
    pub fn begin() -> io::Result<Self> {
        if !REGISTERED.swap(true, Ordering::SeqCst) {
            for signal in [SIGINT, SIGTERM] {
                flag::register_conditional_default(signal, IMMEDIATE.clone())?;
                flag::register_usize(signal, SIGNAL.clone(), signal.unsigned_abs() as usize)?;
                flag::register(signal, STOP.clone())?;
            }
        }
        Ok(Self { was_immediate: IMMEDIATE.swap(false, Ordering::SeqCst) })
    }

    pub fn flag(&self) -> &AtomicBool {
        &STOP
    }
}

impl Drop for Deferred {
    fn drop(&mut self) {
        IMMEDIATE.store(self.was_immediate, Ordering::SeqCst);
    }
}

/// If a signal has come, the status that a shell gives for it.
pub fn exit_status() -> Option<ExitCode> {
    let signal = SIGNAL.load(Ordering::SeqCst);
    (signal != 0).then(|| ExitCode::from(128 + signal as u8))
}
