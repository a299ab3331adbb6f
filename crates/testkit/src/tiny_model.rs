//! A language model with random weights, small enough for tests.
//!
//! Golden streams name these files by their hash, so what is written here must never change.

use std::fs;
use std::path::Path;

use crate::noise;

/// Pairs of earlier tokens that are tokens too. `_` stands for a space.
const MERGES: [&str; 8] = ["_ t", "_ a", "e e", "t e", "o n", "_t e", "i n", "s s"];

/// Its sizes, under the names of a Llama `config.json`.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "the names are the format's")]
pub struct TinyModel {
    pub hidden_size: usize,
    pub intermediate_size: usize,
    pub num_hidden_layers: usize,
    pub num_attention_heads: usize,
    pub num_key_value_heads: usize,
    pub head_dim: usize,
    pub max_position_embeddings: usize,
    /// Llama 2's way, and otherwise SmolLM2's: SentencePiece with byte tokens, an output matrix of
    /// its own, and 32-bit floats in two files.
    pub is_like_llama_2: bool,
}

impl TinyModel {
    /// Its tokenizer lacks the bytes below a tab and those over 126.
    pub const SMALLEST: Self = Self {
        hidden_size: 48,
        intermediate_size: 56,
        num_hidden_layers: 1,
        num_attention_heads: 2,
        num_key_value_heads: 1,
        head_dim: 24,
        max_position_embeddings: 128,
        is_like_llama_2: false,
    };
    /// Each of its vectors takes several blocks of 64.
    pub const WIDER: Self = Self {
        hidden_size: 80,
        intermediate_size: 150,
        num_hidden_layers: 2,
        num_attention_heads: 4,
        num_key_value_heads: 2,
        head_dim: 72,
        max_position_embeddings: 192,
        is_like_llama_2: true,
    };

    /// Each tensor's name, shape and numbers.
    pub fn tensors(&self) -> Vec<(String, Vec<usize>, Vec<f32>)> {
        let (hidden, inner, tokens) =
            (self.hidden_size, self.intermediate_size, self.pieces().len());
        let [queries, keys] =
            [self.num_attention_heads, self.num_key_value_heads].map(|heads| heads * self.head_dim);
        let mut shapes = vec![
            ("model.embed_tokens".into(), vec![tokens, hidden]),
            ("model.norm".into(), vec![hidden]),
        ];
        shapes.extend(self.is_like_llama_2.then(|| ("lm_head".into(), vec![tokens, hidden])));
        for layer in 0..self.num_hidden_layers {
            let parts = [
                ("input_layernorm", vec![hidden]),
                ("self_attn.q_proj", vec![queries, hidden]),
                ("self_attn.k_proj", vec![keys, hidden]),
                ("self_attn.v_proj", vec![keys, hidden]),
                ("self_attn.o_proj", vec![hidden, queries]),
                ("post_attention_layernorm", vec![hidden]),
                ("mlp.gate_proj", vec![inner, hidden]),
                ("mlp.up_proj", vec![inner, hidden]),
                ("mlp.down_proj", vec![hidden, inner]),
            ];
            shapes
                .extend(parts.map(|(part, shape)| (format!("model.layers.{layer}.{part}"), shape)));
        }
        let fill = |(seed, (name, shape)): (u64, (String, Vec<usize>))| {
            // Both kinds are exact in 16 bits.
            let number = |byte: u8| match shape.len() {
                1 => 0.5 + f32::from(byte / 2) / 128.0,
                _ => (f32::from(byte) - 128.0) / 512.0,
            };
            let numbers = noise(seed, shape.iter().product()).into_iter().map(number).collect();
            (name + ".weight", shape, numbers)
        };
        (1..).zip(shapes).map(fill).collect()
    }

