//! Mahoney's table of frequency and rank, Zipf's law, and the growth of the vocabulary.

use ltcb_analysis::text::{Lexicon, Rank, Zipf};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Format, Table};

use crate::tables::{Columns, is_for_scripts, text_table};

const LISTED_TIES: usize = 6;
const LISTED_BYTES: usize = 40;

/// Frequencies by rank in the file called `name`: all of them for scripts, and some for people.
pub fn ranks(lexicon: &Lexicon, name: &str, format: Format) -> Table {
    // The paper's choice: the first hundred, round ranks, and the rarest.
    let is_shown = |row: &&Rank| {
        let places = row.rank + 1 - row.tokens.len() as u64..=row.rank;
        let mut round = (2..12).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        *places.start() <= 100 || row.frequency <= 10 || round.any(|r| places.contains(&r))
    };
    let mut table =
        Columns::of(lexicon.ranks.iter().filter(|row| is_for_scripts(format) || is_shown(row)));
    table.number("frequency", "frequency", |row| row.frequency);
    table.number("rank", "rank", |row| row.rank);
    table.number("ties", "ties", |row| row.tokens.len());
    table.text("tokens", "tokens", |Rank { tokens, .. }| {
        let listed = Vec::from_iter(tokens.iter().take(LISTED_TIES).map(|token| escaped(token)));
        listed.join(" ") + if tokens.len() > LISTED_TIES { " ..." } else { "" }
    });
    let note = "Tokens that tie share the last of their ranks. CSV and JSON have every frequency.";
    table.finish().with_title(title(name)).with_notes([note])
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
    let absent = if absent.is_empty() { "none".into() } else { absent.join(" ") };
    let mut table = text_table(&["fact", "value"]);
    let mut add = |fact: &str, value: Cell| table.push([fact.into(), value]);
    add("bytes", facts.bytes.into());
    add("tokens", lexicon.tokens().into());
    add("distinct tokens", lexicon.vocabulary().into());
    add("words", growth.words.into());
    add("distinct words", growth.vocabulary.into());
    add("Zipf exponent", lexicon.zipf().map(|zipf| Cell::decimal(zipf.exponent, 3)).into());
    add("UTF-8", utf8.into());
    add("absent bytes", absent.into());
    if facts.titles + facts.redirects > 0 {
        add("titles", facts.titles.into());
        add("redirects", facts.redirects.into());
    }
    table
}

/// The vocabulary after each block of words.
pub fn growth(lexicon: &Lexicon) -> Table {
    let keys = ["words", "vocabulary", "new_words"];
    let mut table = Table::new(keys.map(|key| Column::number(key, key.replace('_', " "))).into());
    lexicon.growth.blocks().for_each(|block| table.push(<[u64; 3]>::from(block)));
    table
}

/// Zipf's law and the growth of the vocabulary, in the file called `name`.
pub fn figure(lexicon: &Lexicon, name: &str) -> Figure {
    let points = lexicon.ranks.iter().map(|row| (row.rank as f64, row.frequency as f64));
    let fit = lexicon.zipf().map(|Zipf { exponent, scale }| {
        let ends =
            [1.0, lexicon.vocabulary() as f64].map(|rank| (rank, scale / rank.powf(exponent)));
        Series::line(format!("fit, exponent {exponent:.2}"), ends)
    });
    let zipf = Panel::new("Zipf's law", Axis::log("Rank", ""), Axis::log("Frequency", "tokens"));
    let zipf = zipf.with([Series::points("tokens", points)]).with(fit);
    let along = |title: &str, name: &str, pick: fn((u64, u64, u64)) -> u64| {
        let points = lexicon.growth.blocks().map(|block| (block.0 as f64, pick(block) as f64));
        let y = Axis::from_zero(name, "words");
        Panel::new(title, Axis::linear("Position", "words"), y)
            .with([Series::line(name.to_lowercase(), points)])
    };
    let per_block = format!("New words per block of {}", lexicon.growth.block_words);
    let growth = along("Vocabulary growth", "Vocabulary", |block| block.1);
    Figure::new(title(name), vec![zipf, growth, along(&per_block, "New", |block| block.2)])
}

fn title(name: &str) -> String {
    format!("Words of {name}")
}
