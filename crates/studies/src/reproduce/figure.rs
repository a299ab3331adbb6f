//! A published figure beside ours, and the verdict.

use std::fmt;

use ltcb_report::Cell;

use super::coders::{Coder, Role};
use super::measurer::Measured;
use super::method::Method;
use crate::published::Reason;

/// Two builds of one program differ by about this share, as zlib does from gzip.
const SAME_PROGRAM_SHARE: f64 = 0.005;

/// How our figure stands to the published one. It displays in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FigureVerdict {
    /// The same method on the same data gives the same figure.
    Matches,
    /// Ours is a smaller size.
    Better,
    /// The figure is another, or the program is.
    Differs,
    /// It was not measured, or not on the paper's data.
    #[default]
    Unavailable,
}

impl fmt::Display for FigureVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// How the two figures compare, whatever program made ours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Standing {
    /// They are equal to the printed digits or, for a codec's output, within 0.5%.
    Agrees,
    Differs,
    /// Ours is of another file than the paper's.
    OtherData,
    /// There is only ours.
    Added,
    /// There is none of ours.
    #[default]
    NotMeasured,
}

/// One cell of a paper's table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PaperFigure {
    pub table: String,
    pub row: String,
    pub column: String,
    /// The figure, as it was printed. Empty for a program that the user added.
    pub published: String,
    pub places: usize,
    pub measured: Option<f64>,
    pub standing: Standing,
    /// The same for scripts, where a stand-in never matches.
    pub verdict: FigureVerdict,
    /// The spec that measured it.
    pub codec: Option<String>,
    /// The program, and what measured for it.
    pub coder: Option<Coder>,
    /// What stood in for the paper's program or data.
    pub stand_in: Option<String>,
    /// What stood in for the data.
    pub stand_in_data: Option<String>,
    /// Why the verdict is what it is, where the figures do not show that.
    pub reason: Option<String>,
}

impl PaperFigure {
    /// A cell that has not been measured. Its figure will have as many decimals as `like`.
    pub(super) fn new(table: &str, [row, column, published, like]: [&str; 4]) -> Self {
        let places = like.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let [table, row, column, published] = [table, row, column, published].map(String::from);
        Self { table, row, column, published, places, ..Self::default() }
    }

    pub(super) fn unavailable(self, reason: String) -> Self {
        Self { reason: Some(reason), ..self }
    }

    pub(super) fn judged(
        mut self,
        method: &Method,
        Measured { value, stand_in_data }: Measured,
        reasons: &[Reason],
    ) -> Self {
        let (mut tolerance, mut less_is_better) = (0.0, false);
        if let Method::Compressed { coder, spec, is_size, .. } = method {
            (tolerance, less_is_better) = (SAME_PROGRAM_SHARE, *is_size);
            (self.codec, self.coder) = (Some(spec.clone()), Some(coder.clone()));
        }
        let stand_in_codec = self.coder.as_ref().and_then(describe_stand_in);
        let published = self.published.parse().unwrap_or(f64::NAN);
        let rounding = 0.5 / 10_f64.powi(self.places as i32);
        let agrees = (value - published).abs() <= rounding.max(tolerance * published.abs());
        let (standing, verdict, reason) = match (agrees, &stand_in_codec) {
            _ if stand_in_data.is_some() => {
                (Standing::OtherData, FigureVerdict::Unavailable, Some("measured on other data"))
            }
            _ if self.published.is_empty() => {
                (Standing::Added, FigureVerdict::Unavailable, Some("the paper has no such program"))
            }
            (true, None) => (Standing::Agrees, FigureVerdict::Matches, None),
            (true, Some(_)) => (
                Standing::Agrees,
                FigureVerdict::Differs,
                Some("the figure agrees, but not the program"),
            ),
            (false, _) => {
                let is_better = less_is_better && value < published;
                let verdict =
                    if is_better { FigureVerdict::Better } else { FigureVerdict::Differs };
                (Standing::Differs, verdict, Some(self.cause(reasons)))
            }
        };
        let stand_ins = Vec::from_iter(stand_in_codec.into_iter().chain(stand_in_data.clone()));
        self.stand_in = (!stand_ins.is_empty()).then(|| stand_ins.join("; "));
        let reason = reason.map(Into::into);
        Self { measured: Some(value), standing, verdict, reason, stand_in_data, ..self }
    }

    /// Why it differs, as far as that is known.
    fn cause<'r>(&self, reasons: &'r [Reason]) -> &'r str {
        let program = self.coder.as_ref().map_or(&self.column, |coder| &coder.program);
        let is_chosen = self.coder.as_ref().is_some_and(|coder| coder.is_chosen);
        let fits = |Reason { tables, programs, rows, slip, .. }: &&Reason| {
            (*slip || !is_chosen)
                && self.table.starts_with(tables)
                && programs.contains(program)
                && (rows.is_empty() || rows.iter().any(|row| row.eq_ignore_ascii_case(&self.row)))
        };
        match reasons.iter().find(fits) {
            Some(reason) => &reason.cause,
            None if is_chosen => "You chose what measured this, so no cause has been looked for.",
            None => "No cause has been looked for: that takes enwik8 or enwik9.",
        }
    }

    pub fn published_cell(&self) -> Option<Cell> {
        match self.published.parse() {
            Ok(value) => Some(self.to_published_precision(value)),
            Err(_) => (!self.published.is_empty()).then(|| Cell::text(&self.published)),
        }
    }

    pub fn measured_cell(&self) -> Option<Cell> {
        Some(self.to_published_precision(self.measured?))
    }

    fn to_published_precision(&self, value: f64) -> Cell {
        match self.places {
            0 => Cell::integer(value as u64),
            places => Cell::decimal(value, places),
        }
    }
}

fn describe_stand_in(coder: &Coder) -> Option<String> {
    let (name, whose) = (&coder.codec_name, if coder.is_built_in { "ltcb's " } else { "" });
    (coder.role == Role::StandIn).then(|| format!("{whose}{name} for {}", coder.program))
}
