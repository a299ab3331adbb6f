//! What the operating system reports of a process.

/// What this process has in memory.
#[derive(Clone, Copy, Debug)]
pub struct OwnMemory {
    pub resident_bytes: u64,
    /// The most that it has held since it started, or since the peak was reset.
    pub peak_bytes: u64,
    /// The part of `resident_bytes` that is the executable and its libraries.
    pub file_bytes: u64,
}

/// What the kernel has done for lack of memory so far. Only a change in a count says anything.
#[derive(Clone, Debug, Default)]
pub struct Shortages {
    /// Processes killed in our control group or, where that is not counted, on the whole machine.
    pub kills: Option<u64>,
    /// The limit of each of our control groups that has one, and how often it was reached.
    pub limits_and_hits: Vec<(u64, u64)>,
}

/// The limits that this process was started with, and that its jobs inherit.
#[derive(Clone, Copy, Debug, Default)]
pub struct InheritedLimits {
    pub cpu_seconds: Option<u64>,
    pub file_bytes: Option<u64>,
    /// On the address space or on data, whichever is lower.
    pub memory_bytes: Option<u64>,
    pub open_files: Option<u64>,
}

/// What a thread has used so far.
#[derive(Clone, Copy, Debug)]
pub struct ThreadUsage {
    pub cpu: std::time::Duration,
    /// How often it has given up its core.
    pub sleeps: u64,
}
