//! Ctrl-C and SIGTERM, for work that has something to clean up.
//!
//! Work that can stop by itself holds a [`CatchSignals`], and watches a [`StopFlag`]. Work that may
//! be blocked in a read holds an [`OnInterrupt`]. With neither, a signal ends the process at once.
//! Signals belong to the whole process, so the record of them is global. A study sees only its flag.

use std::collections::BTreeMap;
use std::process::{self, ExitCode};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::Duration;
use std::{io, mem, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{SigId, flag, low_level};

const SIGNALS: [i32; 2] = [SIGINT, SIGTERM];
const TICK: Duration = Duration::from_millis(50);

static LAST_SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// A signal has come, and no [`CatchSignals`] has ended since.
static IS_PENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static EXITS_AT_ONCE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(AtomicBool::new(true)));
static HANDLERS: LazyLock<Mutex<Handlers>> = LazyLock::new(Mutex::default);

#[derive(Default)]
struct Handlers {
    is_registered: bool,
    has_watching_thread: bool,
    /// How many [`CatchSignals`] exist.
    catchers: usize,
    clean_ups: BTreeMap<u64, Box<dyn FnOnce() + Send>>,
    next_key: u64,
}

fn with_handlers<T>(change: impl FnOnce(&mut Handlers) -> T) -> T {
    let mut handlers = HANDLERS.lock().unwrap_or_else(PoisonError::into_inner);
    let result = change(&mut handlers);
    EXITS_AT_ONCE.store(handlers.catchers == 0 && handlers.clean_ups.is_empty(), Ordering::SeqCst);
    result
}

impl Handlers {
    fn register(&mut self) -> io::Result<()> {
        if !mem::replace(&mut self.is_registered, true) {
            for signal in SIGNALS {
                flag::register_conditional_default(signal, EXITS_AT_ONCE.clone())?;
                flag::register_usize(signal, LAST_SIGNAL.clone(), signal.unsigned_abs() as usize)?;
                flag::register(signal, IS_PENDING.clone())?;
            }
        }
        Ok(())
    }

    fn exit_if_signalled(&mut self) {
        if self.catchers == 0 && IS_PENDING.load(Ordering::SeqCst) {
            mem::take(&mut self.clean_ups).into_values().for_each(|clean_up| clean_up());
            process::exit(128 + LAST_SIGNAL.load(Ordering::SeqCst) as i32);
        }
    }
}

/// One command's flag for cancelling its work. A signal raises it.
#[derive(Default)]
pub struct StopFlag {
    flag: Arc<AtomicBool>,
}

impl StopFlag {
    pub fn get(&self) -> &AtomicBool {
        &self.flag
    }

    /// While the result exists, a signal only raises this flag.
    pub fn catch_signals(&self) -> io::Result<CatchSignals> {
        with_handlers(Handlers::register)?;
        // Before the signals are caught, so that none can be missed.
        let raise = SIGNALS.into_iter().map(|signal| flag::register(signal, self.flag.clone()));
        let registrations = raise.collect::<io::Result<_>>()?;
        let mut catcher = CatchSignals::new()?;
        catcher.registrations = registrations;
        // One may have come while only an `OnInterrupt` existed.
        self.flag.fetch_or(IS_PENDING.load(Ordering::SeqCst), Ordering::SeqCst);
        Ok(catcher)
    }
}

/// While this exists, a signal does not end the process, and only sets [`exit_status`].
pub struct CatchSignals {
    registrations: Vec<SigId>,
}

impl CatchSignals {
    pub fn new() -> io::Result<Self> {
        with_handlers(|handlers| {
            handlers.register()?;
            handlers.catchers += 1;
            Ok(Self { registrations: Vec::new() })
        })
    }
}

impl Drop for CatchSignals {
    fn drop(&mut self) {
        with_handlers(|handlers| {
            handlers.catchers -= 1;
            IS_PENDING.store(false, Ordering::SeqCst);
        });
        for registration in self.registrations.drain(..) {
            low_level::unregister(registration);
        }
    }
}

/// While this exists and no [`CatchSignals`] does, a signal ends the process only after `clean_up`.
pub struct OnInterrupt(u64);

impl OnInterrupt {
    pub fn new(clean_up: impl FnOnce() + Send + 'static) -> io::Result<Self> {
        with_handlers(|handlers| {
            handlers.register()?;
            if !handlers.has_watching_thread {
                thread::Builder::new().spawn(watch)?;
                handlers.has_watching_thread = true;
            }
            handlers.next_key += 1;
            handlers.clean_ups.insert(handlers.next_key, Box::new(clean_up));
            Ok(Self(handlers.next_key))
        })
    }
}

impl Drop for OnInterrupt {
    fn drop(&mut self) {
        with_handlers(|handlers| {
            handlers.exit_if_signalled();
            handlers.clean_ups.remove(&self.0);
        });
    }
}

/// Runs for as long as any [`OnInterrupt`] exists.
fn watch() {
    let is_still_needed = |handlers: &mut Handlers| {
        handlers.exit_if_signalled();
        handlers.has_watching_thread = !handlers.clean_ups.is_empty();
        handlers.has_watching_thread
    };
    while with_handlers(is_still_needed) {
        thread::sleep(TICK);
    }
}

/// Whether the signal was Ctrl-C, and not a request from the system.
pub fn was_ctrl_c() -> bool {
    LAST_SIGNAL.load(Ordering::SeqCst) == SIGINT.unsigned_abs() as usize
}

/// If a signal has come, the status that a shell gives for it.
pub fn exit_status() -> Option<ExitCode> {
    let signal = LAST_SIGNAL.load(Ordering::SeqCst);
    (signal != 0).then(|| ExitCode::from(128 + signal as u8))
}
