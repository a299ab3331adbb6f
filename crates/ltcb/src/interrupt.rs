//! Signals that end the command, and what is cleaned up first.
//!
//! Work that can stop by itself holds a [`CatchSignals`], and watches a flag. At any other
//! time a signal removes the temporary files, runs any [`OnInterrupt`] and ends the process.
//! Signals belong to the whole process, so the record of them is global. A study sees only its flag.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use ltcb_files::remove_temporaries_before_exit;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level::signal_name;
use signal_hook::{SigId, flag, low_level};

/// Read before any is caught, since that changes the answer.
static SIGNALS: LazyLock<Vec<i32>> = LazyLock::new(ending);
static LAST_SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// A signal has come, and no [`CatchSignals`] has ended since.
static IS_PENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static HANDLERS: LazyLock<Mutex<Handlers>> = LazyLock::new(Mutex::default);

#[derive(Default)]
struct Handlers {
    /// How many [`CatchSignals`] exist.
    catchers: usize,
    /// What an [`OnInterrupt`] has to say.
    last_message: Option<fn()>,
}

fn with_handlers<T>(change: impl FnOnce(&mut Handlers) -> T) -> T {
    change(&mut HANDLERS.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Call it once, before anything is written.
pub fn handle_signals() -> io::Result<()> {
    for &signal in &*SIGNALS {
        flag::register_usize(signal, LAST_SIGNAL.clone(), signal.unsigned_abs() as usize)?;
        flag::register(signal, IS_PENDING.clone())?;
    }
    watch(&SIGNALS, exit_if_signalled)
}

/// Ends the process if a signal has come that nothing catches. A thread does so within moments, so
/// this is only for work that must not go ahead meanwhile.
pub fn exit_if_signalled() {
    with_handlers(|handlers| {
        let is_due = handlers.catchers == 0 && IS_PENDING.load(Ordering::SeqCst);
        let Some(signal) = last_signal().filter(|_| is_due) else { return };
        remove_temporaries_before_exit();
        explain_signal(signal);
        // A shell leaves its loop only if Ctrl-C has killed the command.
        if handlers.last_message.is_none() && [SIGINT, SIGTERM].contains(&signal) {
            let _ = low_level::emulate_default_handler(signal);
        }
        handlers.last_message.into_iter().for_each(|say| say());
        low_level::exit(128 + signal);
    });
}

/// While the result exists, a signal only raises `stop`, the flag that cancels a command's work.
pub fn catch_signals(stop: &Arc<AtomicBool>) -> io::Result<CatchSignals> {
    // Before the signals are caught, so that none can be missed.
    let raise = SIGNALS.iter().map(|signal| flag::register(*signal, stop.clone()));
    let registrations = raise.collect::<io::Result<_>>()?;
    with_handlers(|handlers| handlers.catchers += 1);
    // One may have come just before.
    stop.fetch_or(IS_PENDING.load(Ordering::SeqCst), Ordering::SeqCst);
    Ok(CatchSignals { registrations })
}

/// While this exists, a signal does not end the process, and only sets [`exit_status`].
pub struct CatchSignals {
    registrations: Vec<SigId>,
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

/// While this exists and no [`CatchSignals`] does, a signal ends the process only after `say`.
pub struct OnInterrupt(());

impl OnInterrupt {
    pub fn new(say: fn()) -> Self {
        with_handlers(|handlers| handlers.last_message = Some(say));
        Self(())
    }
}

impl Drop for OnInterrupt {
    fn drop(&mut self) {
        exit_if_signalled();
        with_handlers(|handlers| handlers.last_message = None);
    }
}

fn last_signal() -> Option<i32> {
    i32::try_from(LAST_SIGNAL.load(Ordering::SeqCst)).ok().filter(|signal| *signal != 0)
}

/// Whether the signal was Ctrl-C, and not a request from the system.
pub fn was_ctrl_c() -> bool {
    last_signal() == Some(SIGINT)
}

/// If a signal has come, the status that a shell gives for it.
pub fn exit_status() -> Option<ExitCode> {
    last_signal().map(|signal| ExitCode::from(128 + signal as u8))
}

/// Names the signal that has come, if the user may not know of it.
pub fn explain() {
    last_signal().into_iter().for_each(explain_signal);
}

/// Those that a program may catch and carry on from. One that is ignored, as under `nohup`, or that
/// the program around this library handles, is left out.
#[cfg(target_os = "linux")]
fn ending() -> Vec<i32> {
    use signal_hook::consts::*;

    /// The C library keeps the first real-time signals for itself.
    const RESERVED: std::ops::Range<i32> = 32..if cfg!(target_env = "gnu") { 34 } else { 35 };
    let harmless = [SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH, SIGXFSZ];
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = |name| {
        let hex = status.lines().find_map(|line| line.strip_prefix(name));
        hex.and_then(|hex| u128::from_str_radix(hex.trim(), 16).ok()).unwrap_or(u128::MAX)
    };
    let taken = mask("SigIgn:") | mask("SigCgt:");
    let would_end = |signal: &i32| {
        let is_excluded = harmless.contains(signal) || FORBIDDEN.contains(signal);
        let is_default = taken >> (signal - 1) & 1 == 0;
        [SIGINT, SIGTERM].contains(signal)
            || is_default && !is_excluded && !RESERVED.contains(signal)
    };
    (1..=64).filter(would_end).collect()
}

/// Without `/proc`, it is not known which of the others are ignored.
#[cfg(not(target_os = "linux"))]
fn ending() -> Vec<i32> {
    vec![signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM]
}

/// Calls `handle` on a thread of its own after each of `signals`, since the work may be blocked.
fn watch(signals: &[i32], handle: fn()) -> io::Result<()> {
    #[cfg(unix)]
    let mut arrivals = signal_hook::iterator::Signals::new(signals)?;
    let watch = move || loop {
        handle();
        #[cfg(unix)]
        arrivals.wait().for_each(drop);
        #[cfg(not(unix))]
        std::thread::sleep(std::time::Duration::from_millis(50));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(watch).map(drop)
}

/// Says what the shell would have said, had the signal not been caught.
fn explain_signal(signal: i32) {
    let cause = match signal_name(signal) {
        Some("SIGINT" | "SIGTERM") => return,
        Some("SIGXCPU") => "SIGXCPU: ltcb has reached its limit on CPU time (ulimit -t)".into(),
        Some(name) => name.into(),
        None => format!("signal {signal}"),
    };
    let _ = writeln!(io::stderr(), "Ended by {cause}.");
}
