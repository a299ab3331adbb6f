use std::borrow::Cow;

/// What people see where there is no value.
const DASH: &str = "-";

/// One value of a table, and how people see it.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub(crate) value: Value,
    pub(crate) bold: bool,
    /// Few cells have one, and a table may have millions.
    pub(crate) subject: Option<Box<Subject>>,
}

/// What a cell is about, if its row, its column and its table do not say.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subject {
    Codecs(Vec<String>),
    Corpus(String),
}

/// Every `f64` here is finite.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Text(String),
    Integer(u64),
    Shown(f64, String),
    Missing(Cow<'static, str>),
}

impl Cell {
    fn new(value: Value) -> Self {
        Self { value, bold: false, subject: None }
    }

    /// Any text.
    pub fn text(text: impl Into<String>) -> Self {
        Self::new(Value::Text(text.into()))
    }

    /// A count. People see it with thousands separators.
    pub fn integer(value: u64) -> Self {
        Self::new(Value::Integer(value))
    }

    /// A number that people see rounded to `places` decimals. Empty unless it is finite.
    pub fn decimal(value: f64, places: usize) -> Self {
        // Formatting panics on a precision over 16 bits.
        Self::shown(value, rounded(value, places.min(u16::MAX.into())))
    }

    /// A number that people see as `text`, such as `12.3 ms`. Empty unless it is finite.
    pub fn shown(value: f64, text: impl Into<String>) -> Self {
        if value.is_finite() { Self::new(Value::Shown(value, text.into())) } else { Self::empty() }
    }

    /// No value: nothing in CSV, `null` in JSON, and a dash for people.
    pub fn empty() -> Self {
        Self::new(Value::Missing(DASH.into()))
    }

    /// No value, which people see as `text`, such as `n/a`.
    pub fn missing(text: impl Into<String>) -> Self {
        Self::new(Value::Missing(text.into().into()))
    }

    /// Sets it in bold in markdown, LaTeX and HTML, and on a screen with colour.
    #[must_use]
    pub fn bold(mut self) -> Self {
        self.bold = true;
        self
    }

    /// Puts a mark before a number, such as a star for plain text, which has no bold. Its digits
    /// stay aligned.
    #[must_use]
    pub fn marked(self, mark: char) -> Self {
        let value = match self.value {
            Value::Integer(value) => value as f64,
            Value::Shown(value, _) => value,
            Value::Text(_) | Value::Missing(_) => return self,
        };
        Self { value: Value::Shown(value, format!("{mark}{}", self.label())), ..self }
    }

    /// Lets a page's filter empty it, or narrow a list of names to those that pass.
    #[must_use]
    pub fn of_codecs(self, codecs: &[&str]) -> Self {
        let codecs = codecs.iter().map(|codec| (*codec).into()).collect();
        Self { subject: Some(Subject::Codecs(codecs).into()), ..self }
    }

    /// Lets a page's filter hide its row while another corpus is chosen.
    #[must_use]
    pub fn of_corpus(self, corpus: &str) -> Self {
        Self { subject: Some(Subject::Corpus(corpus.into()).into()), ..self }
    }

    /// What people see, not yet escaped.
    pub fn label(&self) -> Cow<'_, str> {
        match &self.value {
            Value::Text(text) | Value::Shown(_, text) => text.into(),
            Value::Missing(text) => text.as_ref().into(),
            Value::Integer(value) => with_separators(*value).into(),
        }
    }
}

impl<C: Into<Cell>> From<Option<C>> for Cell {
    fn from(cell: Option<C>) -> Self {
        cell.map_or_else(Self::empty, C::into)
    }
}

/// These have one obvious cell.
macro_rules! into_cell {
    ($($kind:ty => $convert:expr,)*) => {$(
        impl From<$kind> for Cell {
            fn from(value: $kind) -> Self {
                $convert(value)
            }
        }
    )*};
}

into_cell! {
    &str => Cell::text,
    String => Cell::text,
    &String => Cell::text,
    u64 => Cell::integer,
    usize => |count| Cell::integer(count as u64),
}

fn with_separators(value: u64) -> String {
    let mut digits = value.to_string();
    for position in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert(position, ',');
    }
    digits
}

/// Rounds, and never gives `-0.00`.
fn rounded(value: f64, places: usize) -> String {
    let mut text = format!("{value:.places$}");
    if text.starts_with('-') && !text.bytes().any(|digit| matches!(digit, b'1'..=b'9')) {
        text.remove(0);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        let labels = [0, 999, 1000, 123_456, 1_234_567].map(with_separators);
        assert_eq!(labels, ["0", "999", "1,000", "123,456", "1,234,567"]);
        assert_eq!([-0.004, -0.006, 2.0].map(|n| rounded(n, 2)), ["0.00", "-0.01", "2.00"]);
        assert_eq!(Cell::decimal(f64::NAN, 2), Cell::empty());
        assert_eq!(Cell::shown(f64::INFINITY, "inf"), Cell::empty());
    }
}
