/// How a pass ranks the repeated strings (section 2.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// How references to symbols are coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// Characters below 64 KiB, and from there classes unless characters are clearly smaller. DNA
    /// and the like get no grammar at all.
    Auto,
    /// By classes of symbols that the encoder finds. It decodes the faster, and suits long text.
    Classes,
    /// By leading and trailing characters, as in the paper.
    Characters,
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
    /// Over how many passes of the suffix tree to spread the making of rules, up to 64. With 0, rules
    /// are made of pairs instead, which is quicker.
    pub passes: u32,
    /// How many times to parse the text again by the shortest path.
    pub rounds: u32,
    /// Start from a rule for each word.
    pub words: bool,
    /// Send instance counts, and remove each symbol after its last use.
    pub instances: bool,
    /// Send symbols that come again soon through move-to-front queues, or with classes the ring.
    pub mtf: bool,
    /// Keep symbols of even frequency out of the queues.
    pub ergodic: bool,
    /// Send the space bit. Classes have no need of it.
    pub space: bool,
    /// Predict each symbol's leading character from the trailing characters before it, or with
    /// classes its lead class from the context class before it.
    pub order1: bool,
    /// How references are coded.
    pub model: Model,
    /// The capital transform.
    pub caps: Choice,
    /// UTF-8 characters as symbols.
    pub utf8: Choice,
    /// The strided delta transform.
    pub delta: Choice,
    /// The line transform, which joins the lines of wrapped paragraphs.
    pub lines: Choice,
    /// The column transform, for records. Even [`Choice::On`] needs records, and a level above 1.
    pub columns: Choice,
    /// The branch transform, wherever there is x86 or ARM64 code, unless another is forced.
    pub branches: bool,
    /// Cut the stream into pieces that each decode alone, for a [`RangeReader`](crate::RangeReader).
    /// It is larger, and decodes faster. It always has classes, and never the line, delta or branch transform.
    pub seekable: bool,
    /// The threads to use, or 0 for one on each core, up to 8. The output does not depend on it.
    pub threads: usize,
}

pub(crate) const DEFAULT_LEVEL: u32 = 5;
pub(crate) const DEFAULT_COST: f32 = 4.0;
const MAX_AUTO_THREADS: usize = 8;

impl Options {
    /// From 1, the fastest, to 9, the smallest. Any other number counts as the nearest of those.
    pub fn level(level: u32) -> Self {
        let (passes, rounds) = match level {
            ..=1 => (0, 0),
            2 => (2, 0),
            3 => (5, 0),
            4 => (5, 1),
            5 => (6, 2),
            6 => (8, 3),
            7 => (12, 4),
            8 => (16, 6),
            9.. => (24, 10),
        };
        Self {
            cost: DEFAULT_COST,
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
            model: Model::Auto,
            caps: Choice::Auto,
            utf8: Choice::Auto,
            delta: Choice::Auto,
            lines: Choice::Auto,
            columns: Choice::Auto,
            branches: true,
            seekable: false,
            threads: 0,
        }
    }

    /// The same, with the passes and rounds of `level`.
    pub(crate) fn with_effort_of(&self, level: u32) -> Self {
        let Self { passes, rounds, .. } = Self::level(level);
        Self { passes, rounds, ..self.clone() }
    }

    /// Whether it has the effort of level 1.
    pub(crate) fn is_quickest(&self) -> bool {
        self.passes == 0 && self.rounds == 0
    }

    /// The steps of clustering that the finished grammar gets. More take longer, for a smaller gain each.
    pub(crate) fn class_steps(&self) -> u32 {
        self.rounds.saturating_add(2)
    }

    pub(crate) fn forces_transform(&self) -> bool {
        [self.caps, self.delta, self.lines, self.columns].contains(&Choice::On)
    }

    pub(crate) fn thread_count(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from).min(MAX_AUTO_THREADS),
            threads => threads,
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::level(DEFAULT_LEVEL)
    }
}
