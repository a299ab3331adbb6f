//! What the page opens with: the smallest, the fastest and the frontier.

use ltcb_analysis::{Summary, Totals};
use ltcb_report::Contender;
use ltcb_results::{Direction, Results};

use super::pareto::{measure_of_size, with_caveats};
use crate::tables::{cells, labels, plus_or_minus, three_digits};

/// Each question with its contenders, from the summaries of one corpus. A question that no codec
/// can answer is left out.
pub fn questions(
    results: &Results,
    codecs: &[Summary],
    directions: &[Direction],
) -> Vec<(String, Vec<Contender>)> {
    let (corpus, shown_label) = (&codecs[0].corpus, labels::shown_labels(&results.codecs));
    let (_, bpc_of) = measure_of_size(corpus);
    let by_mean = labels::is_by_mean(corpus) && codecs[0].files > 1;
    let size = |totals: &Totals| {
        let (ratio, mean) = (cells::ratio(totals.ratio()), if by_mean { "mean " } else { "" });
        format!("ratio {}, {:.3} {mean}bpc", ratio.label(), bpc_of(totals))
    };
    let measured = || codecs.iter().filter_map(|s| Some((&s.codec, s.totals.as_ref()?)));

    let smallest = measured().map(|(codec, totals)| {
        let (name, figures) = (shown_label(codec), size(totals));
        Contender { codec: codec.clone(), name, figures, gain: 0.0, cost: bpc_of(totals) }
    });
    let mut questions = vec![("Smallest".to_owned(), Vec::from_iter(smallest))];
    let mut frontiers = Vec::new();
    for direction in directions {
        let (mut fastest, mut trade_offs) = (Vec::new(), Vec::new());
        for (codec, totals) in measured() {
            let Some(speed) = totals.speed(*direction) else { continue };
            let (name, gain) = (with_caveats(shown_label(codec), speed), speed.bytes_per_second);
            let noise = speed.uncertainty.map(|part| format!(" {}", plus_or_minus(part)));
            let (megabytes, noise) = (three_digits(gain / 1e6), noise.unwrap_or_default());
            let figures = format!("{megabytes} MB/s{noise}, {}", size(totals));
            let one = Contender { codec: codec.clone(), name, figures, gain, cost: 0.0 };
            trade_offs.push(Contender { figures: "".into(), cost: bpc_of(totals), ..one.clone() });
            fastest.push(one);
        }
        trade_offs.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        questions.push((format!("Fastest to {direction}"), fastest));
        frontiers.push((format!("Frontier, {direction}ing"), trade_offs));
    }
    questions.extend(frontiers);
    questions.retain(|(_, contenders)| !contenders.is_empty());

    questions
}
