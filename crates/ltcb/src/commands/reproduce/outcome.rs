//! A published figure beside ours, and the verdict.

use ltcb_report::{Cell, Table};

use super::lab::Measured;
use super::recipe::Recipe;
use crate::tables::cells::{Field, table_of};

/// Two builds of one program differ by about this share, as zlib does from gzip.
const SAME_PROGRAM_SHARE: f64 = 0.005;

#[derive(Default)]
pub struct Outcome {
    pub table: String,
    pub row: String,
    pub column: String,
    /// As it was printed.
    pub published: String,
    pub measured: Option<f64>,
    pub verdict: &'static str,
    pub codec: Option<String>,
    pub stand_in: Option<String>,
    pub reason: Option<String>,
}

impl Outcome {
    pub fn judged(mut self, found: Result<(&Recipe, Measured), String>) -> Self {
        let (recipe, Measured { value, stand_in_data }) = match found {
            Ok(found) => found,
            Err(reason) => return Self { verdict: "unavailable", reason: Some(reason), ..self },
        };
        let (mut slack, mut less_is_better, mut stand_in_codec) = (0.0, false, None);
        if let Recipe::Compressed { coder, is_size, .. } = recipe {
            (slack, less_is_better) = (SAME_PROGRAM_SHARE, *is_size);
            self.codec = Some(coder.spec.clone());
            let last_stage = coder.spec.rsplit('+').next().unwrap_or_default();
            let name = last_stage.split(':').next().unwrap_or_default();
            stand_in_codec =
                coder.stands_in_for.as_ref().map(|program| format!("ltcb's {name} for {program}"));
        }
        let published = self.published.parse().unwrap_or(f64::NAN);
        let rounding = 0.5 / 10_f64.powi(self.places() as i32);
        let agrees = (value - published).abs() <= rounding.max(slack * published.abs());
        let (verdict, reason) = match (agrees, &stand_in_codec) {
            _ if stand_in_data.is_some() => ("unavailable", Some("measured on other data")),
            (true, None) => ("matches", None),
            (true, Some(_)) => ("differs", Some("the figure agrees, but not the program")),
            _ if less_is_better && value < published => ("better", None),
            _ => ("differs", None),
        };
        let stand_ins = Vec::from_iter(stand_in_codec.into_iter().chain(stand_in_data));
        self.stand_in = (!stand_ins.is_empty()).then(|| stand_ins.join("; "));
        Self { measured: Some(value), verdict, reason: reason.map(Into::into), ..self }
    }

    fn places(&self) -> usize {
        self.published.split_once('.').map_or(0, |(_, decimals)| decimals.len())
    }

    /// To the published figure's precision, for people.
    fn cell(&self, value: f64) -> Cell {
        match self.places() {
            0 => Cell::integer(value as u64),
            places => Cell::decimal(value, places),
        }
    }

    fn published_cell(&self) -> Cell {
        self.published
            .parse()
            .map_or_else(|_| Cell::text(&self.published), |value| self.cell(value))
    }
}

/// The fixed CSV columns in their fixed order, then the rest. People need no `table` or `codec`.
pub fn table<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>, for_scripts: bool) -> Table {
    let text = |key: &str, value: fn(&Outcome) -> Option<String>| {
        Field::text(key, &key.replace('_', "-"), value)
    };
    let mut fields = vec![
        text("row", |outcome| Some(outcome.row.clone())),
        text("column", |outcome| Some(outcome.column.clone())),
        Field::number("published", "published", |outcome: &Outcome| Some(outcome.published_cell())),
        Field::number("measured", "measured", |outcome: &Outcome| {
            Some(outcome.cell(outcome.measured?))
        }),
        text("verdict", |outcome| Some(outcome.verdict.into())),
        text("stand_in", |outcome| outcome.stand_in.clone()),
        text("reason", |outcome| outcome.reason.clone()),
    ];
    if for_scripts {
        fields.insert(0, text("table", |outcome| Some(outcome.table.clone())));
        fields.push(text("codec", |outcome| outcome.codec.clone()));
    }
    table_of(&fields, outcomes)
}
