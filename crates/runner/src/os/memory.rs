/// What this process has in memory.
#[derive(Clone, Copy, Debug)]
pub struct OwnMemory {
    pub resident_bytes: u64,
    /// The most that it has held since it started, or since the peak was reset.
    pub peak_bytes: u64,
    /// The part of `resident_bytes` that is the executable and its libraries.
    pub file_bytes: u64,
}
