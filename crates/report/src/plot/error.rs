/// Why a figure could not be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot draw the plot: {0}")]
pub struct PlotError(String);

pub(super) type Result<T = (), E = PlotError> = std::result::Result<T, E>;

impl PlotError {
    pub(super) fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}
