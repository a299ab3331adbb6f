//! A published figure beside ours, and the verdict.

use std::fmt;

use super::coders::{Coder, Role};
use super::measurer::Measured;
use super::method::Method;
use super::reasons;

/// Two builds of one program differ by about this share, as zlib does from gzip.
const SAME_PROGRAM_SHARE: f64 = 0.005;

/// How our figure stands to the published one. It displays in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The same method on the same data gives the same figure.
    Matches,
    /// Ours is a smaller size.
    Better,
    /// The figure is another, or the program is.
    Differs,
    /// It was not measured, or not on the paper's data.
    Unavailable,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Matches => "matches",
            Self::Better => "better",
            Self::Differs => "differs",
            Self::Unavailable => "unavailable",
        })
    }
}

/// How the two figures compare, whatever program made ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// They are equal to the printed digits or, for a codec's output, within 0.5%.
    Agrees,
    /// They are not.
    Differs,
    /// Ours is of another file than the paper's.
    OtherData,
    /// There is only ours.
    Added,
    /// There is none of ours.
    NotMeasured,
}

/// One cell of a paper's table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The name of the table.
    pub table: String,
    /// The name of the cell's row.
    pub row: String,
    /// The heading of its column.
    pub column: String,
    /// The figure, as it was printed. Empty for a program that the user added.
    pub published: String,
    /// How many decimal places to show.
    pub places: usize,
    /// Our figure.
    pub measured: Option<f64>,
    /// How the two figures compare.
    pub standing: Standing,
    /// The same for scripts, where a stand-in never matches.
    pub verdict: Verdict,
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

impl Outcome {
    /// A cell that has not been measured. Its figure will have as many decimals as `like`.
    pub(super) fn new(table: &str, [row, column, published, like]: [&str; 4]) -> Self {
        Self {
            table: table.into(),
            row: row.into(),
            column: column.into(),
            published: published.into(),
            places: like.split_once('.').map_or(0, |(_, decimals)| decimals.len()),
            measured: None,
            standing: Standing::NotMeasured,
            coder: None,
            stand_in_data: None,
            verdict: Verdict::Unavailable,
            codec: None,
            stand_in: None,
            reason: None,
        }
    }

    pub(super) fn unavailable(self, reason: String) -> Self {
        Self { reason: Some(reason), ..self }
    }

    pub(super) fn judged(
        mut self,
        method: &Method,
        Measured { value, stand_in_data }: Measured,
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
                (Standing::OtherData, Verdict::Unavailable, Some("measured on other data"))
            }
            _ if self.published.is_empty() => {
                (Standing::Added, Verdict::Unavailable, Some("the paper has no such program"))
            }
            (true, None) => (Standing::Agrees, Verdict::Matches, None),
            (true, Some(_)) => {
                (Standing::Agrees, Verdict::Differs, Some("the figure agrees, but not the program"))
            }
            (false, _) => {
                let is_better = less_is_better && value < published;
                let verdict = if is_better { Verdict::Better } else { Verdict::Differs };
                let cause = reasons::of(&self.table, &self.row, &self.column, self.coder.as_ref());
                (Standing::Differs, verdict, Some(cause))
            }
        };
        let stand_ins = Vec::from_iter(stand_in_codec.into_iter().chain(stand_in_data.clone()));
        self.stand_in = (!stand_ins.is_empty()).then(|| stand_ins.join("; "));
        let reason = reason.map(Into::into);
        Self { measured: Some(value), standing, verdict, reason, stand_in_data, ..self }
    }
}

fn describe_stand_in(coder: &Coder) -> Option<String> {
    let name = coder.codec_name();
    let whose = if name.ends_with("-cli") { "" } else { "ltcb's " };
    (coder.role == Role::StandIn).then(|| format!("{whose}{name} for {}", coder.program))
}
