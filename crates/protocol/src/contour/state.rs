//! What a contour sensor remembers.

use super::{
    flood::Floods,
    message::{ContourMessage, Token},
    saddle::Saddle,
};
use crate::{history::Flip, neighbourhood::Neighbours};
use alloc::{boxed::Box, vec::Vec};

pub(super) type Context<'a> = bettinet_node::Context<'a, ContourMessage>;

/// One sensor of the contour protocol. It needs the collection layer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Contour {
    pub(super) neighbours: Neighbours,
    pub(super) flip: Flip,
    /// It has yet to look at its ring in this tick.
    pub(super) has_turn: bool,
    /// It has acted on its neighbours' flips in this tick, so one that comes now may have made an event wrong.
    pub(super) has_used_ring: bool,
    /// The tick in which it first was on.
    pub(super) first_on: Option<u32>,
    /// The last tick in which it asked for a recount.
    pub(super) last_doubt: Option<u32>,
    /// It has a share in a recount of the Betti numbers, in this tick or in a later one.
    pub(super) recounts: bool,
    pub(super) next_recount: Option<u32>,
    /// One for its flip and one for a recount, at most.
    pub(super) saddles: Vec<Saddle>,
    /// Tokens that have used up their stage's budget, each with the neighbour index of its next hop.
    pub(super) waiting: Vec<(Token, usize)>,
    pub(super) floods: Option<Box<Floods>>,
}
