//! A published figure beside ours, and the verdict.

use ltcb_report::Cell;

use super::coders::{Coder, Role};
use super::measurer::Measured;
use super::method::Method;
use crate::published::Reason;

/// Two builds of one program differ by about this share, as zlib does from gzip.
const SAME_PROGRAM_SHARE: f64 = 0.005;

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
    /// Whether ours is a smaller size.
    pub is_better: bool,
    /// The spec that measured it.
    pub codec: Option<String>,
    /// The program, and what measured for it.
    pub coder: Option<Coder>,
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

    pub fn judged(mut self, method: &Method, measured: Measured, reasons: &[Reason]) -> Self {
        let Measured { value, stand_in_data } = measured;
        let (mut tolerance, mut less_is_better) = (0.0, false);
        if let Method::Compressed { coder, spec, is_size, .. } = method {
            (tolerance, less_is_better) = (SAME_PROGRAM_SHARE, *is_size);
            (self.codec, self.coder) = (Some(spec.clone()), Some(coder.clone()));
        }
        let published = self.published.parse().unwrap_or(f64::NAN);
        let rounding = 0.5 / 10_f64.powi(self.places as i32);
        let agrees = (value - published).abs() <= rounding.max(tolerance * published.abs());
        let other_program = self.stand_in_codec().map(|_| "the figure agrees, but not the program");
        let (standing, reason) = match agrees {
            _ if stand_in_data.is_some() => (Standing::OtherData, Some("measured on other data")),
            _ if self.published.is_empty() => {
                (Standing::Added, Some("the paper has no such program"))
            }
            true => (Standing::Agrees, other_program),
            false => (Standing::Differs, Some(self.cause(reasons))),
        };
        let (reason, is_better) = (reason.map(Into::into), less_is_better && value < published);
        Self { measured: Some(value), standing, is_better, reason, stand_in_data, ..self }
    }

    /// Its standing for scripts, where a stand-in never matches.
    pub fn verdict(&self) -> &'static str {
        match self.standing {
            Standing::Agrees if self.stand_in_codec().is_none() => "matches",
            Standing::Differs if self.is_better => "better",
            Standing::Agrees | Standing::Differs => "differs",
            Standing::OtherData | Standing::Added | Standing::NotMeasured => "unavailable",
        }
    }

    /// What stood in for the paper's program or data.
    pub fn stand_in(&self) -> Option<String> {
        let all = self.stand_in_codec().into_iter().chain(self.stand_in_data.clone());
        all.reduce(|codec, data| format!("{codec}; {data}"))
    }

    fn stand_in_codec(&self) -> Option<String> {
        let coder = self.coder.as_ref().filter(|coder| coder.role == Role::StandIn)?;
        let whose = if coder.is_built_in { "ltcb's " } else { "" };
        Some(format!("{whose}{} for {}", coder.codec_name, coder.program))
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
            Ok(value) => Some(self.cell(value)),
            Err(_) => (!self.published.is_empty()).then(|| Cell::text(&self.published)),
        }
    }

    /// With as many decimals as the published figure.
    pub fn cell(&self, value: f64) -> Cell {
        if self.places == 0 {
            Cell::integer(value as u64)
        } else {
            Cell::decimal(value, self.places)
        }
    }
}
