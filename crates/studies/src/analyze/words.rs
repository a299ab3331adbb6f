//! Mahoney's table of frequency and rank, Zipf's law, and the growth of the vocabulary.

use ltcb_analysis::text::{Lexicon, Rank};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Format, Table};

use crate::tables::is_for_scripts;

const LISTED_TIES: usize = 6;
const LISTED_BYTES: usize = 40;

/// Frequencies by rank in the file called `name`: all of them for scripts, and some for people.
pub fn ranks(lexicon: &Lexicon, name: &str, format: Format) -> Table {
    let is_whole = is_for_scripts(format);
    let numbers = ["frequency", "rank", "ties"].map(|key| Column::number(key, key));
    let mut table =
        Table::new(numbers.into_iter().chain([Column::text("tokens", "tokens")]).collect());
    // The paper's choice: the first hundred, round ranks, and the rarest.
    let is_shown = |row: &&Rank| {
        let places = row.rank + 1 - row.tokens.len() as u64..=row.rank;
        let mut round = (2..12).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        is_whole
            || *places.start() <= 100
            || row.frequency <= 10
            || round.any(|r| places.contains(&r))
    };
    for Rank { frequency, rank, tokens, .. } in lexicon.ranks.iter().filter(is_shown) {
        let listed: Vec<_> = tokens.iter().take(LISTED_TIES).map(|token| escaped(token)).collect();
        let more = if tokens.len() > LISTED_TIES { " ..." } else { "" };
        let counts = [*frequency, *rank, tokens.len() as u64].map(Cell::integer);
        table.push(counts.into_iter().chain([Cell::text(listed.join(" ") + more)]).collect());
    }
    table.note("Tokens that tie share the last of their ranks. CSV and JSON have every frequency.");
    table.with_title(title(name))
}

fn escaped(token: &[u8]) -> String {
    match token {
        b" " => "\\x20".into(),
        [b'\'' | b'"'] => String::from_utf8_lossy(token).into(),
        _ if token.len() > LISTED_BYTES => format!("{}...", token[..LISTED_BYTES].escape_ascii()),
        _ => token.escape_ascii().to_string(),
    }
}

/// Counts of bytes, tokens and words, and what kind of text it is.
pub fn facts(lexicon: &Lexicon) -> Table {
    let Lexicon { facts, growth, .. } = lexicon;
    let run = |run: &[u8]| match run {
        [first, .., last] => format!("{first:02X}-{last:02X}"),
        _ => format!("{:02X}", run[0]),
    };
    let absent: Vec<_> = facts.absent_bytes.chunk_by(|a, b| b - a == 1).map(run).collect();
    let utf8 = facts.invalid_utf8_at.map_or("valid".into(), |at| format!("invalid at byte {at}"));
    let mut rows = vec![
        ("bytes", Cell::integer(facts.bytes)),
        ("tokens", Cell::integer(lexicon.tokens())),
        ("distinct tokens", Cell::integer(lexicon.vocabulary())),
        ("words", Cell::integer(growth.words)),
        ("distinct words", Cell::integer(growth.vocabulary)),
        ("Zipf exponent", lexicon.zipf().map(|zipf| Cell::decimal(zipf.exponent, 3)).into()),
        ("UTF-8", Cell::text(utf8)),
        (
            "absent bytes",
            Cell::text(if absent.is_empty() { "none".into() } else { absent.join(" ") }),
        ),
    ];
    if facts.titles + facts.redirects > 0 {
        rows.extend([
            ("titles", Cell::integer(facts.titles)),
            ("redirects", Cell::integer(facts.redirects)),
        ]);
    }
    let mut table = Table::new(vec![Column::text("fact", "fact"), Column::text("value", "value")]);
    rows.into_iter().for_each(|(fact, value)| table.push(vec![Cell::text(fact), value]));
    table
}

/// The vocabulary after each block of words.
pub fn growth(lexicon: &Lexicon) -> Table {
    let keys = ["words", "vocabulary", "new_words"];
    let mut table = Table::new(keys.map(|key| Column::number(key, key.replace('_', " "))).into());
    for (words, vocabulary, new) in lexicon.growth.blocks() {
        table.push([words, vocabulary, new].map(Cell::integer).into());
    }
    table
}

/// Zipf's law and the growth of the vocabulary, in the file called `name`.
pub fn figure(lexicon: &Lexicon, name: &str) -> Figure {
    let points = lexicon.ranks.iter().map(|row| (row.rank as f64, row.frequency as f64));
    let mut zipf =
        Panel::new("Zipf's law", Axis::log("Rank", ""), Axis::log("Frequency", "tokens"))
            .with(Series::points("tokens", points));
    if let Some(fit) = lexicon.zipf() {
        let ends = [1.0, lexicon.vocabulary() as f64]
            .map(|rank| (rank, fit.scale / rank.powf(fit.exponent)));
        zipf = zipf.with(Series::line(format!("fit, exponent {:.2}", fit.exponent), ends));
    }
    let along = |title: &str, name: &str, pick: fn((u64, u64, u64)) -> u64| {
        let points = lexicon.growth.blocks().map(|block| (block.0 as f64, pick(block) as f64));
        let y = Axis::linear(name, "words").including(0.0);
        Panel::new(title, Axis::linear("Position", "words"), y)
            .with(Series::line(name.to_lowercase(), points))
    };
    let per_block = format!("New words per block of {}", lexicon.growth.block_words);
    let growth = along("Vocabulary growth", "Vocabulary", |block| block.1);
    Figure::new(title(name), vec![zipf, growth, along(&per_block, "New", |block| block.2)])
}

fn title(name: &str) -> String {
    format!("Words of {name}")
}
