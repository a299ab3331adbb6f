//! The processor's clock, which moves by tens of percent on a shared host.
//!
//! A chain of dependent multiplications takes a fixed number of cycles, so its time gives the clock,
//! with no privilege and no hardware counter.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::os;

/// How often the clock is probed during a long pass. Each time takes a few thousandths of this.
const TICK: Duration = Duration::from_millis(20);

/// When the pass under way began, and its probes so far, in hertz.
static PASS: Mutex<Option<(Instant, Vec<f64>)>> = Mutex::new(None);

/// Does `work`, and returns the mean clock of the cores that it ran on. A process can be in only
/// one such call at a time.
pub fn during<T>(work: impl FnOnce() -> T) -> (T, Option<f64>) {
    static WATCH: Once = Once::new();
    WATCH.call_once(|| drop(thread::Builder::new().stack_size(64 << 10).spawn(watch)));
    let Some(before) = probe() else { return (work(), None) };
    *pass() = Some((Instant::now(), vec![before]));
    let done = work();
    let probes = pass().take().into_iter().flat_map(|(_, probes)| probes);
    (done, Some(mean_clock(probes.chain(probe()).collect())))
}

fn pass() -> MutexGuard<'static, Option<(Instant, Vec<f64>)>> {
    PASS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Each core has a clock of its own, so this thread goes to the one that is at work.
fn watch() {
    os::leave_continuing_to_other_threads();
    loop {
        thread::sleep(TICK);
        let is_long = pass().as_ref().is_some_and(|(began, _)| began.elapsed() >= TICK / 2);
        if is_long && os::move_to_working_core() {
            let hertz = probe();
            pass().iter_mut().for_each(|(_, probes)| probes.extend(hertz));
        }
    }
}

/// A probe that was disturbed reads too low, and would make its pass seem the fastest. So the
/// lowest tenth is left out, and at least one.
fn mean_clock(mut probes: Vec<f64>) -> f64 {
    probes.sort_by(f64::total_cmp);
    let kept = &probes[probes.len().div_ceil(10).min(probes.len() - 1)..];
    kept.iter().sum::<f64>() / kept.len() as f64
}

/// This core's clock in hertz. It takes about 20 µs.
#[cfg(all(target_arch = "x86_64", unix))]
fn probe() -> Option<f64> {
    const LOOPS: u32 = 1024;
    /// Eight multiplications of 32 bits, of three cycles each on Intel's cores and AMD's Zen.
    const CYCLES_PER_LOOP: u32 = 8 * 3;
    /// The best of these counts, so that an interrupt does not read as a slow clock.
    const TRIES: usize = 3;

    let chain = || {
        #[expect(unsafe_code, reason = "a compiler would shorten the chain")]
        // SAFETY: it changes only its two registers and the flags.
        unsafe {
            std::arch::asm!(
                "2:",
                ".rept 8",
                "imul {product:e}, {product:e}",
                ".endr",
                "dec {loops:e}",
                "jnz 2b",
                product = inout(reg) 3_u32 => _,
                loops = inout(reg) LOOPS => _,
                options(nostack),
            );
        }
        Ok::<(), ()>(())
    };
    let shortest = (0..TRIES).flat_map(|_| crate::elapsed::wall_time(chain)).min()?;
    (!shortest.is_zero()).then(|| f64::from(LOOPS * CYCLES_PER_LOOP) / shortest.as_secs_f64())
}

#[cfg(not(all(target_arch = "x86_64", unix)))]
fn probe() -> Option<f64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_probes_are_left_out() {
        assert_eq!(mean_clock(vec![3.0]), 3.0);
        assert_eq!(mean_clock(vec![3.0, 1.0]), 3.0);
        assert_eq!(mean_clock(vec![3.0, 0.1, 4.0]), 3.5);
    }
}
