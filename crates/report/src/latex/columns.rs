//! Shares a table's columns among parts that each fit the width of the page.
//!
//! Widths are in points, for text of 10 pt.

use super::text::Text;
use crate::Table;

/// An `article` has 345 pt. At 11 pt, its line holds only as many letters as this.
const PAGE_WIDTH: f64 = 328.0;
/// Twice `\tabcolsep`.
const PADDING: f64 = 12.0;
/// To avoid a split, text is wrapped in a column this narrow, but no narrower.
const MIN_WRAPPED_WIDTH: f64 = 110.0;
/// The most that the columns which every part repeats may take.
const MAX_KEY_WIDTH: f64 = 0.55 * PAGE_WIDTH;
/// What each of those keeps, however long the other headings are.
const MIN_KEY_WIDTH: f64 = 60.0;

/// A column of the table, and the width at which its text wraps.
#[derive(Clone, Copy)]
pub struct Slot {
    pub column: usize,
    pub width: f64,
    /// Of the widest word of its heading.
    least: f64,
}

pub type Part = Vec<Slot>;

/// Tries the table as it is, then with its headings and long texts wrapped, and then in parts.
pub fn split(table: &Table) -> Vec<Part> {
    let slots = |heading_width: fn(&Text) -> f64| {
        let slot = |(column, heading)| {
            let cells = table.all_rows().map(|row| Text::of(&row[column]).width());
            let heading = Text::of(heading);
            Slot {
                column,
                width: cells.fold(heading_width(&heading), f64::max),
                least: heading.widest_word(),
            }
        };
        Vec::from_iter(table.header().iter().enumerate().map(slot))
    };
    let natural = slots(Text::width);
    if total_width(&natural) <= PAGE_WIDTH {
        return Vec::from_iter((!natural.is_empty()).then_some(natural));
    }
    let slots = slots(Text::widest_word);
    let limit = width_limit(&slots, PAGE_WIDTH);
    if slots.iter().all(|slot| limit >= slot.least.max(MIN_WRAPPED_WIDTH)) {
        return vec![limited(&slots, limit)];
    }

    let (keys, rest) = slots.split_at(table.key_count().min(slots.len() - 1));
    // The keys' cells wrap further if a heading needs the room. Only one that no page holds is broken.
    let widest = rest.iter().map(|slot| slot.least + PADDING).fold(0.0, f64::max);
    let least_of_keys =
        keys.iter().map(|slot| slot.least.max(MIN_KEY_WIDTH) + PADDING).sum::<f64>();
    let key_room = (PAGE_WIDTH - widest).max(least_of_keys).min(MAX_KEY_WIDTH);
    let keys = limited(keys, width_limit(keys, key_room));
    let room = PAGE_WIDTH - total_width(&keys);
    let rest = limited(rest, room - PADDING);
    let is_uncertainty = |slot: &Slot| table.columns[slot.column].title.contains('±');
    let groups = rest.chunk_by(|_, next| is_uncertainty(next));
    // A figure stays beside its uncertainty, if there is room for both.
    let groups = groups
        .flat_map(|group| group.chunks(if total_width(group) <= room { group.len() } else { 1 }));
    let groups = Vec::from_iter(groups);
    // The fewest parts, made as alike in width as they can be, so that none is one stray column.
    let fewest = pack(&groups, room);
    let mut narrower = (1..room as u32).map(|room| pack(&groups, f64::from(room)));
    let parts = narrower.find(|parts| parts.len() == fewest.len()).unwrap_or(fewest);
    parts.into_iter().map(|part| [keys.clone(), part].concat()).collect()
}

fn total_width(slots: &[Slot]) -> f64 {
    slots.iter().map(|slot| slot.width + PADDING).sum()
}

/// The greatest width to which the widest of `slots` can be cut, for all to fit in `room`.
fn width_limit(slots: &[Slot], mut room: f64) -> f64 {
    let mut widths = Vec::from_iter(slots.iter().map(|slot| slot.width));
    widths.sort_by(f64::total_cmp);
    for (index, width) in widths.iter().enumerate() {
        let share = room / (widths.len() - index) as f64 - PADDING;
        if *width > share {
            return share;
        }
        room -= width + PADDING;
    }
    f64::INFINITY
}

fn limited(slots: &[Slot], limit: f64) -> Part {
    slots.iter().map(|slot| Slot { width: slot.width.min(limit), ..*slot }).collect()
}

fn pack(groups: &[&[Slot]], room: f64) -> Vec<Part> {
    let mut parts = Vec::<Part>::new();
    for group in groups {
        match parts.last_mut() {
            Some(part) if total_width(part) + total_width(group) <= room => part.extend(*group),
            _ => parts.push(group.to_vec()),
        }
    }
    parts
}
