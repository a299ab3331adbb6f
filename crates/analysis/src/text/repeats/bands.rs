//! The distances that stand out in the picture: those darker than what lies above and below.

use std::ops::{Range, RangeInclusive};

use super::histogram::{Cumulative, LENGTHS, bin_of, start_of};

const MAX_BANDS: usize = 5;
const MIN_CONTRAST: f64 = 1.25;
const MIN_SHARE: f64 = 0.001;
/// How many standard deviations of chance a band must exceed.
const MIN_DEVIATIONS: f64 = 5.0;

/// Distances at which matches are commoner than at the distances on both sides.
#[derive(Clone, Debug, PartialEq)]
pub struct Band {
    /// One distance, as of fixed records, or a spread, as of lines of text.
    pub distances: RangeInclusive<u64>,
    /// The length of match at which it is strongest.
    pub length: usize,
    /// The share of the file's positions that have such a match.
    pub share: f64,
    /// That share, less what the distances on both sides would lead one to expect.
    pub excess: f64,
}

/// The strongest bands that do not overlap, from the greatest excess.
pub fn strongest(matches: &Cumulative, file_bytes: u64) -> Vec<Band> {
    let mut candidates = Vec::new();
    for (cumulative, length) in matches.iter().zip(LENGTHS) {
        for first in (1..cumulative.len() - 1).filter(|bin| cumulative[bin + 1] > cumulative[*bin])
        {
            let spread_end = bin_of(start_of(first) + start_of(first) / 5) + 1;
            for bins in [first..first + 1, first..spread_end] {
                let Some((matches, excess)) = stands_out(cumulative, &bins) else { continue };
                let [share, excess] = [matches, excess].map(|count| count / file_bytes as f64);
                let distances = start_of(bins.start)..=start_of(bins.end) - 1;
                // A spread must hold clearly more than one distance within it does.
                let merit = if bins.len() == 1 { excess } else { excess / 3.0 };
                if excess >= MIN_SHARE {
                    candidates.push((merit, Band { distances, length, share, excess }));
                }
            }
        }
    }
    candidates.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    let mut bands: Vec<Band> = Vec::new();
    for (_, band) in candidates {
        let overlaps = |other: &Band| {
            band.distances.start() <= other.distances.end()
                && other.distances.start() <= band.distances.end()
        };
        if bands.len() < MAX_BANDS && !bands.iter().any(overlaps) {
            bands.push(band);
        }
    }
    bands.sort_by(|a, b| b.excess.total_cmp(&a.excess));
    bands
}

/// The matches in these bins and their excess over as many bins on each side, if that is clear.
fn stands_out(cumulative: &[u64], bins: &Range<usize>) -> Option<(f64, f64)> {
    let count =
        |bins: &Range<usize>| Some((cumulative.get(bins.end)? - cumulative[bins.start]) as f64);
    // On the picture's logarithmic scale.
    let height =
        |bins: &Range<usize>| (start_of(bins.end) as f64 / start_of(bins.start) as f64).ln();
    let expected_from = |side: Range<usize>| Some(count(&side)? / height(&side) * height(bins));
    let above = expected_from(bins.end..bins.end + bins.len())?;
    let below = match bins.start {
        1 => above,
        start => expected_from(start.saturating_sub(bins.len()).max(1)..start)?,
    };
    let (matches, expected) = (count(bins)?, above.midpoint(below));
    let is_clear = matches > above.max(below).max(MIN_CONTRAST * expected)
        && matches - expected > MIN_DEVIATIONS * matches.sqrt();
    is_clear.then_some((matches, matches - expected))
}
