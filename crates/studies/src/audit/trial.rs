//! Round trips, in which any fault fails the check that made them.

use ltcb_runner::{Access, Probe};

use super::inputs::AuditInputs;
use crate::error::Error;

/// Why a check ended without a pass.
pub enum NoPass {
    Fail(String),
    /// Nothing was found, but some of the check could not be made.
    Partial(String),
    /// The fault is not the codec's.
    Error(Error),
}

impl<E: Into<Error>> From<E> for NoPass {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

pub struct Trial<'a> {
    pub probe: Probe<'a>,
    pub inputs: &'a AuditInputs,
}

impl Trial<'_> {
    /// The compressed form of `data`, once it has been shown to decompress.
    pub fn round_trip(&self, name: &str, data: &[u8]) -> Result<Vec<u8>, NoPass> {
        let fail = |fault| NoPass::Fail(format!("no round trip on {name}: {fault}"));
        let compressed = self.probe.compress(data, Access::Free)?.map_err(fail)?;
        self.fault(&compressed, data, Access::Free)?.map(fail).map_or(Ok(compressed), Err)
    }

    /// What goes wrong in decompressing, if anything does.
    pub fn fault(
        &self,
        compressed: &[u8],
        data: &[u8],
        access: Access,
    ) -> Result<Option<String>, NoPass> {
        Ok(match self.probe.decompress(compressed, data.len() as u64, access)? {
            Ok(copy) if copy == data => None,
            Ok(copy) => Some(match copy.iter().zip(data).position(|(a, b)| a != b) {
                Some(at) => format!("the copy differs at byte {at}"),
                None => format!("the copy has {} bytes for {}", copy.len(), data.len()),
            }),
            Err(fault) => Some(fault),
        })
    }
}
