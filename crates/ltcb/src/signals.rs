//! Which signals would end this process, and how to wait for them.

use std::io::{self, Write};

use signal_hook::low_level::signal_name;

/// Those that a program may catch and carry on from. One that is ignored, as under `nohup`, or that
/// the program around this library handles, is left out.
#[cfg(target_os = "linux")]
pub fn ending() -> Vec<i32> {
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
pub fn ending() -> Vec<i32> {
    vec![signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM]
}

/// Calls `handle` on a thread of its own after each of `signals`, since the work may be blocked.
pub fn watch(signals: &[i32], handle: fn()) -> io::Result<()> {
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
pub fn explain(signal: i32) {
    let cause = match signal_name(signal) {
        Some("SIGINT" | "SIGTERM") => return,
        Some("SIGXCPU") => "SIGXCPU: ltcb has reached its limit on CPU time (ulimit -t)".into(),
        Some(name) => name.into(),
        None => format!("signal {signal}"),
    };
    let _ = writeln!(io::stderr(), "Ended by {cause}.");
}
