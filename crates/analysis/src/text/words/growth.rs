//! How the vocabulary grows: the two graphs by Alexandru Mosoi in the paper.

/// The paper's block. A short text gets the largest power of two that gives enough blocks.
const MAX_BLOCK_WORDS: u64 = 1 << 17;
const MIN_BLOCKS: usize = 64;

/// The number of distinct words along a text. Only runs of letters count as words here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Growth {
    /// How many words make a block.
    pub block_words: u64,
    /// The vocabulary at the end of each whole block.
    vocabulary_by_block: Vec<u64>,
    /// How many words the text has.
    pub words: u64,
    /// How many of them differ.
    pub vocabulary: u64,
}

impl Default for Growth {
    fn default() -> Self {
        Self { block_words: 1, vocabulary_by_block: Vec::new(), words: 0, vocabulary: 0 }
    }
}

impl Growth {
    /// For each whole block: the words so far, the vocabulary so far, and the block's new words.
    pub fn blocks(&self) -> impl Iterator<Item = (u64, u64, u64)> {
        let before = std::iter::once(&0).chain(&self.vocabulary_by_block);
        let blocks = (1..).zip(self.vocabulary_by_block.iter().zip(before));
        blocks.map(|(block, (now, before))| (block * self.block_words, *now, now - before))
    }

    #[inline]
    pub(super) fn add(&mut self, is_new: bool) {
        self.words += 1;
        self.vocabulary += u64::from(is_new);
        if self.words & (self.block_words - 1) == 0 {
            self.end_block();
        }
    }

    #[cold]
    fn end_block(&mut self) {
        let blocks = &mut self.vocabulary_by_block;
        blocks.push(self.vocabulary);
        if blocks.len() == 2 * MIN_BLOCKS && self.block_words < MAX_BLOCK_WORDS {
            *blocks = blocks.iter().copied().skip(1).step_by(2).collect();
            self.block_words *= 2;
        }
    }
}
