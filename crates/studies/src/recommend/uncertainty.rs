//! How far the figures of a sample may be from those of all the data.

use ltcb_results::{Direction, Row};
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::contenders::Round;
use super::guide::Guide;
use super::needs::Figures;
use super::sample::Extent;

/// A codec that gains less than this does not follow the guide.
const MIN_GUIDED_RATIO: f64 = 1.1;
/// Dictionaries from other samples of the same data differ by about this fraction.
const ERROR_OF_A_DICTIONARY: f64 = 0.02;
/// Where no earlier round shows how a ratio grows with the length of a message, it is taken to
/// change by this fraction with each doubling.
const USUAL_GAIN_PER_DOUBLING: f64 = 0.04;
/// An earlier round shows a trend if its messages were this many doublings shorter.
const MIN_DOUBLINGS_OF_A_TREND: f64 = 0.5;

/// Adds the error of drawing just this `share` of the data, as the differences between the `rows` of
/// its parts show it. A `guide` corrects the ratio, and leaves only the error that it cannot explain.
pub fn add_error_of_drawing(
    figures: &mut Figures,
    rows: &[&Row],
    share: f64,
    guide: Option<&Guide>,
) {
    let each = |amount: &dyn Fn(&Row) -> f64| Vec::from_iter(rows.iter().map(|row| amount(row)));
    let unseen = |share: f64| (1.0 - share).max(0.0).sqrt();
    let error = |amounts: &[f64], sizes: &[f64]| {
        error_of_a_rate(&Vec::from_iter(amounts.iter().copied().zip(sizes.iter().copied())))
    };
    let originals = each(&|row| row.original_bytes as f64);
    let compressed = each(&|row| row.compressed_bytes.unwrap_or(0) as f64);
    figures.ratio_uncertainty = error(&compressed, &originals) * unseen(share);
    if let Some(guide) = guide.filter(|_| figures.ratio >= MIN_GUIDED_RATIO) {
        let of_guide =
            error(&guide.sizes, &originals) * (share / guide.share).sqrt() * unseen(guide.share);
        figures.ratio_uncertainty =
            (error(&compressed, &guide.sizes) * unseen(share)).hypot(of_guide);
        // Codecs differ in how far they follow the guide.
        figures.ratio_uncertainty = figures.ratio_uncertainty.hypot(guide.correction.ln() / 2.0);
        figures.ratio *= guide.correction;
    }
    if figures.dictionary_bytes.is_some() && share < 1.0 {
        figures.ratio_uncertainty = figures.ratio_uncertainty.hypot(ERROR_OF_A_DICTIONARY);
    }
    for way in Direction::BOTH {
        let seconds = each(&|row| row.timing(way).map_or(0.0, |timing| timing.seconds));
        let of_drawing = error(&seconds, &originals) * unseen(share);
        figures.uncertainties[way] = figures.uncertainties[way].map(|own| own.hypot(of_drawing));
    }
}

/// Half of the 95% confidence interval of the sum of amounts over the sum of sizes, as a fraction.
fn error_of_a_rate(parts: &[(f64, f64)]) -> f64 {
    let count = parts.len() as f64;
    let Ok(student) = StudentsT::new(0.0, 1.0, count - 1.0) else { return 0.0 };
    let (amount, size) = parts.iter().fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    let squares: f64 = parts.iter().map(|one| (one.0 - one.1 * amount / size).powi(2)).sum();
    student.inverse_cdf(0.975) * (squares * count / (count - 1.0)).sqrt() / amount
}

/// Allows for messages that are longer than the sample's, up to `longest` bytes. The `earlier`
/// rounds had shorter ones still, and so show the trend.
pub fn allow_for_whole_messages(
    figures: &mut Figures,
    now: Extent,
    longest: u64,
    earlier: &[Round],
) {
    let before = |is_shorter: &dyn Fn(Extent) -> bool| {
        let mut rounds = earlier.iter().rev().filter(|round| is_shorter(round.extent));
        rounds.find_map(|round| Some((round.extent, round.figures(&figures.codec)?.clone())))
    };
    let trend = before(&|then| then.doublings - now.doublings >= MIN_DOUBLINGS_OF_A_TREND);
    let gain = trend.map(|(then, old)| {
        (figures.ratio / old.ratio).ln().abs() / (then.doublings - now.doublings)
    });
    let unseen_gain =
        gain.unwrap_or(USUAL_GAIN_PER_DOUBLING).max(USUAL_GAIN_PER_DOUBLING / 4.0) * now.doublings;

    // Memory grows no faster than the input, and ever more slowly, so a straight line is a bound.
    let (length, more) =
        (now.longest_message as f64, longest.saturating_sub(now.longest_message) as f64);
    let trend =
        before(&|then| then.longest_message as f64 * MIN_DOUBLINGS_OF_A_TREND.exp2() <= length);
    let start =
        trend.and_then(|(then, old)| Some((then.longest_message as f64, old.memory_bytes? as f64)));
    let (old_length, old_memory) = start.unwrap_or((0.0, 0.0));
    let slope = |memory: u64| (memory as f64 - old_memory).max(0.0) / (length - old_length);
    figures.most_memory_bytes =
        figures.memory_bytes.map(|own| own.saturating_add((slope(own) * more) as u64));
    figures.ratio_uncertainty += unseen_gain.exp_m1();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_of_a_rate_holds_the_truth_nineteen_times_in_twenty() {
        let mut random = fastrand::Rng::with_seed(1);
        let holds = (0..2000).filter(|_| {
            let parts = [(); 5].map(|()| ((0..12).map(|_| random.f64()).sum::<f64>(), 12.0));
            let rate = parts.iter().map(|part| part.0).sum::<f64>() / 60.0;
            (0.5 / rate - 1.0).abs() <= error_of_a_rate(&parts)
        });
        assert!((1870..1930).contains(&holds.count()));
    }

    #[test]
    fn a_guide_corrects_a_sample_that_was_easier_than_the_rest() {
        let row =
            |bytes| Row { original_bytes: 1000, compressed_bytes: Some(bytes), ..Row::default() };
        let rows = [50, 100, 150].map(row);
        let stated = |guide| {
            let mut figures = Figures { ratio: 10.0, ..Figures::default() };
            add_error_of_drawing(&mut figures, &rows.each_ref(), 0.1, guide);
            (figures.ratio, figures.ratio_uncertainty)
        };
        assert!(stated(None).1 > 1.0);
        let guide = Guide { sizes: vec![100.0, 200.0, 300.0], correction: 0.5, share: 1.0 };
        let (ratio, uncertainty) = stated(Some(&guide));
        assert!(ratio == 5.0 && uncertainty < 0.4);
    }

    #[test]
    fn memory_follows_its_trend_to_the_whole_file() {
        let extent = |mebibytes: u64| Extent {
            longest_message: mebibytes << 20,
            doublings: (64.0 / mebibytes as f64).log2(),
            ..Extent::default()
        };
        let figures = |ratio, memory: u64| Figures {
            ratio,
            memory_bytes: Some(memory << 20),
            ..Figures::default()
        };
        let whole = |old_memory| {
            let (mut now, ranked) = (figures(4.08, 100), vec![figures(4.0, old_memory)]);
            allow_for_whole_messages(
                &mut now,
                extent(16),
                64 << 20,
                &[Round { extent: extent(8), ranked }],
            );
            (now.most_memory_bytes.unwrap() >> 20, (1000.0 * now.ratio_uncertainty).round())
        };
        assert_eq!([100, 60].map(whole), [(100, 40.0), (340, 40.0)]);
    }
}
