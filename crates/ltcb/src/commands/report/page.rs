//! The sections of the HTML report.

use anyhow::Result;
use ltcb_report::{Format, Page};

use super::{Kind, Report, history, pareto};

const SECTIONS: [(&str, &[Kind]); 8] = [
    ("Failures", &[Kind::Failures]),
    ("Summary", &[Kind::Summary]),
    ("File by file", &[Kind::Bpc]),
    ("Which one should I use?", &[Kind::Winners, Kind::Link]),
    ("Leaderboard", &[Kind::Leaderboard]),
    ("History", &[Kind::History]),
    ("Every row", &[Kind::Rows]),
    ("Provenance", &[Kind::Runs, Kind::Codecs, Kind::Files]),
];

pub fn of(report: &Report) -> Result<Page> {
    let codecs = report.view.iter().flat_map(|view| &view.merged.results.codecs);
    let mut page = Page::new("Compression report", codecs.map(|info| info.codec.clone()).collect());
    report.warnings().iter().for_each(|warning| page.warning(warning));
    let is_wanted = |kind: &&Kind| match &report.args.tables[..] {
        [] => **kind != Kind::Rows,
        chosen => chosen.contains(kind),
    };
    for (heading, kinds) in SECTIONS {
        // Of the formats for people, markdown's tables are the ones that a page wants.
        let tables =
            kinds.iter().filter(is_wanted).map(|kind| report.tables(*kind, Format::Markdown));
        let tables = tables.collect::<Result<Vec<_>>>()?.concat();
        if tables.is_empty() {
            continue;
        }
        page.heading(heading);
        if let ([Kind::History], Some(history)) = (kinds, &report.history) {
            page.plot(&history::figure(history))?;
        }
        tables.into_iter().for_each(|table| page.table(table));
        if let ([Kind::Summary], Some(view)) = (kinds, &report.view) {
            let mut figures =
                view.corpora().filter_map(|one| pareto::figure_of(view, [one].into_iter()));
            figures.try_for_each(|figure| page.plot(&figure))?;
        }
    }
    Ok(page)
}
