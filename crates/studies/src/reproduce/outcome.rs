//! A published figure beside ours, and the verdict.

use std::fmt;

use ltcb_codec::SpecText;

use super::coders::Coder;
use super::measurer::Measured;
use super::method::Method;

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
    /// The figure, as it was printed.
    pub published: String,
    /// Our figure.
    pub measured: Option<f64>,
    /// How the two compare.
    pub verdict: Verdict,
    /// The spec that measured it.
    pub codec: Option<String>,
    /// What stood in for the paper's program or data.
    pub stand_in: Option<String>,
    /// Why the verdict is what it is, where the figures do not show that.
    pub reason: Option<String>,
}

impl Outcome {
    /// A cell that has not been measured.
    pub(super) fn new(table: &str, row: &str, column: &str, published: &str) -> Self {
        Self {
            table: table.into(),
            row: row.into(),
            column: column.into(),
            published: published.into(),
            measured: None,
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
        let (mut tolerance, mut less_is_better, mut stand_in_codec) = (0.0, false, None);
        if let Method::Compressed { coder, is_size, .. } = method {
            (tolerance, less_is_better) = (SAME_PROGRAM_SHARE, *is_size);
            self.codec = Some(coder.spec.clone());
            stand_in_codec = describe_stand_in(coder);
        }
        let published = self.published.parse().unwrap_or(f64::NAN);
        let rounding = 0.5 / 10_f64.powi(self.places() as i32);
        let agrees = (value - published).abs() <= rounding.max(tolerance * published.abs());
        let (verdict, reason) = match (agrees, &stand_in_codec) {
            _ if stand_in_data.is_some() => (Verdict::Unavailable, Some("measured on other data")),
            (true, None) => (Verdict::Matches, None),
            (true, Some(_)) => (Verdict::Differs, Some("the figure agrees, but not the program")),
            _ if less_is_better && value < published => (Verdict::Better, None),
            _ => (Verdict::Differs, None),
        };
        let stand_ins = Vec::from_iter(stand_in_codec.into_iter().chain(stand_in_data));
        self.stand_in = (!stand_ins.is_empty()).then(|| stand_ins.join("; "));
        Self { measured: Some(value), verdict, reason: reason.map(Into::into), ..self }
    }

    /// The number of decimal places of the published figure.
    pub fn places(&self) -> usize {
        self.published.split_once('.').map_or(0, |(_, decimals)| decimals.len())
    }
}

fn describe_stand_in(coder: &Coder) -> Option<String> {
    let program = coder.stands_in_for.as_ref()?;
    let name = SpecText::from_label(&coder.spec).map_or(coder.spec.clone(), |spec| spec.codec.name);
    Some(format!("ltcb's {name} for {program}"))
}
