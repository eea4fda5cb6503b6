//! How far a token may have gone by each slot.
//!
//! Walks advance in stages of two slots. Tokens move in the first, and are cancelled in the second.

/// The hops that a token may have made by the end of each stage. One more stage has no limit.
const BUDGETS: [u32; 10] = [3, 6, 12, 24, 48, 96, 192, 768, 3072, 12288];

/// The slot in which walks begin, after the announcements.
pub(super) const FIRST_SLOT: u32 = 1;
/// The slots that announcements and walks take.
pub(super) const SLOTS: u32 = FIRST_SLOT + 2 * BUDGETS.len() as u32 + 1;
/// Where saddles flood, they do so until this slot.
pub(super) const SETTLE_FLOODS_SLOT: u32 = SLOTS - 1;

fn stage(slot: u32) -> u32 {
    slot.saturating_sub(FIRST_SLOT) / 2
}

pub(super) fn hop_budget(slot: u32) -> u32 {
    BUDGETS.get(stage(slot) as usize).copied().unwrap_or(u32::MAX)
}

/// The slot in which the next stage begins.
pub(super) fn next_stage_slot(slot: u32) -> u32 {
    FIRST_SLOT + 2 * (stage(slot) + 1)
}

/// The slot in which the tokens of this slot's stage have all stopped; `None` if they never wait.
pub(super) fn cancel_slot(slot: u32) -> Option<u32> {
    (hop_budget(slot) < u32::MAX).then(|| next_stage_slot(slot) - 1)
}
