//! Cuts text into cells, and says which column each is in.

/// A cell ends after this many bytes, with or without a separator.
pub const MAX_CELL_BYTES: usize = 1 << 16;
/// Only so many of a key's last bytes tell it from others.
const KEY_BYTES: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// A line is a record. Each of these bytes, outside quotes, moves on to the next column.
    Delimited(Vec<u8>),
    /// What follows a key and its colon is in that key's column, and all else in the first.
    Json,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub body: &'a [u8],
    /// None if the cell is too long, or the text has ended.
    pub separator: Option<u8>,
}

impl Cell<'_> {
    #[inline(always)]
    pub fn bytes(self) -> usize {
        self.body.len() + usize::from(self.separator.is_some())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Ordinary,
    Quote,
    Escape,
    Separator,
    /// It ends a cell even inside quotes, so that a stray quote spoils only its own line.
    LineFeed,
}

pub struct Cutter {
    roles: [Role; 256],
    is_json: bool,
    /// In order of first appearance. The first is that of column 1.
    keys: Vec<u128>,
    /// It also takes the cells of any later columns.
    last_column: usize,
    column: usize,
}

impl Cutter {
    pub fn new(syntax: &Syntax, columns: usize) -> Self {
        let mut roles = [Role::Ordinary; 256];
        let separators = match syntax {
            Syntax::Delimited(separators) => &separators[..],
            Syntax::Json => b":,",
        };
        let is_json = *syntax == Syntax::Json;
        if is_json {
            roles[usize::from(b'\\')] = Role::Escape;
        }
        separators.iter().for_each(|byte| roles[usize::from(*byte)] = Role::Separator);
        (roles[usize::from(b'"')], roles[usize::from(b'\n')]) = (Role::Quote, Role::LineFeed);
        Self { roles, is_json, keys: Vec::new(), last_column: columns.saturating_sub(1), column: 0 }
    }

    /// The column of the next cell.
    #[inline(always)]
    pub fn column(&self) -> usize {
        self.column
    }

    /// The cell that starts `text`.
    #[inline(always)]
    pub fn first_cell<'a>(&self, text: &'a [u8]) -> Cell<'a> {
        let text = &text[..text.len().min(MAX_CELL_BYTES)];
        let (mut is_quoted, mut escaped_at) = (false, usize::MAX);
        for (at, byte) in text.iter().enumerate() {
            match self.roles[usize::from(*byte)] {
                Role::Ordinary => {}
                Role::Quote => is_quoted ^= at != escaped_at,
                Role::Escape if at != escaped_at => escaped_at = at + 1,
                Role::Escape => {}
                Role::Separator if is_quoted => {}
                Role::Separator | Role::LineFeed => {
                    return Cell { body: &text[..at], separator: Some(*byte) };
                }
            }
        }
        Cell { body: text, separator: None }
    }

    /// Moves past a cell of the original text.
    #[inline(always)]
    pub fn pass(&mut self, cell: Cell<'_>) {
        let column = match cell.separator {
            None => self.column,
            Some(b':') if self.is_json => self.column_of_key(cell.body),
            Some(separator) if self.is_json || separator == b'\n' => 0,
            Some(_) => self.column + 1,
        };
        self.column = column.min(self.last_column);
    }

    /// Cuts all of `text`, and gives each cell with its column.
    pub fn cells<'a>(mut self, mut text: &'a [u8]) -> impl Iterator<Item = (usize, Cell<'a>)> {
        std::iter::from_fn(move || {
            let (column, cell) = (self.column, self.first_cell(text));
            text = &text[cell.bytes()..];
            self.pass(cell);
            (cell.bytes() > 0).then_some((column, cell))
        })
    }

    fn column_of_key(&mut self, body: &[u8]) -> usize {
        let name = body.iter().rev().skip(1).take(KEY_BYTES).take_while(|byte| **byte != b'"');
        let key = name.fold(0, |key, byte| key << 8 | u128::from(*byte));
        let index = self.keys.iter().position(|known| *known == key).unwrap_or(self.keys.len());
        if index == self.keys.len() && index < self.last_column {
            self.keys.push(key);
        }
        index + 1
    }
}
