//! The symbols that are coded: the model's tokens, and the bytes that they lack.

use std::array::from_fn;
use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::Path;

use ltcb_files::FileError;
use serde::Deserialize;
use serde_json::Value;

use crate::block::BLOCK;

/// An index of [`Vocabulary::entries`].
pub type Symbol = u32;

#[derive(Deserialize)]
struct TokenizerFile {
    #[serde(default)]
    added_tokens: Vec<AddedToken>,
    #[serde(default)]
    decoder: Value,
    model: Pieces,
}

#[derive(Deserialize)]
struct AddedToken {
    id: usize,
    content: String,
}

#[derive(Deserialize)]
struct Pieces {
    vocab: BTreeMap<String, usize>,
}

#[derive(Clone, Default)]
pub struct Entry {
    /// Empty in an entry that is never coded.
    pub spelling: Box<[u8]>,
    pub token: Option<usize>,
}

pub struct Vocabulary {
    /// The tokens, then the bytes that are no token, and then padding to whole blocks.
    pub entries: Vec<Entry>,
    pub of_byte: [Symbol; 256],
}

impl Vocabulary {
    /// Reads the first `tokens` of a `tokenizer.json`, with no help from a tokenizer.
    pub fn read(path: &Path, tokens: usize) -> Result<Self, FileError> {
        let json = fs::read(path).map_err(FileError::of(path))?;
        let file: TokenizerFile = serde_json::from_slice(&json).map_err(FileError::of(path))?;
        let byte_level = names_byte_level(&file.decoder).then(byte_level_alphabet);
        let spell =
            |(piece, token): (String, usize)| (token, spelling(&piece, byte_level.as_ref()));
        let mut spellings = BTreeMap::from_iter(file.model.vocab.into_iter().map(spell));
        spellings
            .extend(file.added_tokens.into_iter().map(|added| (added.id, added.content.into())));
        let entry = |token: usize| Entry {
            spelling: spellings.get(&token).map(|bytes| bytes[..].into()).unwrap_or_default(),
            token: Some(token),
        };
        let mut entries = Vec::from_iter((0..tokens).map(entry));
        let of_byte = from_fn(|byte| {
            let spelling = [byte as u8];
            let found = entries.iter().rposition(|entry| *entry.spelling == spelling);
            entries
                .extend(found.is_none().then(|| Entry { spelling: spelling.into(), token: None }));
            found.unwrap_or(entries.len() - 1) as Symbol
        });
        entries.resize(entries.len().next_multiple_of(BLOCK), Entry::default());
        Ok(Self { entries, of_byte })
    }

    /// Empty if there is no such symbol.
    pub fn spelling(&self, symbol: Symbol) -> &[u8] {
        self.entries.get(symbol as usize).map_or(&[], |entry| &entry.spelling)
    }
}

fn names_byte_level(decoder: &Value) -> bool {
    let parts = decoder["decoders"].as_array();
    decoder["type"] == "ByteLevel" || parts.is_some_and(|parts| parts.iter().any(names_byte_level))
}

/// GPT-2 writes a printable byte as that character, and the others as those from U+0100 on.
fn byte_level_alphabet() -> HashMap<char, u8> {
    let (printable, others): (Vec<u8>, Vec<u8>) =
        (0..=u8::MAX).partition(|byte| matches!(byte, b'!'..=b'~' | 0xa1..=0xac | 0xae..));
    printable.into_iter().map(|byte| (byte.into(), byte)).chain(('\u{100}'..).zip(others)).collect()
}

/// With no `byte_level` alphabet, the piece is SentencePiece's.
fn spelling(piece: &str, byte_level: Option<&HashMap<char, u8>>) -> Vec<u8> {
    let spelt = match byte_level {
        Some(alphabet) => piece.chars().map(|letter| alphabet.get(&letter).copied()).collect(),
        None => (piece.strip_prefix("<0x").and_then(|rest| rest.strip_suffix('>')))
            .and_then(|digits| Some(vec![u8::from_str_radix(digits, 16).ok()?])),
    };
    spelt.unwrap_or_else(|| piece.replace('\u{2581}', " ").into())
}
