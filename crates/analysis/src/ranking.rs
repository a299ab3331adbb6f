//! The same codecs on two corpora, as in the paper's table of Calgary against Ghost Lake.

/// One codec on both corpora.
pub struct CodecRank {
    /// The codec.
    pub codec: String,
    /// Its mean bpc on each.
    pub bpc: [f64; 2],
    /// Its rank on each, from 1. Equal figures share a rank.
    pub rank: [usize; 2],
}

/// How two corpora order some codecs.
pub struct Ranking {
    /// Best first, by the first corpus.
    pub standings: Vec<CodecRank>,
    /// Each pair whose first codec is ahead on the first corpus and behind on the second.
    pub reversals: Vec<[String; 2]>,
}

impl Ranking {
    /// Ranks codecs whose bpc on each side is known.
    pub fn of(figures: impl IntoIterator<Item = (String, [f64; 2])>) -> Self {
        let mut all = Vec::from_iter(figures);
        all.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
        let standings = Vec::from_iter(all.iter().cloned().map(|(codec, bpc)| {
            let rank = |side: usize| 1 + all.iter().filter(|one| one.1[side] < bpc[side]).count();
            CodecRank { codec, bpc, rank: [0, 1].map(rank) }
        }));
        let mut reversals = Vec::new();
        for a in &standings {
            let overtakers =
                standings.iter().filter(|b| a.rank[0] < b.rank[0] && a.rank[1] > b.rank[1]);
            reversals.extend(overtakers.map(|b| [a.codec.clone(), b.codec.clone()]));
        }
        Self { standings, reversals }
    }
}
