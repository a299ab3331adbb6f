//! Whether a difference is real, and whether a ranking carries over (Arnold and Bell, section 4.1).

mod corpora;
mod files;
mod pairing;
mod runs;
mod sides;
mod verdicts;

use ltcb_analysis::pairs::Bootstrap;
use ltcb_report::{Format, Table};
use ltcb_runner::Harness;

use self::pairing::Pairing;
use self::runs::{Corpus, Runs};
use crate::error::{Error, Result};
use crate::names::NamedResults;

/// What to compare, as the user typed it.
pub struct Request<'a> {
    /// Two, which are A and B, or one whose two runs are compared.
    pub codecs: &'a [String],
    /// The codec to set every other beside.
    pub against: Option<&'a str>,
    /// Two to rank the codecs on, or those whose files are used.
    pub corpora: &'a [String],
    /// Whether to name the files that B helped or hurt, in place of the verdicts. If either is asked
    /// for, codecs or runs are compared, and never corpora.
    pub by_file: Option<bool>,
    /// How the intervals are made.
    pub bootstrap: Bootstrap,
}

/// Compares codecs, runs or corpora, within one run or between two.
pub fn compare(
    harness: Harness,
    runs: Vec<NamedResults>,
    request: &Request,
    format: Format,
) -> Result<Vec<Table>> {
    let mut runs = Runs::new(harness, runs)?;
    let pairing = Pairing { codecs: request.codecs, against: request.against, harness };
    // Corpora are compared if two are named, or if there are only two and nothing else can be meant.
    let is_meant =
        if runs.is_one() { pairing.names_no_pair(&runs) } else { runs.are_of_different_corpora() };
    let two_corpora = match request.corpora {
        _ if request.against.is_some() || request.by_file.is_some() => None,
        [] => <[Corpus; 2]>::try_from(runs.corpora()).ok().filter(|_| is_meant),
        [_] => None,
        [first, second] => Some([runs.corpus(first, 0)?, runs.corpus(second, 1)?]),
        _ => return Err(Error::Request("give --corpus once or twice".into())),
    };
    let tables = match two_corpora {
        Some(two) => vec![corpora::table(harness, two, &pairing.codecs_to_rank(&runs)?)?],
        None => {
            if runs.are_of_different_corpora() && pairing.is_within_each(&runs) {
                runs = runs.pooled(harness)?;
            }
            runs.keep_corpora(request.corpora)?;
            let (parts, mut sides, bootstrap) =
                (runs.at_each_size(), Vec::new(), request.bootstrap);
            for part in &parts {
                sides.extend(pairing.sides(part)?);
            }
            if request.by_file == Some(true) {
                files::tables(harness, &sides, bootstrap, format)
            } else {
                Vec::from_iter(verdicts::table(harness, &sides, bootstrap))
            }
        }
    };
    if tables.is_empty() {
        let why = "no file is ok on both sides, so there is nothing to compare. To rank codecs on \
                   different files, give --corpus twice";
        return Err(Error::Failed(why.into()));
    }
    Ok(tables.into_iter().map(|table| table.with_notes(&runs.caveats)).collect())
}
