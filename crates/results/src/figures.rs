//! What is measured once for each direction.

use std::fmt;
use std::ops::{Index, IndexMut};

/// One half of a round trip. It displays as `compress` or `decompress`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum Direction {
    /// From the original to the compressed form.
    Compress,
    /// Back again.
    Decompress,
}

impl Direction {
    /// In the order in which they happen.
    pub const BOTH: [Self; 2] = [Self::Compress, Self::Decompress];
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["compress", "decompress"][*self])
    }
}

impl<T> Index<Direction> for [T; 2] {
    type Output = T;

    fn index(&self, direction: Direction) -> &T {
        &self[direction as usize]
    }
}

impl<T> IndexMut<Direction> for [T; 2] {
    fn index_mut(&mut self, direction: Direction) -> &mut T {
        &mut self[direction as usize]
    }
}

/// The figures of one direction, of a row or of several together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figures<Time> {
    /// Its time, if the run was timed.
    pub time: Option<Time>,
    /// The peak of resident memory.
    pub peak_bytes: Option<u64>,
    /// What the codec itself used of that, without ltcb's buffers and executable.
    pub working_bytes: Option<u64>,
    /// The instructions of one pass, if the run counted them.
    pub instructions: Option<u64>,
}

impl<Time> Default for Figures<Time> {
    fn default() -> Self {
        Self { time: None, peak_bytes: None, working_bytes: None, instructions: None }
    }
}
