//! Ctrl-C and SIGTERM, for work that has something to clean up.
//!
//! Work that can stop by itself holds a [`Deferred`]. Work that may be blocked in a read holds a
//! [`LastAct`]. With neither, a signal ends the process at once as usual.

use std::collections::BTreeMap;
use std::process::{self, ExitCode};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::Duration;
use std::{io, mem, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

const TICK: Duration = Duration::from_millis(50);

static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// A signal has come that no [`Deferred`] has answered for.
static UNANSWERED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static IMMEDIATE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(AtomicBool::new(true)));
static GUARDS: LazyLock<Mutex<Guards>> = LazyLock::new(Mutex::default);

#[derive(Default)]
struct Guards {
    is_registered: bool,
    is_watched: bool,
    deferred: usize,
    last_acts: BTreeMap<u64, Box<dyn FnOnce() + Send>>,
    next_key: u64,
}

fn with_guards<T>(change: impl FnOnce(&mut Guards) -> T) -> T {
    let mut guards = GUARDS.lock().unwrap_or_else(PoisonError::into_inner);
    let result = change(&mut guards);
    IMMEDIATE.store(guards.deferred == 0 && guards.last_acts.is_empty(), Ordering::SeqCst);
    result
}

impl Guards {
    fn register(&mut self) -> io::Result<()> {
        if !mem::replace(&mut self.is_registered, true) {
            for signal in [SIGINT, SIGTERM] {
                flag::register_conditional_default(signal, IMMEDIATE.clone())?;
                flag::register_usize(signal, SIGNAL.clone(), signal.unsigned_abs() as usize)?;
                flag::register(signal, UNANSWERED.clone())?;
                flag::register(signal, STOP.clone())?;
            }
        }
        Ok(())
    }

    fn end_if_signalled(&mut self) {
        if self.deferred == 0 && UNANSWERED.load(Ordering::SeqCst) {
            mem::take(&mut self.last_acts).into_values().for_each(|act| act());
            process::exit(128 + SIGNAL.load(Ordering::SeqCst) as i32);
        }
    }
}

/// While this exists, a signal only raises [`Deferred::flag`].
pub struct Deferred(());

impl Deferred {
    pub fn begin() -> io::Result<Self> {
        with_guards(|guards| {
            guards.register()?;
            guards.deferred += 1;
            Ok(Self(()))
        })
    }

    pub fn flag(&self) -> &AtomicBool {
        &STOP
    }
}

impl Drop for Deferred {
    fn drop(&mut self) {
        with_guards(|guards| {
            guards.deferred -= 1;
            UNANSWERED.store(false, Ordering::SeqCst);
        });
    }
}

/// While this exists and no [`Deferred`] does, a signal ends the process only after `act`.
pub struct LastAct(u64);

impl LastAct {
    pub fn new(act: impl FnOnce() + Send + 'static) -> io::Result<Self> {
        with_guards(|guards| {
            guards.register()?;
            if !guards.is_watched {
                thread::Builder::new().spawn(watch)?;
                guards.is_watched = true;
            }
            guards.next_key += 1;
            guards.last_acts.insert(guards.next_key, Box::new(act));
            Ok(Self(guards.next_key))
        })
    }
}

impl Drop for LastAct {
    fn drop(&mut self) {
        with_guards(|guards| {
            guards.end_if_signalled();
            guards.last_acts.remove(&self.0);
        });
    }
}

/// Runs for as long as there is a last act.
fn watch() {
    let look = |guards: &mut Guards| {
        guards.end_if_signalled();
        guards.is_watched = !guards.last_acts.is_empty();
        guards.is_watched
    };
    while with_guards(look) {
        thread::sleep(TICK);
    }
}

/// Whether the signal was Ctrl-C, and not a request from the system.
pub fn was_ctrl_c() -> bool {
    SIGNAL.load(Ordering::SeqCst) == SIGINT.unsigned_abs() as usize
}

/// If a signal has come, the status that a shell gives for it.
pub fn exit_status() -> Option<ExitCode> {
    let signal = SIGNAL.load(Ordering::SeqCst);
    (signal != 0).then(|| ExitCode::from(128 + signal as u8))
}
