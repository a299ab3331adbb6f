/// The limits that this process was started with, and that its jobs inherit.
#[derive(Clone, Copy, Debug, Default)]
pub struct InheritedLimits {
    pub cpu_seconds: Option<u64>,
    pub file_bytes: Option<u64>,
    /// On the address space or on data, whichever is lower.
    pub memory_bytes: Option<u64>,
    pub open_files: Option<u64>,
}
