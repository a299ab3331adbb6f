//! Deviations and ranks, and a test of the claim that a typical file stays so under a new codec.

use ltcb_results::FileInfo;

use super::{Candidate, Group, Line, Unranked};

const FEWEST_FILES: usize = 3;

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
}

impl<'a> Group<'a> {
    pub(super) fn ranked(mut self, codecs: usize) -> Self {
        if self.files.len() < FEWEST_FILES {
            return self;
        }
        let fit = |codec: usize| {
            let point = |file: &Candidate| (file.file.bytes, file.compressed_bytes[codec]);
            Line::fit(&Vec::from_iter(self.files.iter().map(point)))
        };
        self.lines = (0..codecs).map(fit).collect();
        for index in 0..self.files.len() {
            self.files[index].deviation = self.deviation(&self.files[index], None);
        }
        // Stable, so ties stay in the order of their names.
        let order = |file: &Candidate| file.deviation.unwrap_or(f64::INFINITY);
        self.files.sort_by(|a, b| order(a).total_cmp(&order(b)));
        self
    }

    fn deviation(&self, file: &Candidate, without: Option<usize>) -> Result<f64, Unranked> {
        let bytes = file.file.bytes;
        let mut sum = 0.0;
        for (codec, line) in self.lines.iter().enumerate().filter(|(c, _)| Some(*c) != without) {
            if line.leverage(bytes) > 1.0 - 1e-12 {
                return Err(Unranked::FixesTheLine);
            }
            let distance = line.relative_distance(bytes, file.compressed_bytes[codec]);
            sum += distance.ok_or(Unranked::FitNotPositive)?.powi(2);
        }
        Ok(sum)
    }

    /// Leaves out the codec with this index. None unless another codec can choose a file.
    pub fn predict(&self, codec: usize) -> Option<Prediction<'a>> {
        if self.lines.len() < 2 || codec >= self.lines.len() {
            return None;
        }
        let ranked = self
            .files
            .iter()
            .filter_map(|file| Some((self.deviation(file, Some(codec)).ok()?, file)));
        // A tie goes by name, since the order of `files` depends on the codec that is left out.
        let (_, chosen) =
            ranked.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.file.key().cmp(&b.1.file.key())))?;

        let bits = |file: &Candidate| 8.0 * file.compressed_bytes[codec] as f64;
        let bytes = |file: &Candidate| file.file.bytes as f64;
        let group_bpc =
            self.files.iter().map(bits).sum::<f64>() / self.files.iter().map(bytes).sum::<f64>();
        let error_of = |file: &Candidate| (bits(file) / bytes(file) - group_bpc).abs();
        let (error, errors) = (error_of(chosen), || self.files.iter().map(error_of));
        let worse = errors().filter(|other| *other > error).count() as f64;
        let tied = errors().filter(|other| *other == error).count() as f64 - 1.0;
        let count = self.files.len() as f64;
        Some(Prediction {
            file: chosen.file,
            file_bpc: bits(chosen) / bytes(chosen),
            group_bpc,
            error,
            random_error: errors().sum::<f64>() / count,
            files_beaten: (worse + tied / 2.0) / (count - 1.0),
        })
    }
}
