//! What a contour sensor remembers.

use super::{
    flood::Floods,
    message::{ContourMessage, Token},
    saddle::Saddle,
};
use crate::{history::Flip, neighbourhood::Neighbours};

pub(super) type Context<'a> = crate::Context<'a, ContourMessage>;

/// One sensor of the contour protocol. It needs the collection layer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Contour {
    pub(super) neighbours: Neighbours,
    /// The neighbour indices in cyclic order, as surveyed at deployment. Empty if the mesh has no such order.
    pub(super) cyclic_order: Box<[u32]>,
    pub(super) flip: Flip,
    /// It has yet to look at its ring in this tick.
    pub(super) has_turn: bool,
    /// It has a share in a recount of the Betti numbers, in this tick or in a later one.
    pub(super) recounts: bool,
    pub(super) next_recount: Option<u32>,
    /// One for its flip and one for a recount, at most.
    pub(super) saddles: Vec<Saddle>,
    /// Tokens that have used up their stage's budget, each with the neighbour index of its next hop.
    pub(super) waiting: Vec<(Token, usize)>,
    pub(super) floods: Option<Box<Floods>>,
}
