//! "Which one should I use?": the time to compress, send and decompress.

use ltcb_analysis::Summary;
use ltcb_report::{Cell, LinkChoice, Table};
use ltcb_results::Results;

use crate::report::trade_off::{self, Transfer};
use crate::tables::doubts::{self, Doubts};
use crate::tables::{Columns, cells, labels};

const PREFIXES: [(&str, f64); 5] = [("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3), ("", 1.0)];

fn format_speed(speed: f64) -> String {
    let (prefix, scale) =
        PREFIXES.into_iter().find(|(_, scale)| speed >= *scale).unwrap_or(("", 1.0));
    let digits = cells::three_digits(speed / scale);
    // Parsing drops the zeros at the end.
    let digits = digits.parse().unwrap_or(speed / scale);
    format!("{digits} {prefix}bit/s")
}

/// Gives the name to show for a codec's label.
pub type Namer<'a> = &'a dyn Fn(&str) -> String;

/// One way to get a corpus across.
struct Choice {
    name: String,
    transfer: Transfer,
    /// Of the time at the two ends, in seconds.
    uncertainty: Option<f64>,
    doubts: Doubts,
}

/// The codecs with times for a whole corpus, then sending it as it is. None if no codec has.
fn choices(codecs: &[Summary], name: Namer) -> Option<Vec<Choice>> {
    let mut original = None;
    let timed = codecs.iter().filter_map(|summary| {
        let totals = summary.totals.as_ref()?;
        let speeds = [totals.figures[0].time?, totals.figures[1].time?];
        let coding_seconds = speeds.iter().map(|speed| speed.seconds).sum();
        original = Some(totals.original_bytes);
        Some(Choice {
            name: name(&summary.codec),
            transfer: Transfer { coding_seconds, bytes: totals.compressed_bytes },
            uncertainty: speeds.iter().map(|speed| Some(speed.uncertainty? * speed.seconds)).sum(),
            doubts: doubts::of_summary(summary),
        })
    });
    let mut choices = Vec::from_iter(timed);
    let transfer = Transfer { coding_seconds: 0.0, bytes: original? };
    let name = "no compression".into();
    choices.push(Choice { name, transfer, uncertainty: Some(0.0), doubts: [None; 2] });
    Some(choices)
}

/// What the page needs to work out the [`winners`] again. None where they are none.
pub fn for_page(codecs: &[Summary], name: Namer) -> Option<Vec<LinkChoice>> {
    let choice = |Choice { name, transfer, uncertainty, doubts }| LinkChoice {
        name,
        seconds: transfer.coding_seconds,
        uncertainty,
        bytes: transfer.bytes,
        doubt: doubts::mark(doubts),
    };
    Some(choices(codecs, name)?.into_iter().map(choice).collect())
}

/// With a column of marks last, and the notes that explain them, if any of `lines` is doubtful.
fn with_doubts<T>(mut table: Columns<T>, lines: &[T], doubts: fn(&T) -> Doubts) -> Table {
    doubts::add_column(&mut table, lines, doubts);
    table.finish().with_notes(doubts::notes(lines.iter().map(doubts)))
}

pub fn times(results: &Results, codecs: &[Summary], name: Namer, links: &[f64]) -> Option<Table> {
    let choices = choices(codecs, name)?;
    let mut table = Columns::of(&choices);
    table.text("codec", "codec", |choice| &choice.name);
    for link in links {
        table.number(&format!("seconds_at_{link}"), &format_speed(*link), |choice| {
            let seconds = choice.transfer.seconds(*link);
            let is_best = choices.iter().all(|other| seconds <= other.transfer.seconds(*link));
            cells::bold_if(is_best, cells::seconds(seconds))
        });
    }
    table.number("uncertainty_seconds", "each ±", |choice| {
        choice.uncertainty.filter(|seconds| *seconds > 0.0).map(cells::seconds)
    });
    let data = labels::data_name(results, &codecs[0].corpus);
    let note =
        "The three steps come one after another, with both ends as fast as the machine measured.";
    let table = with_doubts(table, &choices, |choice| choice.doubts).with_notes([note]);
    Some(table.with_title(format!("Time to compress, send and decompress {data}")))
}

pub fn winners(results: &Results, codecs: &[Summary], name: Namer) -> Option<Table> {
    let choices = choices(codecs, name)?;
    let winners = trade_off::winners(&Vec::from_iter(choices.iter().map(|choice| choice.transfer)));
    let winner = |place: usize| winners.get(place).map(|(index, from)| (&choices[*index], *from));
    let lines = Vec::from_iter((0..).map_while(|place| Some((winner(place)?, winner(place + 1)))));
    let cell = |speed: f64| Cell::shown(speed, format_speed(speed));
    let mut table = Columns::of(&lines);
    table.text("winner", "quickest", |((winner, _), _)| &winner.name);
    table.number("from_bits_per_second", "from", |((_, from), _)| cell(*from));
    table.number("to_bits_per_second", "to", |(_, next)| {
        next.map_or(Cell::missing("any"), |(_, from)| cell(from))
    });
    table.number("to_uncertainty", "±", |((winner, _), next)| {
        uncertainty_of_crossing(winner, next.as_ref()?.0).map(cells::uncertainty)
    });
    let title =
        format!("The quickest on {}, by link speed", labels::data_name(results, &codecs[0].corpus));
    Some(with_doubts(table, &lines, |((winner, _), _)| winner.doubts).with_title(title))
}

/// As a fraction of the link speed at which `quicker` takes over, which is inverse to the
/// difference of their times.
fn uncertainty_of_crossing(slower: &Choice, quicker: &Choice) -> Option<f64> {
    let difference = slower.transfer.coding_seconds - quicker.transfer.coding_seconds;
    Some((slower.uncertainty? + quicker.uncertainty?) / difference)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speed_is_shown_in_bits() {
        assert_eq!([0.0, 1e8, 2.5e9].map(format_speed), ["0 bit/s", "100 Mbit/s", "2.5 Gbit/s"]);
    }
}