    /// Writes its files to `folder`, which it makes.
    pub fn write(&self, folder: &Path) {
        fs::create_dir_all(folder).unwrap();
        let write = |name: &str, bytes: &[u8]| fs::write(folder.join(name), bytes).unwrap();
        write("config.json", self.config().as_bytes());
        write("tokenizer.json", self.tokenizer().as_bytes());
        let tensors = self.tensors();
        if self.is_like_llama_2 {
            write("model-00001-of-00002.safetensors", &safetensors(&tensors[..7], "F32", 4));
            write("model-00002-of-00002.safetensors", &safetensors(&tensors[7..], "F32", 4));
        } else {
            write("model.safetensors", &safetensors(&tensors, "BF16", 2));
        }
    }

    fn config(&self) -> String {
        let sizes = [
            ("hidden_size", self.hidden_size),
            ("intermediate_size", self.intermediate_size),
            ("num_hidden_layers", self.num_hidden_layers),
            ("num_attention_heads", self.num_attention_heads),
            ("num_key_value_heads", self.num_key_value_heads),
            ("head_dim", self.head_dim),
            ("max_position_embeddings", self.max_position_embeddings),
            ("vocab_size", self.pieces().len()),
        ];
        let sizes = String::from_iter(sizes.map(|(name, size)| format!(r#""{name}":{size},"#)));
        let is_tied = !self.is_like_llama_2;
        format!(
            r#"{{"model_type":"llama",{sizes}"rope_theta":1000,"rms_norm_eps":1e-5,"tie_word_embeddings":{is_tied}}}"#
        )
    }

    fn space(&self) -> &'static str {
        if self.is_like_llama_2 { "\u{2581}" } else { "\u{120}" }
    }

    fn pieces(&self) -> Vec<String> {
        let mut pieces = vec!["<s>".to_owned(), self.space().into()];
        pieces.extend(('!'..='~').map(String::from));
        match self.is_like_llama_2 {
            true => pieces.extend((0..=255).map(|byte| format!("<0x{byte:02X}>"))),
            false => pieces.extend(('\u{109}'..'\u{120}').map(String::from)),
        }
        pieces.extend(MERGES.map(|pair| pair.replace(' ', "").replace('_', self.space())));
        pieces
    }

    fn tokenizer(&self) -> String {
        let quoted =
            |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
        let vocabulary = self
            .pieces()
            .into_iter()
            .enumerate()
            .map(|(token, piece)| format!("{}:{token}", quoted(&piece)));
        let vocabulary = Vec::from_iter(vocabulary).join(",");
        let merges = MERGES.map(|pair| quoted(&pair.replace('_', self.space()))).join(",");
        let (step, has_byte_tokens) = match self.is_like_llama_2 {
            true => (
                r#"{"type":"Metaspace","replacement":"\u2581","prepend_scheme":"first","split":false}"#,
                true,
            ),
            false => (
                r#"{"type":"ByteLevel","add_prefix_space":false,"trim_offsets":true,"use_regex":true}"#,
                false,
            ),
        };
        let added = r#"{"id":0,"content":"<s>","single_word":false,"lstrip":false,"rstrip":false,"normalized":false,"special":true}"#;
        let model = format!(
            r#"{{"type":"BPE","byte_fallback":{has_byte_tokens},"vocab":{{{vocabulary}}},"merges":[{merges}]}}"#
        );
        format!(
            r#"{{"version":"1.0","added_tokens":[{added}],"pre_tokenizer":{step},"decoder":{step},"model":{model}}}"#
        )
    }
}

/// A number's highest `width` bytes are kept.
fn safetensors(tensors: &[(String, Vec<usize>, Vec<f32>)], kind: &str, width: usize) -> Vec<u8> {
    let (mut entries, mut data) = (Vec::new(), Vec::new());
    for (name, shape, numbers) in tensors {
        let offsets = [data.len(), data.len() + width * numbers.len()];
        entries.push(format!(
            r#""{name}":{{"dtype":"{kind}","shape":{shape:?},"data_offsets":{offsets:?}}}"#
        ));
        numbers.iter().for_each(|number| data.extend(&number.to_le_bytes()[4 - width..]));
    }
    let header = format!("{{{}}}", entries.join(","));
    [&(header.len() as u64).to_le_bytes(), header.as_bytes(), &data].concat()
}
