//! A model's files, and what is read from them.

pub mod files;
mod shape;
mod tensors;
mod tokenize;
mod vocabulary;
mod weights;

use ltcb_codec::{Error, ModelFolder};
use ltcb_files::FileError;

pub use self::shape::Shape;
use self::tokenize::Cutter;
pub use self::vocabulary::{Entry, Symbol, Vocabulary};
pub use self::weights::{Layer, Weights};
use crate::kernel::Kernel;

pub struct Model {
    pub folder: ModelFolder,
    pub shape: Shape,
    pub vocabulary: Vocabulary,
    pub weights: Weights,
    /// A model whose tokenizer cannot be read still decodes.
    cutter: Result<Cutter, String>,
}

impl Model {
    /// Fails unless the files still have the hash of `folder`.
    pub fn load(kernel: Kernel, folder: &ModelFolder) -> Result<Self, FileError> {
        let (path, tokenizer) = (&folder.path, folder.path.join(files::TOKENIZER));
        if files::identify(path)?.sha256 != folder.sha256 {
            return Err(FileError::new(path, "its files have changed"));
        }
        let shape = Shape::read(&path.join(files::CONFIG))?;
        let vocabulary = Vocabulary::read(&tokenizer, shape.tokens)?;
        let cutter = Cutter::read(&tokenizer).map_err(|error| error.to_string());
        let weights = Weights::read(kernel, path, &shape, &vocabulary)?;
        Ok(Self { folder: folder.clone(), shape, vocabulary, weights, cutter })
    }

    pub fn symbols(&self, bytes: &[u8]) -> Result<Vec<Symbol>, Error> {
        Ok(self.cutter.as_ref().map_err(Error::failed)?.cut(&self.vocabulary, bytes))
    }
}

#[cfg(test)]
pub mod tests {
    use ltcb_testkit::{TinyModel, bytes, for_all};

    use super::*;

    pub fn load(tiny: &TinyModel) -> Model {
        let folder = tempfile::tempdir().unwrap();
        tiny.write(folder.path());
        Model::load(Kernel::Portable, &files::identify(folder.path()).unwrap()).unwrap()
    }

    #[test]
    fn symbols_spell_any_bytes_and_are_tokens_wherever_they_can_be() {
        for model in [TinyModel::SMALLEST, TinyModel::WIDER].iter().map(load) {
            let cut = |bytes: &[u8]| {
                Vec::from_iter(
                    model.symbols(bytes).unwrap().iter().map(|one| model.vocabulary.spelling(*one)),
                )
            };
            for_all(50, bytes(), |bytes| assert_eq!(cut(&bytes).concat(), bytes));
            let text = "x te\x01 a<s>\r\n\u{2581}\u{e9} tess".as_bytes();
            let symbols = cut(&[text, b"\xff", text].concat());
            assert_eq!(symbols.concat(), [text, b"\xff", text].concat());
            let count = |spelling: &[u8]| symbols.iter().filter(|one| **one == spelling).count();
            assert_eq!([&b" te"[..], b" a", b"<s>", b"ss"].map(count), [4, 2, 2, 2]);
        }
    }
}
