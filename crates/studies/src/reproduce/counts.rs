//! The figures of Mahoney's page that need no codec.

use std::collections::HashMap;
use std::fs::File;
use std::io;

use ltcb_analysis::text::WordCounter;
use ltcb_corpus::{Cleaner, Input};
use ltcb_runner::Harness;
use ltcb_words::Census;

use super::paper_files::in_pieces;
use crate::error::{Error, Result};

/// One pass over a file, which gives many figures.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Count {
    Length,
    Words,
    Models,
    Cleaning,
}

impl Count {
    /// The figures, under the keys that methods ask for.
    pub fn of(self, harness: Harness, file: &Input) -> Result<HashMap<String, u64>> {
        let mut figures = HashMap::new();
        match self {
            Self::Length => figures.extend([("bytes".into(), file.bytes)]),
            Self::Words => {
                let mut counter = WordCounter::default();
                in_pieces(harness, file, |piece| counter.feed(piece))?;
                let mut first = 1;
                for tied in counter.finish().ranks {
                    let places = first..=tied.rank;
                    figures.extend(places.map(|place| (format!("rank {place}"), tied.frequency)));
                    first = tied.rank + 1;
                }
            }
            Self::Models => {
                let mut census = Census::default();
                in_pieces(harness, file, |piece| census.feed(piece))?;
                let tally = census.finish();
                for ideal in &tally.models {
                    let mut add =
                        |name, n| figures.insert(format!("{} {name}", ideal.model.name()), n);
                    add("text", ideal.text_bytes);
                    add("dict", ideal.dict_bytes);
                    add("total", ideal.total_bytes());
                    add("vocabulary", ideal.vocabulary);
                }
                for (rule, applied) in &tally.stemming {
                    let (suffix, ending) = (rule.suffix, rule.replacement);
                    let to = if ending.is_empty() { "" } else { " to " };
                    figures.insert(format!("suffix {suffix}{to}{ending}"), *applied);
                }
            }
            Self::Cleaning => {
                let unreadable = || Error::io(format!("read {}", file.path.display()));
                let mut cleaner = Cleaner::new(File::open(&file.path).map_err(unreadable())?);
                io::copy(&mut cleaner, &mut io::sink()).map_err(unreadable())?;
                let sizes = cleaner.steps().into_iter().enumerate();
                figures.extend(sizes.map(|(step, (_, bytes))| (step.to_string(), bytes)));
            }
        }
        Ok(figures)
    }
}
