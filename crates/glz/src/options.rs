/// How a pass ranks the repeated strings (section 2.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Score {
    /// Recursive Superstring Reduction: by the bits saved, with a bias toward longer strings.
    Rsr,
    /// By the symbols saved.
    MostCompressive,
    /// By the number of instances.
    MostFrequent,
    /// By length.
    LongestFirst,
}

/// Whether to use a transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// If it suits the data.
    Auto,
    /// Always.
    On,
    /// Never.
    Off,
}

impl Choice {
    pub(crate) fn or(self, suits: bool) -> bool {
        self == Self::On || (self == Self::Auto && suits)
    }
}

/// How to compress. The decoder needs none of it.
///
/// Start from [`Options::level`] or the default, and change fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The paper's `ProductionCost`: the bits that a rule must save. Higher gives a larger output,
    /// and a smaller dictionary for the decoder to hold.
    pub cost: f32,
    /// The paper's `ProfitRatioPower`: the bias toward strings that save more of their own cost.
    pub power: f32,
    /// How repeated strings are ranked.
    pub score: Score,
    /// Over how many passes to spread the making of rules, up to 64.
    pub passes: u32,
    /// How many times to parse the text again by the shortest path.
    pub rounds: u32,
    /// Start from a rule for each word.
    pub words: bool,
    /// Send instance counts, and remove each symbol after its last use.
    pub instances: bool,
    /// Send symbols that come again soon through move-to-front queues.
    pub mtf: bool,
    /// Keep symbols of even frequency out of the queues.
    pub ergodic: bool,
    /// Send the space bit.
    pub space: bool,
    /// Predict each symbol's leading character from the trailing characters before it.
    pub order1: bool,
    /// Mix four contexts for that, where most text otherwise gets one table. Smaller, but slower to decode.
    pub mix: bool,
    /// The capital transform.
    pub caps: Choice,
    /// UTF-8 characters as symbols.
    pub utf8: Choice,
    /// The strided delta transform.
    pub delta: Choice,
    /// The threads to use, or 0 for one on each core, up to 8. The output does not depend on it.
    pub threads: usize,
}

pub(crate) const DEFAULT_LEVEL: u32 = 5;
const MOST_AUTO_THREADS: usize = 8;

impl Options {
    /// From 1, the fastest, to 9, the smallest. Any other number counts as the nearest of those.
    pub fn level(level: u32) -> Self {
        let (passes, rounds, mix) = match level {
            ..=1 => (2, 0, false),
            2 => (3, 0, false),
            3 => (5, 0, false),
            4 => (6, 1, false),
            5 => (8, 2, false),
            6 => (12, 3, false),
            7 => (8, 2, true),
            8 => (12, 4, true),
            9.. => (24, 10, true),
        };
        Self {
            cost: 4.0,
            power: 2.0,
            score: Score::Rsr,
            passes,
            rounds,
            words: true,
            instances: true,
            mtf: true,
            ergodic: true,
            space: true,
            order1: true,
            mix,
            caps: Choice::Auto,
            utf8: Choice::Auto,
            delta: Choice::Auto,
            threads: 0,
        }
    }

    pub(crate) fn thread_count(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from).min(MOST_AUTO_THREADS),
            threads => threads,
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::level(DEFAULT_LEVEL)
    }
}
