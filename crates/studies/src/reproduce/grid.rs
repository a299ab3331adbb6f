//! A paper's table as it was printed, with our figure beside each of its own.

use ltcb_report::{Cell, Table};

use super::coders::Role;
use super::figure::{PaperFigure, Standing};
use crate::names::distinct;
use crate::published::{Paper, PaperTable};
use crate::tables::{counted, text_table};

pub const LEGEND: &str = "A cell has the published figure and then ours. The mark = says that they \
                          agree, to the printed digits or within 0.5%. A letter says that they \
                          differ, and leads to the reason. A figure that stands alone is published.";
const OTHER_DATA_MARK: &str = "?";

/// The reasons of one paper, in the order of their letters. Each is written out once.
#[derive(Default)]
pub struct Letters(Vec<String>);

impl Letters {
    /// The letter of `reason`, and whether it is new.
    fn of(&mut self, reason: &str) -> (String, bool) {
        let index = self.0.iter().take_while(|known| *known != reason).count();
        let is_new = index == self.0.len();
        self.0.extend(is_new.then(|| reason.into()));
        (char::from(b'a' + (index % 26) as u8).to_string().repeat(1 + index / 26), is_new)
    }
}

pub fn table(
    paper: &Paper,
    published: &PaperTable,
    figures: &[PaperFigure],
    letters: &mut Letters,
) -> Table {
    let shown = || figures.iter().filter(|o| !o.published.is_empty() || o.measured.is_some());
    let rows = distinct(shown().map(|figure| &*figure.row));
    let columns = published.columns.iter().map(String::as_str);
    let columns = distinct(columns.chain(shown().map(|figure| &*figure.column)));
    let mut table = text_table(&[&[""], &columns[..]].concat())
        .with_title(format!("{}. {} ({})", paper.heading, published.title, published.name));

    // Letters go down each column in turn, since a reason is usually about one program.
    let differing = columns.iter().flat_map(|column| {
        figures.iter().filter(move |o| o.column == *column && o.standing == Standing::Differs)
    });
    let mut notes = Vec::new();
    for reason in distinct(differing.clone().filter_map(|figure| figure.reason.as_deref())) {
        let cells = differing.clone().filter(|figure| figure.reason.as_deref() == Some(reason));
        let (letter, is_new) = letters.of(reason);
        let reason = if is_new { reason } else { "As above." };
        let note = format!("{letter}: {}. {reason}", extent(&Vec::from_iter(cells)));
        notes.push(((letter.len(), letter), note));
    }
    notes.sort();

    for row in rows {
        let cells = columns.iter().map(|column| {
            let figure = shown().find(|figure| figure.row == row && figure.column == *column);
            figure.map(|figure| cell(figure, letters)).into()
        });
        let cells = [Cell::text(row)].into_iter().chain(cells).collect();
        if row.ends_with("Average") { table.push_footer(cells) } else { table.push(cells) }
    }
    let lacks = lacks(figures).map(|lacks| format!("Not measured: {lacks}."));
    let notes = provenance(figures).into_iter().chain(notes.into_iter().map(|(_, note)| note));
    table.with_notes(notes.chain(lacks)).with_notes(&published.note)
}

fn cell(figure: &PaperFigure, letters: &mut Letters) -> Cell {
    let label = |cell: Option<Cell>| Cell::from(cell).label().into_owned();
    let published = label(figure.published_cell());
    let measured = label(figure.measured.map(|value| figure.cell(value)));
    let mark = match figure.standing {
        Standing::NotMeasured => return Cell::text(published),
        Standing::Added => return Cell::text(format!("{published} / {measured}")),
        Standing::Agrees => "=".into(),
        Standing::OtherData => OTHER_DATA_MARK.into(),
        Standing::Differs => letters.of(figure.reason.as_deref().unwrap_or_default()).0,
    };
    Cell::text(format!("{published} / {measured} {mark}"))
}

/// Whose cells these are and how far ours lie from them, as in `GLZA, 3 figures, -9.1% to -4.0%`.
fn extent(cells: &[&PaperFigure]) -> String {
    let names = cells.iter().map(|o| o.coder.as_ref().map_or(&*o.column, |coder| &coder.program));
    let gap = |figure: &&PaperFigure| {
        let published = figure.published.parse::<f64>().ok().filter(|figure| *figure != 0.0)?;
        Some(100.0 * (figure.measured? - published) / published.abs())
    };
    let gaps = || cells.iter().filter_map(gap);
    let ends = [gaps().reduce(f64::min), gaps().reduce(f64::max)];
    let ends = Vec::from_iter(ends.into_iter().flatten().map(|gap| format!("{gap:+.1}%")));
    let range = distinct(ends.iter().map(String::as_str)).join(" to ");
    format!("{}, {}, {range}", distinct(names).join(", "), counted(cells.len(), "figure"))
}

/// What measured for each program, and on what if not on the paper's data.
fn provenance(figures: &[PaperFigure]) -> Vec<String> {
    let roles = [
        (Role::Same, "Measured with"),
        (Role::StandIn, "Stand-ins, which are not the paper's programs"),
        (Role::Added, "Added, and not in the paper"),
    ];
    let coders = |role| {
        let coders = figures.iter().flat_map(|o| &o.coder).filter(|coder| coder.role == role);
        Vec::from_iter(coders.map(|coder| match role {
            Role::Same | Role::Added if coder.spec == coder.program => coder.spec.clone(),
            _ => format!("{} for {}", coder.spec, coder.program),
        }))
    };
    let data = figures.iter().flat_map(|figure| &figure.stand_in_data);
    let data = Vec::from_iter(data.flat_map(|files| files.split("; ")).map(String::from));
    let other_data = format!("{OTHER_DATA_MARK}: Measured on other data, and not judged");
    let lists = roles.map(|(role, heading)| (heading, coders(role)));
    let note = |(heading, items): (&str, Vec<String>)| {
        let items = distinct(items.iter().map(String::as_str));
        (!items.is_empty()).then(|| format!("{heading}: {}.", items.join("; ")))
    };
    lists.into_iter().chain([(&*other_data, data)]).filter_map(note).collect()
}

/// Why figures were not measured. Reasons of the form `subject: cause` are joined by their cause.
pub fn lacks(figures: &[PaperFigure]) -> Option<String> {
    /// More subjects than this are only counted.
    const MAX_NAMED: usize = 5;
    let lacking = figures.iter().filter(|figure| figure.standing == Standing::NotMeasured);
    let reasons = distinct(lacking.filter_map(|figure| figure.reason.as_deref()));
    let parts = || reasons.iter().map(|reason| reason.split_once(": ").unwrap_or(("", reason)));
    let joined = distinct(parts().map(|(_, cause)| cause)).into_iter().map(|cause| {
        let subjects = parts().filter(|part| part.1 == cause).map(|(subject, _)| subject);
        match &Vec::from_iter(subjects)[..] {
            [""] => cause.to_owned(),
            [first, rest @ ..] if rest.len() >= MAX_NAMED => {
                format!("{first} and {} more ({cause})", rest.len())
            }
            subjects => format!("{} ({cause})", subjects.join(", ")),
        }
    });
    (!reasons.is_empty()).then(|| Vec::from_iter(joined).join("; "))
}
