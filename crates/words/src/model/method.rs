//! The list of models, and the method by which each cuts a text.

use super::stems;

/// One row of Mahoney's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Model {
    name: &'static str,
    pub(crate) method: Method,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Words,
    /// Uniform blocks of this many bytes.
    Grams(usize),
    /// Words that occur at most `most` times are spelled, in blocks of `gram` letters.
    Spelled {
        most: u64,
        gram: usize,
    },
    Spaces,
    Stems,
    Capitals,
    RarerCase,
}

impl Model {
    /// In the paper's order. A model's place here is its number in the format of `words`.
    pub const ALL: &[Self] = &[
        Self::new("words", Method::Words),
        Self::new("1-gram", Method::Grams(1)),
        Self::new("2-gram", Method::Grams(2)),
        Self::new("3-gram", Method::Grams(3)),
        Self::new("4-gram", Method::Grams(4)),
        Self::new("5-gram", Method::Grams(5)),
        Self::new("once-1-gram", Method::Spelled { most: 1, gram: 1 }),
        Self::new("once-2-gram", Method::Spelled { most: 1, gram: 2 }),
        Self::new("once-3-gram", Method::Spelled { most: 1, gram: 3 }),
        Self::new("once-4-gram", Method::Spelled { most: 1, gram: 4 }),
        Self::new("twice-1-gram", Method::Spelled { most: 2, gram: 1 }),
        Self::new("twice-2-gram", Method::Spelled { most: 2, gram: 2 }),
        Self::new("spaces", Method::Spaces),
        Self::new("stems", Method::Stems),
        Self::new("capitals", Method::Capitals),
        Self::new("rarer-case", Method::RarerCase),
    ];

    const fn new(name: &'static str, method: Method) -> Self {
        Self { name, method }
    }

    /// Its name in a table, and in `words:model=NAME`.
    pub const fn name(self) -> &'static str {
        self.name
    }
}

impl Method {
    /// How many special symbols it has.
    pub fn marks(self) -> usize {
        match self {
            Self::Words | Self::Grams(_) | Self::Spelled { .. } => 0,
            Self::Spaces | Self::Capitals | Self::RarerCase => 1,
            Self::Stems => stems::RULES.len(),
        }
    }
}
