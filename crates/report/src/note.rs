//! What people read under a table or a plot.

/// A line under a table. Any text makes a plain one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Note {
    /// What every reader sees. May be empty.
    pub text: String,
    pub(crate) advice: String,
    pub(crate) kind: NoteKind,
    /// It is shown only with one of these columns. With none, it always is.
    pub(crate) columns: &'static [&'static str],
    /// A page's filter hides it with this codec.
    pub(crate) codec: Option<String>,
    /// It is also about the tables before its own, so a page keeps it whichever corpus is chosen.
    pub(crate) is_shared: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum NoteKind {
    #[default]
    Plain,
    Legend,
    Failure,
    Answer,
    Command,
}

impl Note {
    /// A plain note.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// What the operator could do next. Only plain text shows it.
    pub fn advice(advice: impl Into<String>) -> Self {
        Self::default().with_advice(advice)
    }

    /// A few words that explain some [columns](Self::of_columns), or a mark in them. Such notes
    /// share a paragraph.
    pub fn legend(columns: &'static [&'static str], text: impl Into<String>) -> Self {
        Self { kind: NoteKind::Legend, ..Self::new(text).of_columns(columns) }
    }

    /// Says what went wrong.
    pub fn failure(text: impl Into<String>) -> Self {
        Self { kind: NoteKind::Failure, ..Self::new(text) }
    }

    /// What the table comes to. It stands last.
    pub fn answer(text: impl Into<String>) -> Self {
        Self { kind: NoteKind::Answer, ..Self::new(text) }
    }

    /// Ends in a command, which a terminal breaks only so that a shell can still read it.
    pub fn command(text: impl Into<String>) -> Self {
        Self { kind: NoteKind::Command, ..Self::new(text) }
    }

    /// Adds [advice](Self::advice) after its text.
    #[must_use]
    pub fn with_advice(self, advice: impl Into<String>) -> Self {
        Self { advice: advice.into(), ..self }
    }

    /// Shows it only with a column that has one of these [names](crate::Column::is_named).
    #[must_use]
    pub fn of_columns(self, columns: &'static [&'static str]) -> Self {
        Self { columns, ..self }
    }

    /// Lets a page's filter hide it with this codec.
    #[must_use]
    pub fn of_codec(self, codec: &str) -> Self {
        Self { codec: Some(codec.into()), ..self }
    }

    /// Says that it is also about the other corpora's tables.
    #[must_use]
    pub fn shared(self) -> Self {
        Self { is_shared: true, ..self }
    }

    /// Its text and then its advice.
    pub fn in_full(&self) -> String {
        let gap = if self.text.is_empty() || self.advice.is_empty() { "" } else { " " };
        format!("{}{gap}{}", self.text, self.advice)
    }
}

impl From<String> for Note {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

impl From<&String> for Note {
    fn from(text: &String) -> Self {
        Self::new(text)
    }
}

impl From<&str> for Note {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}
