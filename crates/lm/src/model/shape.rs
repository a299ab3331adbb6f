//! A model's `config.json`.

use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

use ltcb_files::FileError;
use serde::Deserialize;

use crate::block::BLOCK;

/// No size of a real model is near this, and products of two cannot overflow.
const MAX_SIZE: usize = 1 << 20;
/// How many blocks of positions attention sees, unless the model was trained on fewer.
const WINDOW_BLOCKS: usize = 64;

#[derive(Deserialize)]
struct Kind {
    model_type: String,
}

#[derive(Deserialize)]
struct Config {
    hidden_size: usize,
    intermediate_size: usize,
    num_hidden_layers: usize,
    num_attention_heads: usize,
    num_key_value_heads: Option<usize>,
    head_dim: Option<usize>,
    vocab_size: usize,
    max_position_embeddings: Option<usize>,
    bos_token_id: Option<usize>,
    hidden_act: Option<String>,
    rms_norm_eps: Option<f32>,
    rope_theta: Option<f64>,
    rope_scaling: Option<Rope>,
    /// Version 5 of Transformers writes this in place of the two above.
    rope_parameters: Option<Rope>,
    attention_bias: Option<bool>,
    mlp_bias: Option<bool>,
    tie_word_embeddings: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Rope {
    rope_type: Option<String>,
    r#type: Option<String>,
    rope_theta: Option<f64>,
    factor: f64,
    low_freq_factor: f64,
    high_freq_factor: f64,
    original_max_position_embeddings: f64,
}

pub struct Shape {
    pub hidden: usize,
    pub intermediate: usize,
    pub layers: usize,
    pub heads: usize,
    pub key_heads: usize,
    pub head: usize,
    pub tokens: usize,
    pub first_token: usize,
    pub window_blocks: usize,
    pub epsilon: f32,
    pub has_tied_embeddings: bool,
    /// For each pair of a head's numbers, the angle that it turns by from one position to the next.
    pub frequencies: Vec<f64>,
}

impl Shape {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let json = fs::read(path).map_err(FileError::of(path))?;
        let Kind { model_type } = serde_json::from_slice(&json).map_err(FileError::of(path))?;
        if model_type != "llama" {
            let cause = format!("its model_type is `{model_type}`, and only `llama` can be run");
            return Err(FileError::new(path, cause));
        }
        let config = serde_json::from_slice(&json).map_err(FileError::of(path))?;
        Self::of(config).map_err(FileError::of(path))
    }

    fn of(config: Config) -> Result<Self, String> {
        let Config { hidden_size: hidden, num_attention_heads: heads, vocab_size: tokens, .. } =
            config;
        let key_heads = config.num_key_value_heads.unwrap_or(heads);
        let head = config.head_dim.unwrap_or(hidden / heads.max(1));
        let (intermediate, layers) = (config.intermediate_size, config.num_hidden_layers);
        let first_token = config.bos_token_id.unwrap_or(0);
        let sizes = [hidden, intermediate, layers, heads, key_heads, head, tokens];
        if !sizes.iter().all(|size| (1..=MAX_SIZE).contains(size))
            || !heads.is_multiple_of(key_heads)
            || !head.is_multiple_of(2)
            || first_token >= tokens
        {
            return Err("its sizes do not fit together".into());
        } else if [config.attention_bias, config.mlp_bias].contains(&Some(true)) {
            return Err("it has attention_bias or mlp_bias, and the Llama shape has neither".into());
        } else if let Some(other) = config.hidden_act.filter(|name| name != "silu") {
            return Err(format!("its hidden_act is `{other}`, and the Llama shape has `silu`"));
        }
        let rope = config.rope_parameters.or(config.rope_scaling).unwrap_or_default();
        let theta = rope.rope_theta.or(config.rope_theta).unwrap_or(10_000.0);
        let frequency =
            |pair: usize| rope.scaled(libm::pow(theta, -2.0 * pair as f64 / head as f64));
        let positions = config.max_position_embeddings.unwrap_or(usize::MAX);
        Ok(Self {
            hidden,
            intermediate,
            layers,
            heads,
            key_heads,
            head,
            tokens,
            first_token,
            window_blocks: (positions / BLOCK).clamp(2, WINDOW_BLOCKS),
            epsilon: config.rms_norm_eps.unwrap_or(1e-6),
            has_tied_embeddings: config.tie_word_embeddings.unwrap_or(false),
            frequencies: (0..head / 2).map(frequency).collect::<Result<_, _>>()?,
        })
    }

    /// A head is padded to whole blocks.
    pub fn head_blocks(&self) -> usize {
        self.head.div_ceil(BLOCK)
    }
}

impl Rope {
    fn scaled(&self, frequency: f64) -> Result<f64, String> {
        match self.rope_type.as_deref().or(self.r#type.as_deref()) {
            // Dynamic scaling starts only beyond the window.
            None | Some("default" | "dynamic") => Ok(frequency),
            Some("linear") => Ok(frequency / self.factor),
            Some("llama3") => {
                let turns = self.original_max_position_embeddings * frequency / TAU;
                let kept =
                    (turns - self.low_freq_factor) / (self.high_freq_factor - self.low_freq_factor);
                let kept = kept.clamp(0.0, 1.0);
                Ok(frequency * (kept + (1.0 - kept) / self.factor))
            }
            Some(other) => Err(format!("its rope_type is `{other}`, which cannot be run")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn llama_3_slows_long_waves_keeps_short_ones_and_blends_those_between() {
        let json = r#"{"rope_type": "llama3", "factor": 8, "low_freq_factor": 1,
            "high_freq_factor": 4, "original_max_position_embeddings": 8192}"#;
        let rope: Rope = serde_json::from_str(json).unwrap();
        for (wavelength, share) in
            [(100.0, 1.0), (2048.0, 1.0), (4096.0, 5.0 / 12.0), (9000.0, 0.125)]
        {
            let frequency = TAU / wavelength;
            assert!(
                (rope.scaled(frequency).unwrap() / frequency - share).abs() < 1e-9,
                "{wavelength}"
            );
        }
    }
}
