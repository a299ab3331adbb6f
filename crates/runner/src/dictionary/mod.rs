//! The bytes that a compressor and its decompressor both know beforehand.

mod folds;
mod training;

use std::sync::Arc;

pub use folds::{FOLDS, Folds, FoldsCache, fold_at};
use serde::{Deserialize, Serialize};
pub use training::{Data, MAX_MESSAGE_BYTES, MIN_MESSAGES_TO_TRAIN_ON, Training};

use crate::resource::Resource;

/// In a form that can be sent to a worker or a cluster's node.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Dictionary {
    Given(Resource),
    Trained { hex: String, seconds: f64 },
}

impl Dictionary {
    pub fn bytes(&self) -> u64 {
        match self {
            Self::Given(file) => file.bytes,
            Self::Trained { hex, .. } => hex.len() as u64 / 2,
        }
    }

    pub fn file(&self) -> Option<&Resource> {
        if let Self::Given(file) = self { Some(file) } else { None }
    }

    pub fn training_seconds(&self) -> Option<f64> {
        if let Self::Trained { seconds, .. } = self { Some(*seconds) } else { None }
    }

    pub fn read(&self) -> Result<Arc<[u8]>, String> {
        let bytes = match self {
            Self::Given(file) => file.read(),
            Self::Trained { hex, .. } => hex::decode(hex).map_err(|error| error.to_string()),
        };
        bytes.map(Arc::from)
    }
}
