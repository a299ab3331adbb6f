//! All the tables, and the contexts that pick among them.

use bytemuck::{Zeroable, zeroed_box};

use super::bucket_tables::BucketTables;
use super::definition::{CONTEXT_CLASSES, Definition, DefinitionModel};
use super::tables::Tables;
use crate::entropy::table::Pace;
use crate::grammar::LEAD_CLASSES;

/// A context class is the context of the next lead class. But the first symbol of a rule has one of
/// two more for each lead class: one if the rule's lead class is its own, and one if it is inherited.
const OWN_LEAD_CONTEXTS: usize = CONTEXT_CLASSES;
const INHERITED_LEAD_CONTEXTS: usize = OWN_LEAD_CONTEXTS + LEAD_CLASSES;
/// The next power of two, so that a byte is always a valid context.
const CONTEXTS: usize = 256;

const OFTEN: Pace = Pace(1.0);
const SELDOM: Pace = Pace(2.0);

#[derive(Zeroable)]
pub struct Model {
    pub lead_classes: Tables<CONTEXTS, LEAD_CLASSES, INHERITED_LEAD_CONTEXTS>,
    pub buckets: BucketTables,
    pub definitions: DefinitionModel,
    pub pace: Pace,
}

impl Model {
    pub fn new(rebuilds_often: bool) -> Box<Self> {
        let mut model: Box<Self> = zeroed_box();
        model.pace = if rebuilds_often { OFTEN } else { SELDOM };
        model.definitions.pace = model.pace;
        model
    }
}

/// The context of the first symbol of a rule.
#[inline(always)]
pub fn first_context(rule: Definition, lead_class: usize) -> u8 {
    let first = if rule.has_own_lead_class { OWN_LEAD_CONTEXTS } else { INHERITED_LEAD_CONTEXTS };
    (first + lead_class) as u8
}
