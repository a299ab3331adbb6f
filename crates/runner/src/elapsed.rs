//! Wall-clock time and CPU time, taken together.

use std::ops::AddAssign;
use std::time::{Duration, Instant};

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
