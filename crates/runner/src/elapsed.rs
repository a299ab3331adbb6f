//! Wall-clock time, CPU time and the wait for a core, taken together.

use std::hint::black_box;
use std::ops::AddAssign;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use ltcb_results::stretched;
use serde::{Deserialize, Serialize};

use crate::os;

/// Work is one thread's if that has this share of its CPU time. The harness has threads too.
const MIN_SHARE_OF_ONE_THREAD: f64 = 0.9;

/// Time on the clock, and time on all CPUs.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Elapsed {
    pub wall: Duration,
    pub cpu: Duration,
    /// The part of `wall` that is known to be other work's turn on the core. With several threads
    /// none is, since they may be waiting for each other.
    pub queued: Duration,
    /// The clock meanwhile, where it was probed.
    pub hertz: Option<f64>,
}

impl AddAssign for Elapsed {
    fn add_assign(&mut self, other: Self) {
        let share = other.cpu.div_duration_f64((self.cpu + other.cpu).max(Duration::from_nanos(1)));
        let mean = self.hertz.zip(other.hertz).map(|(own, theirs)| own + (theirs - own) * share);
        self.hertz = mean.or(self.hertz).or(other.hertz);
        self.wall += other.wall;
        self.cpu += other.cpu;
        self.queued += other.queued;
    }
}

/// Whether a thread that ran for `thread_cpu` did nearly all of `cpu`.
pub fn is_one_threads(thread_cpu: Duration, cpu: Duration) -> bool {
    thread_cpu >= cpu.mul_f64(MIN_SHARE_OF_ONE_THREAD)
}

/// The time of one call on a file in seconds, which may be a fraction of a nanosecond.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FileTime {
    pub wall: f64,
    pub cpu: f64,
    /// `wall` without the wait for a core.
    pub own: f64,
    pub hertz: Option<f64>,
    /// What the call wrote or read.
    pub compressed_bytes: u64,
    /// Whether it was picked from calls with several sizes.
    pub size_varies: bool,
}

impl FileTime {
    /// Its own time and its CPU time, as they would be at another clock.
    pub fn at_clock(self, hertz: Option<f64>) -> (f64, f64) {
        let factor = self.hertz.zip(hertz).map_or(1.0, |(own, other)| own / other);
        (stretched(self.own, self.cpu, factor), self.cpu * factor)
    }
}

impl Elapsed {
    /// The time of each of `calls` that took this long together. It is never zero.
    pub fn per_call(self, calls: u32, compressed_bytes: u64) -> FileTime {
        let each = |time: Duration| time.as_nanos() as f64 / (1e9 * f64::from(calls));
        let [wall, own] = [self.wall, self.wall.saturating_sub(self.queued)]
            .map(|time| each(time.max(Duration::from_nanos(1))));
        let (cpu, hertz) = (each(self.cpu), self.hertz);
        FileTime { wall, cpu, own, hertz, compressed_bytes, size_varies: false }
    }
}

/// Times `work`, less the cost of reading the clock, which is a tenth of decoding a kilobyte.
pub fn wall_time<E>(work: impl FnOnce() -> Result<(), E>) -> Result<Duration, E> {
    static CLOCK_COST: LazyLock<Duration> = LazyLock::new(clock_cost);
    let cost = *CLOCK_COST;
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().saturating_sub(cost))
}

fn clock_cost() -> Duration {
    const READINGS: u32 = 64;
    const TRIES: usize = 16;
    let mean_cost = |_| {
        let start = Instant::now();
        for _ in 1..READINGS {
            black_box(Instant::now());
        }
        start.elapsed() / READINGS
    };
    (0..TRIES).map(mean_cost).min().unwrap_or_default()
}

pub struct Stopwatch {
    cpu: Duration,
    thread: Option<os::ThreadUsage>,
    wall: Instant,
}

impl Stopwatch {
    pub fn start() -> Self {
        // These are system calls, so they are made outside the wall clock's span.
        let (cpu, thread) = (os::cpu_time(), os::thread_usage());
        Self { cpu, thread, wall: Instant::now() }
    }

    pub fn elapsed(&self) -> Elapsed {
        let wall = self.wall.elapsed();
        let (thread, cpu) = (os::thread_usage(), os::cpu_time().saturating_sub(self.cpu));
        // A thread that never slept was waiting for a core whenever it did not run.
        let awake = self.thread.zip(thread).filter(|(before, after)| before.sleeps == after.sleeps);
        let running = awake.map(|(before, after)| after.cpu.saturating_sub(before.cpu));
        let running = running.filter(|running| is_one_threads(*running, cpu));
        Elapsed { wall, cpu, queued: wall.saturating_sub(running.unwrap_or(wall)), hertz: None }
    }
}
