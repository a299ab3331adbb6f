//! Wall-clock time and CPU time, taken together.

use std::hint::black_box;
use std::ops::AddAssign;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::os;

/// Time on the clock, and time on all CPUs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Elapsed {
    pub wall: Duration,
    pub cpu: Duration,
}

impl AddAssign for Elapsed {
    fn add_assign(&mut self, other: Self) {
        self.wall += other.wall;
        self.cpu += other.cpu;
    }
}

/// The time of one call on a file in seconds, which may be a fraction of a nanosecond.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FileTime {
    pub wall: f64,
    pub cpu: f64,
    /// What the call wrote or read.
    pub compressed_bytes: u64,
    /// Whether it was picked from calls with several sizes.
    pub size_varies: bool,
}

impl Elapsed {
    /// The time of each of `calls` that took this long together. It is never zero.
    pub fn per_call(self, calls: u32, compressed_bytes: u64) -> FileTime {
        let each = |time: Duration| time.as_nanos() as f64 / (1e9 * f64::from(calls));
        let wall = each(self.wall.max(Duration::from_nanos(1)));
        FileTime { wall, cpu: each(self.cpu), compressed_bytes, size_varies: false }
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
    wall: Instant,
}

impl Stopwatch {
    pub fn start() -> Self {
        // The CPU clock is a system call, so it is read outside the wall clock's span.
        let cpu = os::cpu_time();
        Self { cpu, wall: Instant::now() }
    }

    pub fn elapsed(&self) -> Elapsed {
        let wall = self.wall.elapsed();
        Elapsed { wall, cpu: os::cpu_time().saturating_sub(self.cpu) }
    }
}
