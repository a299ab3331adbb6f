//! A test of the paper's claim that a typical file stays so under a new codec.

use ltcb_results::FileInfo;
use statrs::statistics::Statistics;

use super::group::{mean_bpc, weighted_bpc};
use super::{Candidate, Group};

/// How well the file chosen without a codec predicts that codec on the whole group.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction<'a> {
    /// The file that the other codecs choose.
    pub file: &'a FileInfo,
    /// Its bpc by the codec.
    pub file_bpc: f64,
    /// All of the group's compressed bits over all its bytes.
    pub group_bpc: f64,
    /// The distance between those two, in bpc.
    pub error: f64,
    /// The mean of every file's error: what a file picked at random is expected to give.
    pub random_error: f64,
    /// The share of the other files that predict worse. A tie counts as half.
    pub files_beaten: f64,
    /// The mean of the group's bpc, in which each file counts the same.
    pub mean_bpc: f64,
    /// Like `error`, from that mean.
    pub error_from_mean: f64,
    /// Like `random_error`, from that mean.
    pub random_error_from_mean: f64,
}

impl<'a> Group<'a> {
    /// Leaves out the codec with this index. None unless another codec can choose a file.
    pub fn predict(&self, codec: usize) -> Option<Prediction<'a>> {
        if self.lines.len() < 2 || codec >= self.lines.len() {
            return None;
        }
        let chosen = *self.picks_without(1, Some(codec)).first()?;
        let (group_bpc, mean_bpc) =
            (weighted_bpc(&self.files, codec), mean_bpc(&self.files, codec));
        let error_of = |file: &Candidate, bpc: f64| (file.bpc(codec) - bpc).abs();
        let errors = |bpc| self.files.iter().map(move |file| error_of(file, bpc));
        let error = error_of(chosen, group_bpc);
        let worse = errors(group_bpc).filter(|other| *other > error).count() as f64;
        let tied = errors(group_bpc).filter(|other| *other == error).count() as f64 - 1.0;
        Some(Prediction {
            file: chosen.file,
            file_bpc: chosen.bpc(codec),
            group_bpc,
            error,
            random_error: errors(group_bpc).mean(),
            files_beaten: (worse + tied / 2.0) / (self.files.len() as f64 - 1.0),
            mean_bpc,
            error_from_mean: error_of(chosen, mean_bpc),
            random_error_from_mean: errors(mean_bpc).mean(),
        })
    }
}
