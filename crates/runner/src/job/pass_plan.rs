//! What a pass does to each file.

use ltcb_results::Direction;

use super::protocol::Message;

#[derive(Clone, Copy)]
pub struct PassPlan {
    pub direction: Direction,
    /// How often each call is repeated.
    pub calls: u32,
    /// Whether the supervisor hears when each file's calls begin and end.
    pub is_announced: bool,
}

impl PassPlan {
    pub fn announce(self, message: Message) {
        if self.is_announced {
            message.send();
        }
    }
}
